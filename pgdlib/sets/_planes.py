"""Halfspaces and affine sets."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks import Array, as_number, as_parameter, common_labels, labels_of
from pgdlib._numbers import largest
from pgdlib.sets._base import ConvexSet, Slack
from pgdlib.sets._floats import EPSILON, LARGEST, MAX_PASSES, headroom, scale_back, size_of


class Halfspace(ConvexSet):
    """The halfspace {x : a·x ≤ b}.

    The argmin of ‖x − y‖ over it is y − a·max(a·y − b, 0)/‖a‖².

    Parameters
    ----------
    a : array_like
        The outward normal. If it is zero, the set is the whole space.
    b : float
        The bound on a·x.

    Examples
    --------
    >>> Halfspace([1, 1], 2).project([3, 2])
    array([1.5, 0.5])
    """

    a: Array
    b: float
    _row: Array
    _bound: Array

    def __init__(self, a: ArrayLike, b: float) -> None:
        self._store(_labels=labels_of(a))
        a, b = np.atleast_1d(as_parameter(a, "a")), as_number(b, "b")
        if b < 0 and not a.any():
            raise ValueError("The halfspace is empty: a is zero and b is negative.")
        row, bound = balance_rows(a.reshape(1, -1), np.array([b]))
        self._store(a=a, b=b, _shape=a.shape, _row=row, _bound=bound)

    def _project(self, y: Array) -> Array:
        a, scale = self._row[0], headroom(largest(y))
        if a @ (y / scale) <= self._bound[0] / scale:
            return y.copy()
        return _onto_equations(y, self._row, self._bound, lambda excess: excess / (a @ a) * a)

    def _contains(self, x: Array, slack: Slack) -> np.bool_:
        excess, magnitude = residuals(self._row, self._bound, x)
        return excess[0] <= slack(size_of(x), magnitude[0])


class AffineSet(ConvexSet):
    """The solutions of Ax = b.

    The argmin of ‖x − y‖ over them is y − A⁺(Ay − b), where A⁺ is the pseudoinverse. One SVD is
    paid for when the set is made, after which a projection costs O(mn).

    Parameters
    ----------
    A : array_like, shape (m, n)
        The coefficients. Rows may depend on each other. A vector stands for one row.
    b : array_like, shape (m,)
        The right-hand side.

    Examples
    --------
    >>> AffineSet([[1, 1, 1], [1, -1, 0]], [3, 0]).project([2, 4, 3]).round(12)
    array([1., 1., 1.])
    """

    A: Array
    b: Array
    _rows: Array
    _target: Array
    _svd: tuple[Array, Array, Array]

    def __init__(self, A: ArrayLike, b: ArrayLike) -> None:
        self._store(_labels=labels_of(A, -1))
        A, b = as_system(A, b)
        rows, target = balance_rows(A, b)
        U, s, Vt = np.linalg.svd(rows, full_matrices=False)
        rank = np.count_nonzero(s > max(A.shape) * EPSILON * s[0])
        self._store(A=A, b=b, _shape=A.shape[1:], _svd=(U[:, :rank], s[:rank], Vt[:rank]))
        self._store(_rows=rows, _target=target)
        if rank < len(A):
            # Dependent equations must agree, up to the rounding error in b, which is then removed.
            x = self._project(np.zeros(self._shape))
            misfit, magnitude = residuals(rows, target, x)
            allowed = 1e-9 * magnitude + 1e-13 * largest(magnitude)
            if np.any(np.abs(misfit) > allowed) or b[~A.any(axis=1)].any():
                raise ValueError("The affine set is empty: the equations Ax = b are inconsistent.")
            self._store(_target=target + misfit)

    def _project(self, y: Array) -> Array:
        U, s, Vt = self._svd
        return _onto_equations(y, self._rows, self._target, lambda misfit: (misfit @ U / s) @ Vt)

    def _contains(self, x: Array, slack: Slack) -> bool:
        misfit, magnitude = residuals(self._rows, self._target, x)
        return largest(misfit) <= slack(size_of(x), min(4 * largest(magnitude), LARGEST))


def _onto_equations(y: Array, A: Array, b: Array, solve: Callable[[Array], Array]) -> Array:
    """Project onto Ax = b, where ``solve(r)`` is the shortest d with Ad = r.

    One pass is exact in theory. In practice it leaves an error in proportion to y, which matters
    when y is far larger than its projection. Further passes remove it.
    """
    x, previous = y, math.inf
    for _ in range(MAX_PASSES):
        scale = headroom(max(largest(x), largest(b)))
        x = scale_back(x / scale - solve(A @ (x / scale) - b / scale), scale)
        misfit, magnitude = residuals(A, b, x)
        error = largest(misfit)
        if error <= 2 * EPSILON * largest(magnitude) or error >= previous:
            break
        previous = error
    return x


def residuals(A: Array, b: Array, x: Array) -> tuple[Array, Array]:
    """Return Ax − b, and the magnitude ``|A||x|`` to which its rounding error is proportional."""
    scale = headroom(max(largest(x), largest(b)))
    if scale == 1:
        return A @ x - b, np.abs(A) @ np.abs(x)
    misfit, magnitude = residuals(A, b / scale, x / scale)
    with np.errstate(over="ignore"):
        return misfit * scale, np.minimum(magnitude * scale, LARGEST)


def as_system(A: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
    """Return read-only copies of a matrix and of a vector with one entry for each of its rows."""
    if hasattr(A, "columns"):
        common_labels({"A's rows": labels_of(A), "b": labels_of(b)})
    A, b = np.atleast_2d(as_parameter(A, "A")), np.atleast_1d(as_parameter(b, "b"))
    if A.ndim != 2:
        raise ValueError(f"A must be a matrix, but has shape {A.shape}.")
    if b.shape != A.shape[:1]:
        raise ValueError(
            f"b has shape {b.shape}, but needs one entry for each of A's {len(A)} rows."
        )
    return A, b


def balance_rows(A: Array, b: Array) -> tuple[Array, Array]:
    """Scale each row of (A, b) by a power of two, so that A's largest entry in it is about 1."""
    _, exponents = np.frexp(np.abs(A).max(axis=-1))
    with np.errstate(over="ignore"):
        A, b = np.ldexp(A, -exponents[..., None]), np.ldexp(b, -exponents)
    if not np.isfinite(b).all():
        raise ValueError("b is too large beside its coefficients: the boundary is beyond float64.")
    return A, b
