"""One run, drawn in the old variables and in rescaled ones."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Choice, Control, Point, Slider, Toggle
from pgdbook.widgets._scenery import coefficients, outline, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array, norm
from pgdlib.methods import accelerated_projected_gradient, projected_gradient
from pgdlib.objectives import Quadratic
from pgdlib.sets import Box, L2Ball

_STEPS, _MOST_HALVINGS = 20, 60
_VIEW = ((-1.6, 1.6), (-1.4, 1.7))
_Q, _CENTRE = np.array([[1.0, 1], [1, 16]]), np.array([0.5, 1.3])
_SHAPES = {"box": Box(-1, 1), "ball": L2Ball(1)}
_SCALES = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16]


def _scaled_projection(constraint: Any, y: Array, weights: Array) -> Array:
    """The z in the set that minimises Σ weights·(z − y)²."""
    nearest = projection(constraint)(y)
    if isinstance(constraint, Box) or np.array_equal(nearest, y):
        return nearest
    if isinstance(constraint, L2Ball) and constraint.radius > 0:
        offset = y - constraint.center
        low, high = (norm(offset) / constraint.radius - 1) * np.sort(weights)
        for _ in range(60):
            middle = (low + high) / 2
            outside = np.hypot(*(weights * offset / (weights + middle))) > constraint.radius
            low, high = (middle, high) if outside else (low, middle)
        return constraint.center + weights * offset / (weights + high)
    distance = Quadratic(np.diag(weights), -weights * y)
    return accelerated_projected_gradient(distance, constraint, nearest, max_iter=500).x


class Rescaling(ProblemFigure):
    """Twenty projected gradient steps in the variables u = (x₁, s·x₂).

    For a ``Quadratic`` the step size is 1/L, with the L of the rescaled problem. For any other
    objective it is found by backtracking.

    Parameters
    ----------
    objective, constraint, view : optional
        Your own problem in the plane, as for ``RunningExample``.
    scale : float
        The factor s.
    shape : {"box", "ball"}
        The set, in the book's problem.
    euclidean : bool
        Make the mistake of using the Euclidean projection with the scaled gradient.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the ``iterates`` in the old variables, the last ``value`` of f, and the
    rescaled problem's ``kappa``, which is None unless f is a strongly convex ``Quadratic``.
    """

    _title = "One run in the old variables and in rescaled variables"
    _book = SimpleNamespace(objective=Quadratic(_Q, -_Q @ _CENTRE), constraint=_SHAPES["box"])
    _book_view = _VIEW

    scale = Slider("scale $s$", 2.0, values=_SCALES)
    shape = Choice("set", "box", {name: name for name in _SHAPES})
    euclidean = Toggle("use the old projection $P$")
    start = Point("start", (-0.7, -0.7), _VIEW)

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"shape"})
        return {}

    def _scene(self) -> dict[str, Any]:
        if self._is_own:
            return super()._scene() | {"shapes": None}
        shapes = {}
        for name, C in _SHAPES.items():
            best = projected_gradient(self._objective, C, _CENTRE, tol=1e-13)
            shapes[name] = {"outline": outline(C, self._view), "x_star": best.x, "f_star": best.fun}
        return {
            "view": self._view,
            "shapes": shapes,
            "objective": coefficients(self._objective),
            "centre": _CENTRE,
            "steps": _STEPS,
        }

    def _compute(self) -> dict[str, Any]:
        f, C = self._objective, self._constraint if self._is_own else _SHAPES[self.shape]
        project, weights = projection(C), np.array([1.0, self.scale**2])
        step, kappa = weights.max() / self._L, None  # The rescaled 1/L is at most this.
        if isinstance(f, Quadratic) and np.any(f.Q):
            mu, L = np.linalg.eigvalsh(f.Q / np.sqrt(np.outer(weights, weights)))
            step, kappa = 1 / L, L / mu if mu > 1e-12 * L else None

        iterates = [project(np.array(self.start))]
        for _ in range(_STEPS):
            x = iterates[-1]
            value, gradient = float(f.value(x.copy())), np.asarray(f.gradient(x.copy()))
            if not np.all(np.isfinite(gradient)):
                break
            for _ in range(_MOST_HALVINGS):
                y = x - step * gradient / weights
                z = project(y) if self.euclidean else _scaled_projection(C, y, weights)
                model = value + gradient @ (z - x) + weights @ (z - x) ** 2 / (2 * step)
                if isinstance(f, Quadratic) or f.value(z.copy()) <= model + 1e-13 * abs(value):
                    iterates.append(z)
                    break
                step /= 2
        last = float(f.value(iterates[-1].copy()))
        return {"iterates": np.array(iterates), "value": last, "kappa": kappa}
