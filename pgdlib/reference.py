"""Projections by a general solver, through CVXPY: slow, but independent of the fast code.

Use `project` to check a projection, and `Polyhedron` or `CvxpySet` where no formula exists. This
module needs the ``reference`` extra.
"""

import functools
import math
import numbers
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib import sets
from pgdlib._checks import Array, as_array, labels_of
from pgdlib._checks.extras import require
from pgdlib._numbers import largest
from pgdlib.sets._base import ConvexSet, Slack
from pgdlib.sets._floats import EPSILON, MAX_PASSES, size_of
from pgdlib.sets._planes import as_system, balance_rows, residuals
from pgdlib.sets._slices import SlicedSet

cp = require("cvxpy", "reference")

__all__ = ["CvxpySet", "Polyhedron", "project"]

# At its default settings a solver gets about five digits of a projection. SCS can get eleven.
_ATTEMPTS: list[dict[str, Any]] = [
    {"solver": "SCS", "eps_abs": 1e-12, "eps_rel": 1e-12, "max_iters": 20_000},
    {"solver": "SCS", "eps_abs": 1e-10, "eps_rel": 1e-10, "acceleration_lookback": 0},
    {"solver": "CLARABEL", "tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10},
]


class _SolvedSet(ConvexSet):
    """A set that holds a compiled problem. CVXPY cannot copy one, so a copy compiles its own."""

    def __getstate__(self) -> dict[str, Any]:
        parts = (cp.Problem, cp.Expression)
        compiled = [name for name in vars(self)["_fixed"] if isinstance(vars(self)[name], parts)]
        return {name: value for name, value in vars(self).items() if name not in compiled}


class CvxpySet(_SolvedSet):
    """Any convex set that CVXPY can describe.

    The argmin of ‖x − y‖ over it is found by a solver, usually to about 1e-10 when the set and y
    are of moderate size. The problem is compiled once, with y as a parameter. An empty set raises
    ``ValueError``, and a solver that fails raises ``RuntimeError``.

    Parameters
    ----------
    constraints : callable
        Takes a CVXPY variable, and returns a list of constraints on it.
    shape : int or tuple of int
        The shape of the variable.

    Examples
    --------
    >>> import cvxpy as cp
    >>> half_disc = CvxpySet(lambda x: [cp.norm(x) <= 1, x[0] >= 0.6], shape=2)
    >>> half_disc.project([0, 2]).round(8)
    array([0.6, 0.8])
    """

    constraints: Callable[[Any], Sequence[Any]]
    shape: tuple[int, ...]
    _x: Any
    _y: Any
    _problem: Any

    def __init__(
        self, constraints: Callable[[Any], Sequence[Any]], shape: int | Sequence[int]
    ) -> None:
        shape = tuple(np.atleast_1d(shape).tolist())
        if not shape or not all(isinstance(n, numbers.Integral) and n > 0 for n in shape):
            raise ValueError(f"shape must be one or more positive integers, but is {shape}.")
        x, y = cp.Variable(shape), cp.Parameter(shape)
        rules = constraints(x) if callable(constraints) else None
        if not isinstance(rules, list | tuple) or not all(
            isinstance(rule, cp.Constraint) for rule in rules
        ):
            raise ValueError("constraints must be a function that returns a list of constraints.")
        # This is ‖x − y‖²/2 less a constant, which would swamp the rest when y is far away.
        distance = cp.sum_squares(x) / 2 - cp.sum(cp.multiply(y, x))
        problem = cp.Problem(cp.Minimize(distance), list(rules))
        if not problem.is_dcp() or problem.is_mixed_integer():
            raise ValueError("CVXPY cannot tell that these constraints describe a convex set.")
        self._store(
            constraints=constraints, shape=shape, _shape=shape, _x=x, _y=y, _problem=problem
        )
        self._project(np.zeros(shape))  # Compiles the problem, and finds out if the set is empty.

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        CvxpySet.__init__(self, self.constraints, self.shape)

    def _project(self, y: Array) -> Array:
        self._y.value = y.reshape(self.shape)
        _solve(self._problem)
        x = np.array(self._x.value, dtype=np.float64).ravel()
        # At the origin the solver returns pure noise, which no relative tolerance would accept.
        return x if largest(x) > 1e-12 * min(max(largest(y), 1.0), 1e4) else np.zeros(x.size)

    def _contains(self, x: Array, slack: Slack) -> bool:
        size = max(1.0, largest(x))
        return largest(x - self._project(x)) <= 1e-8 * size + slack(size, size)


class Polyhedron(_SolvedSet):
    """The polyhedron {x : Ax ≤ b}.

    The argmin of ‖x − y‖ over it has no formula: it is a quadratic program, which is compiled once
    and solved by CVXPY for each y outside the set.

    Parameters
    ----------
    A : array_like, shape (m, n)
        One outward normal in each row.
    b : array_like, shape (m,)
        The bounds.

    Examples
    --------
    >>> Polyhedron([[1, 1], [-1, 0]], [1, -0.25]).project([0, 2]).round(8)
    array([0.25, 0.75])
    """

    A: Array
    b: Array
    _rows: Array
    _bounds: Array
    _move: Any
    _room: Any
    _problem: Any

    def __init__(self, A: ArrayLike, b: ArrayLike) -> None:
        self._store(_labels=labels_of(A, -1))
        A, b = as_system(A, b)
        rows, bounds = balance_rows(A, b)
        move, room = cp.Variable(A.shape[1]), cp.Parameter(len(A))
        problem = cp.Problem(cp.Minimize(cp.sum_squares(move)), [rows @ move <= room])
        self._store(A=A, b=b, _shape=A.shape[1:], _rows=rows, _bounds=bounds)
        self._store(_move=move, _room=room, _problem=problem)
        self._project(np.zeros(self._shape))  # Finds out if the set is empty.

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        Polyhedron.__init__(self, self.A, self.b)

    def _project(self, y: Array) -> Array:
        # The solver looks for the shortest move into the set, in units of the worst violation, so
        # it sees numbers near 1 at any scale and offset. A further pass mends what it leaves.
        x = y.copy()
        for _ in range(3 * MAX_PASSES):
            excess, magnitude = residuals(self._rows, self._bounds, x)
            rounding = (2 + x.size / 4) * EPSILON * magnitude + x.size * math.ulp(0)
            if np.all(excess <= 2 * rounding + 1e-11 * size_of(x)):
                return np.zeros(x.size) if self._is_origin(x, y) else x
            unit = min(float(excess.max()), 1e308)
            with np.errstate(over="ignore"):
                self._room.value = np.clip((rounding - excess) / unit, -1e6, 1e6)
            _solve(self._problem)
            move = unit * self._move.value
            # From far away, the solver's error could carry x across the set. Stop just short: the
            # points on the way all have the same projection.
            if self._bounds.any() and largest(move) > 1e4 * largest(np.r_[x + move, self._bounds]):
                move *= 1 - 1e-5
            x = x + move
        raise RuntimeError("The solver could not reach the polyhedron: it is too badly scaled.")

    def _is_origin(self, x: Array, y: Array) -> bool:
        """Say whether x is only the solver's noise about a vertex at the origin."""
        room = self._bounds[self._bounds != 0].min(initial=math.inf)
        return bool(largest(x) <= 1e-12 * min(largest(y), room))

    def _contains(self, x: Array, slack: Slack) -> np.bool_:
        excess, magnitude = residuals(self._rows, self._bounds, x)
        return np.all(excess <= slack(size_of(x), magnitude))


def project(C: Any, y: ArrayLike) -> Array:
    """Return the argmin of ‖x − y‖ over ``C``, found by CVXPY from the set's definition alone.

    Parameters
    ----------
    C : set or None
        Any of pgdlib's sets. None stands for the whole space.
    y : array_like
        The point. Like any solver, this one needs y and the set to be of moderate size.

    Examples
    --------
    >>> from pgdlib import Simplex
    >>> project(Simplex(), [1, 0.5, 0.75]).round(8)
    array([0.58333333, 0.08333333, 0.33333333])
    """
    y = as_array(y, "y")
    if C is None:
        return y.copy()
    if isinstance(C, CvxpySet | Polyhedron):
        return C.project(y)
    _check_is_ours(C)
    C._check_shape(y.shape, "y")
    return _model(C, y.shape if C._keeps_shape and y.ndim else (y.size,)).project(y)


def _check_is_ours(C: Any) -> None:
    if not isinstance(C, ConvexSet) or type(C).project is not ConvexSet.project:
        raise ValueError(f"There is no CVXPY model of {type(C).__name__}: write one with CvxpySet.")


@functools.lru_cache(maxsize=32)
def _model(C: ConvexSet, shape: tuple[int, ...]) -> CvxpySet:
    """Compile a set's projection, once for each shape."""
    return CvxpySet(functools.partial(_definition, C), shape)


def _definition(C: ConvexSet, x: Any) -> list[Any]:
    """Return the constraints that define one of pgdlib's sets."""
    _check_is_ours(C)
    whole, x = x, cp.vec(x, order="C")
    if not isinstance(C, SlicedSet) or C.axis is None:
        return _rules(C, whole, x)
    positions = C._rows(np.arange(x.size).reshape(whole.shape))
    return [rule for row in positions for rule in _rules(C, whole, x[row])]


def _rules(C: ConvexSet, whole: Any, x: Any) -> list[Any]:
    """Return the constraints on an array, given ``whole`` and as the vector ``x``."""
    match C:
        case sets.Intersection():
            return [rule for part in C.sets for rule in _definition(part, whole)]
        case CvxpySet():
            return list(C.constraints(cp.reshape(x, C.shape, order="C")))
        case Polyhedron():
            return [C.A @ x <= C.b]
        case sets.PSDCone():
            return [whole == whole.T, whole >> 0]
        case sets.SecondOrderCone():
            return [cp.norm(x[:-1], 2) <= x[-1] if x.size > 1 else x >= 0]
        case sets.Box():
            return _between(C.lower, x, C.upper)
        case sets.NonnegativeOrthant():
            return [x >= 0]
        case sets.Halfspace():
            return [C.a.ravel() @ x <= C.b]
        case sets.AffineSet():
            return [C.A @ x == C.b]
        case sets.L2Ball():
            return [cp.norm(x - np.broadcast_to(C.center.ravel(), x.shape), 2) <= C.radius]
        case sets.L1Ball():
            return [cp.norm(x, 1) <= C.radius]
        case sets.Simplex():
            return [x >= 0, cp.sum(x) == C.total]
        case sets.SolidSimplex():
            return [x >= 0, cp.sum(x) <= C.total]
        case sets.BoxHyperplane():
            return [*_between(C.lower, x, C.upper), C.a.ravel() @ x == C.b]
        case sets.NuclearBall():
            return [cp.normNuc(whole) <= C.radius]
        case sets.ParabolaAndLine():
            return [cp.square(x[0]) <= x[1], x[0] + x[1] <= 2]
    raise ValueError(f"There is no CVXPY model of {type(C).__name__}: write one with CvxpySet.")


def _between(lower: Array, x: Any, upper: Array) -> list[Any]:
    """Return lower ≤ x ≤ upper, leaving out the infinite bounds."""
    constraints = []
    for sign, bound in ((-1, lower), (1, upper)):
        bound = np.broadcast_to(bound.ravel(), x.shape)
        finite = np.flatnonzero(np.isfinite(bound))
        if finite.size:
            constraints.append(sign * x[finite] <= sign * bound[finite])
    return constraints


def _solve(problem: Any) -> None:
    """Solve to high accuracy, or raise: a solver's inaccurate answer is never passed on."""
    statuses = []
    for settings in _ATTEMPTS:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(warm_start=False, **settings)
        except cp.SolverError:
            statuses.append(cp.SOLVER_ERROR)
            continue
        if problem.status == cp.OPTIMAL:
            return
        statuses.append(problem.status)
    if cp.INFEASIBLE in statuses:
        raise ValueError("The set is empty: no point satisfies all of its constraints.")
    raise RuntimeError(
        f"CVXPY found no accurate projection (its solvers reported {', '.join(statuses)}). "
        "Rescale the problem so that the set and the point are of moderate size."
    )
