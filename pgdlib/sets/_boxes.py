"""Boxes, whole or cut by a hyperplane."""

import bisect
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks import Array, as_number, as_parameter, common_labels, labels_of
from pgdlib._numbers import largest, norm
from pgdlib.sets._base import ConvexSet, Slack
from pgdlib.sets._floats import EPSILON, LARGEST, MAX_PASSES, headroom, size_of
from pgdlib.sets._planes import balance_rows, residuals


class Box(ConvexSet):
    """The box {x : lower ≤ x ≤ upper}.

    The argmin of ‖x − y‖ over it clips each entry of y to its own interval.

    Parameters
    ----------
    lower, upper : float or array_like
        The bounds, which may be infinite or None. A single number bounds every entry.

    Examples
    --------
    >>> Box(0, [1, 1, float("inf")]).project([-2, 3, 4])
    array([0., 1., 4.])
    """

    lower: Array
    upper: Array
    _bounds: tuple[Array, Array]

    def __init__(self, lower: ArrayLike | None, upper: ArrayLike | None) -> None:
        self._store(_labels=common_labels({"lower": labels_of(lower), "upper": labels_of(upper)}))
        lower, upper = _as_bound(lower, "lower", -np.inf), _as_bound(upper, "upper", np.inf)
        if lower.ndim and upper.ndim and lower.shape != upper.shape:
            raise ValueError(f"lower has shape {lower.shape}, but upper has shape {upper.shape}.")
        if np.any(lower > upper):
            raise ValueError("The box is empty: lower is greater than upper.")
        if np.any(lower == np.inf) or np.any(upper == -np.inf):
            raise ValueError("The box is empty: lower is +infinity or upper is -infinity.")
        flat = tuple(bound.ravel() if bound.ndim else bound for bound in (lower, upper))
        self._store(lower=lower, upper=upper, _shape=lower.shape or upper.shape, _bounds=flat)

    def _project(self, y: Array) -> Array:
        lower, upper = self._bounds
        x = np.maximum(y, lower)
        return np.minimum(x, upper, out=x)

    def _contains(self, x: Array, slack: Slack) -> np.bool_:
        lower, upper = self._bounds
        size = np.minimum(np.where(lower < upper, upper - lower, np.inf), size_of(x))
        return np.all(np.maximum(lower - x, x - upper) <= slack(size, np.abs(x)))


def _as_bound(bound: Any, name: str, infinity: float) -> Array:
    """Read None as no bound, as SciPy does."""
    if bound is None or isinstance(bound, list | tuple) or getattr(bound, "dtype", 0) == "O":
        entries = np.array(bound, dtype=object)
        if any(missing := [entry is None for entry in entries.flat]):
            bound = np.where(np.reshape(missing, entries.shape), infinity, entries)
    return as_parameter(bound, name, allow_infinite=True)


class NonnegativeOrthant(ConvexSet):
    """The orthant {x : x ≥ 0}.

    The argmin of ‖x − y‖ over it is max(y, 0), entry by entry.

    Examples
    --------
    >>> NonnegativeOrthant().project([-2, 3])
    array([0., 3.])
    """

    def _project(self, y: Array) -> Array:
        return np.maximum(y, 0.0)

    def _contains(self, x: Array, slack: Slack) -> bool:
        return -x.min() <= slack(size_of(x), 0.0)


class BoxHyperplane(ConvexSet):
    """A box cut by a hyperplane: {x : lower ≤ x ≤ upper, a·x = b}.

    The argmin of ‖x − y‖ over it is y − λa clipped to the box, for the λ that makes a·x = b.
    Finding λ exactly costs O(n log n).

    Parameters
    ----------
    lower, upper : float or array_like
        The bounds, which may be infinite or None. A single number bounds every entry.
    a : array_like
        The hyperplane's normal. Its entries may have either sign, or be zero.
    b : float
        The value of a·x.

    Examples
    --------
    >>> BoxHyperplane(0, 0.5, [1, 1, 1], 1).project([0.9, 0.1, 0])
    array([0.5, 0.3, 0.2])
    """

    lower: Array
    upper: Array
    a: Array
    b: float
    _box: Box
    _normal: Array
    _level: float

    def __init__(self, lower: ArrayLike, upper: ArrayLike, a: ArrayLike, b: float) -> None:
        box = Box(lower, upper)
        self._store(_labels=common_labels({"the bounds": box._labels, "a": labels_of(a)}))
        a, b = np.atleast_1d(as_parameter(a, "a")), as_number(b, "b")
        if box._shape not in ((), a.shape):
            raise ValueError(f"a has shape {a.shape}, but the bounds have shape {box._shape}.")
        normal, level = balance_rows(a.ravel(), np.array(b))
        self._store(lower=box.lower, upper=box.upper, a=a, b=b, _shape=a.shape)
        self._store(_box=box, _normal=normal, _level=float(level))

        # Over the box, a·x is greatest at one corner and least at the opposite one.
        for sign in (1, -1):
            corner = np.where(sign * normal > 0, box._bounds[1], box._bounds[0])
            corner[normal == 0] = 0
            if np.isfinite(corner).all():
                scale = headroom(largest(corner))
                if sign * _misfit(normal, corner / scale, float(level) / scale) < 0:
                    raise ValueError("The set is empty: the hyperplane a·x = b misses the box.")

    def _project(self, y: Array) -> Array:
        (lower, upper), a, b = self._box._bounds, self._normal, self._level
        scale = headroom(max(largest(y), largest(self._box._project(y)), abs(b)))
        # Moving y along a does not move its projection. So if y is too far away for one pass to
        # resolve the box, the next pass starts from y − λa, which is nearer.
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            for _ in range(MAX_PASSES):
                multiplier = _multiplier(y / scale, lower / scale, upper / scale, a, b / scale)
                y = ((y / scale - multiplier * a) * scale).clip(-LARGEST, LARGEST)
                x = self._box._project(y)
                scale = headroom(max(largest(x), abs(b)))
                if _misfit(a, x / scale, b / scale) == 0:
                    return x
        raise ValueError("The projection, or its multiplier, is too large for float64.")

    def _contains(self, x: Array, slack: Slack) -> np.bool_:
        misfit, magnitude = residuals(self._normal, np.array(self._level), x)
        return self._box._contains(x, slack) and abs(misfit) <= slack(size_of(x), magnitude)


def _multiplier(y: Array, lower: Array, upper: Array, a: Array, b: float) -> float:
    """Return the λ at which a·clip(y − λa) = b.

    The left side falls as λ grows. It is linear between kinks, where an entry meets a bound. So
    bisect over the sorted kinks to find the right piece, then solve a linear equation on it.
    """
    at_lower, at_upper = (y - lower) / a, (y - upper) / a
    enters, leaves = np.minimum(at_lower, at_upper), np.maximum(at_lower, at_upper)
    kinks = np.concatenate([enters, leaves])
    kinks = np.sort(kinks[np.isfinite(kinks)])
    piece = bisect.bisect(kinks, False, key=lambda t: bool(a @ (y - t * a).clip(lower, upper) <= b))
    left = kinks[piece - 1] if piece > 0 else -LARGEST
    right = kinks[piece] if piece < kinks.size else LARGEST

    free = (enters <= left) & (right <= leaves) & (a != 0)
    held = np.where((leaves <= left) == (a > 0), lower, upper)
    excess = float(np.sum(a * np.where(free | (a == 0), y, held))) - b
    if free.any():
        length = norm(a[free])
        return min(max(excess / length / length, left), right)
    # The piece is flat, so b is met at one of its ends.
    ends = [end for end in (left, right) if abs(end) < LARGEST] or [0.0]
    return ends[-1] if excess > 0 else ends[0]


def _misfit(a: Array, x: Array, b: float) -> float:
    """Return a·x − b, or zero if that is only rounding error."""
    terms = a * x
    misfit = float(terms.sum()) - b
    rounding = (3 + math.log2(x.size)) * EPSILON * np.abs(terms).sum() + 2 * x.size * math.ulp(0)
    return 0.0 if abs(misfit) <= rounding else misfit
