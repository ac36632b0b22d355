"""All that a method may ask about a problem: values, gradients and projections.

The oracle stands between the methods and the user's code. It hands out copies and checks what
comes back, so that a loop need do neither.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks import Array, as_array, as_nonnegative, as_shape_of, as_value
from pgdlib._checks.labels import Labels, common_labels, labels_of
from pgdlib._numbers import is_finite
from pgdlib.objectives import LeastSquares, Objective, Quadratic
from pgdlib.proximal import Indicator
from pgdlib.sets import Box, NonnegativeOrthant
from pgdlib.sets._base import unchecked_projection
from pgdlib.sets._weighted import weighted_projection

TINY = 1e-30  # With so short a step, a proximal operator only projects onto its penalty's domain.


class NotFinite(Exception):
    """A value, a gradient or a point is NaN or infinite, or a projection failed, as it says."""


class Oracle:
    """The problem of minimising f + h from ``x0``. A constraint is an indicator h."""

    def __init__(self, objective: Any, penalty: Any, x0: ArrayLike) -> None:
        self.objective, self.penalty = objective, penalty
        self.constrained = type(penalty) is Indicator
        self.x0 = as_array(x0, "x0").copy()
        constraint = getattr(penalty, "constraint", None)
        named = {"the objective's data": objective, "the set": constraint}
        labels = {name: getattr(part, "_labels", None) for name, part in named.items()}
        self._evaluate = evaluator(objective, common_labels(labels | {"x0": labels_of(x0)}))
        self.is_quadratic = _is_ours(objective, Quadratic, LeastSquares)
        self.is_box = constraint is None or type(constraint) in (Box, NonnegativeOrthant)
        self._weighted = weighted_projection(constraint)
        self.can_scale = self.constrained and (self.is_box or self._weighted is not None)
        self.scale: Any = 1.0  # The unit of each variable. Only the spectral method sets it.
        self._prox = _proximal_operator(penalty, self.x0)
        self.eps = float(np.finfo(self.x0.dtype).eps)
        self.far = float(np.finfo(self.x0.dtype).max) ** 0.5  # Beyond this, ‖x‖² overflows.
        self._twin = self if self.x0.dtype == float else None
        self._point: Array | None = None
        self._answer = (math.nan, self.x0)

    def constant(self, name: str) -> float:
        """Return the objective's ``L`` or ``mu``, or 0 if it is not known."""
        known = getattr(self.objective, name, None)
        return 0.0 if known is None else as_nonnegative(known, f"The objective's {name}")

    def start(self) -> Array:
        """Return x0, projected if it is infeasible."""
        if not self.constrained and math.isfinite(self.h(self.x0)):
            return self.x0
        try:
            return self.prox(self.x0, 1.0)
        except NotFinite:
            raise ValueError("The projection of x0 holds NaN or an infinity.") from None

    @property
    def precise(self) -> "Oracle":
        """The same problem in float64, if its functions can work in that. Otherwise this one."""
        if self._twin is None:
            self._twin = self
            with suppress(Exception):
                twin = Oracle(self.objective, self.penalty, self.x0.astype(float))
                self._twin = twin if twin.gradient(twin.start()).dtype == float else self
        self._twin.scale = self.scale
        return self._twin

    def evaluate(self, x: Array) -> tuple[float, Array]:
        """Return f(x) and ∇f(x). Asking again about the last point is free, so it is locked."""
        if x is not self._point:
            try:
                value, gradient = self._evaluate(x)
            except OverflowError:  # Where NumPy returns infinity, the math module raises.
                raise NotFinite from None
            except (ValueError, ZeroDivisionError) as error:
                # At the start the user should see it. Later it marks the end of f's domain.
                if self._point is None or not _is_domain_error(error):
                    raise
                raise NotFinite from None
            if not (math.isfinite(value) and is_finite(gradient)):
                raise NotFinite
            x.setflags(write=False)
            self._point, self._answer = x, (value, gradient)
        return self._answer

    def value(self, x: Array, with_h: bool = True) -> float:
        """Return f(x) + h(x), with no gradient. The probe is ours, so a refusal is no error."""
        with suppress(Exception):
            value = self.objective.value(x.astype(self.precise.x0.dtype))
            h = self.h(x) if with_h and not self.constrained else 0.0
            if math.isfinite(value := as_value(value, "value(x)") + h):
                return value
        raise NotFinite

    def gradient(self, x: Array) -> Array:
        """Return ∇f(x)."""
        return self._answer[1] if x is self._point else self.evaluate(x)[1]

    def h(self, x: Array) -> float:
        """Return h(x)."""
        return as_value(self.penalty.value(x.copy()), "The penalty's value(x)")

    def prox(self, y: Array, step: float = 1.0) -> Array:
        """Return the proximal point of y, in the precision of x0."""
        y = np.asarray(y, self.x0.dtype)
        if not is_finite(y):
            raise NotFinite
        try:
            return self._prox(y, step)
        except ValueError as error:
            if self._point is None or not self.constrained:  # Later, a shorter step may do.
                raise
            raise NotFinite(f"No projection: it failed one step after x. {error}") from None

    def project(self, y: Array, scale: Any, step: float = 1.0) -> Array:
        """Return the proximal point of y in the norm ‖x/scale‖. An array needs ``can_scale``."""
        if self._weighted is None or isinstance(scale, float):
            return self.prox(y, step)
        x = self._weighted(np.ravel(y).astype(float), np.ravel(scale / scale.max()) ** 2)
        if not is_finite(x):
            raise NotFinite
        return x.reshape(self.x0.shape).astype(self.x0.dtype, copy=False)

    def step(self, x: Array, gradient: Array, eta: float) -> Array:
        """Return x⁺, for a step in the variables' units."""
        return self.project(x - eta * self.scale**2 * gradient, self.scale, eta)


def _is_domain_error(error: Exception) -> bool:
    """Say whether this is how the math module or a factorisation refuses its argument."""
    return isinstance(error, ZeroDivisionError | np.linalg.LinAlgError) or bool(
        re.match("math domain error|expected a (positive|nonnegative) input", str(error))
    )


def _is_ours(objective: Any, *kinds: type) -> bool:
    """Our own classes have short cuts, unless a subclass or an assignment has changed a method."""
    return type(objective) in kinds and not {"value", "gradient"} & set(vars(objective))


def evaluator(objective: Any, labels: Labels = None) -> Callable[[Array], tuple[float, Array]]:
    """Return the function that maps x to f(x) and ∇f(x). The ``labels`` are those of x."""
    if _is_ours(objective, Quadratic, LeastSquares):
        return objective._evaluate
    if _is_ours(objective, Objective):
        value, gradient = objective._value, objective._gradient
    elif all(callable(getattr(objective, name, None)) for name in ("value", "gradient")):
        value, gradient = objective.value, objective.gradient
    else:
        raise TypeError(
            f"The objective needs methods value(x) and gradient(x), and {type(objective).__name__} "
            "lacks them. Wrap your own functions in Objective(value, gradient)."
        )

    def evaluate(x: Array) -> tuple[float, Array]:
        nonlocal labels
        height, slope = as_value(value(x.copy()), "value(x)"), gradient(x.copy())
        if labels is not None:
            common_labels({"the variables": labels, "gradient(x)": labels_of(slope)})
            labels = None
        return height, as_shape_of(x, slope, "gradient(x)")

    return evaluate


def _proximal_operator(penalty: Any, like: Array) -> Callable[[Array, float], Array]:
    if type(penalty) is Indicator:
        constraint = penalty.constraint
        if constraint is None:
            return lambda y, step: y
        if project := unchecked_projection(constraint, like):
            return lambda y, step: project(y)
        return lambda y, step: _checked(y, constraint.project(y.copy()), "project(y)")
    if isinstance(penalty, type):
        raise TypeError(f"Pass a penalty, {penalty.__name__}(...), and not its class.")
    if not all(callable(getattr(penalty, name, None)) for name in ("value", "prox")):
        raise TypeError(
            f"The penalty needs methods value(x) and prox(y, step), and {type(penalty).__name__} "
            "lacks them. For a set C, pass Indicator(C)."
        )
    return lambda y, step: _checked(y, penalty.prox(y.copy(), step), "prox(y, step)")


def _checked(y: Array, returned: Any, source: str) -> Array:
    point = as_shape_of(y, returned, source).astype(y.dtype, copy=False)
    if not is_finite(point):
        raise NotFinite
    return point
