"""Objectives: a value, a gradient, and the constants L and μ where they are known.

The methods accept any object with ``value(x)`` and ``gradient(x)``.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks.arguments import Array, as_array, as_curvatures, as_nonnegative, as_number
from pgdlib._checks.labels import common_labels, labels_of
from pgdlib._checks.returns import as_real, as_shape_of, as_value
from pgdlib._numbers import inner
from pgdlib.objectives._spectrum import extremes, gram_extremes, is_small

__all__ = ["LeastSquares", "Objective", "Quadratic"]


class Objective:
    """An objective made of your own two functions.

    Parameters
    ----------
    value : callable
        Maps an array x to the number f(x).
    gradient : callable
        Maps x to ∇f(x), or to a subgradient, in the shape of x.
    L : float, optional
        A Lipschitz constant of the gradient. Without it, the methods backtrack.
    mu : float, default 0
        A strong convexity constant.

    Examples
    --------
    >>> f = Objective(lambda x: np.sum(np.cosh(x)), np.sinh, mu=1)
    >>> f.value([0, 0]), f.gradient([0, 0])
    (2.0, array([0., 0.]))
    """

    def __init__(
        self,
        value: Callable[[Array], Any],
        gradient: Callable[[Array], Any] | None = None,
        L: float | None = None,
        mu: float = 0,
    ) -> None:
        if gradient is None or isinstance(gradient, bool | str):
            raise TypeError(
                "Objective needs the gradient too, as a function of x: Objective(value, gradient). "
                "If you have no formula, autograd.grad(value) or jax.grad(value) makes one. If f "
                "returns both, write Objective(lambda x: f(x)[0], lambda x: f(x)[1])."
            )
        for name, function in (("value", value), ("gradient", gradient)):
            if not callable(function):
                raise TypeError(f"{name} must be a function of x, not {type(function).__name__}.")
        self._value, self._gradient = value, gradient
        self.mu = as_nonnegative(mu, "mu")
        self.L = None if L is None else as_curvatures(mu, L)[1]

    def value(self, x: ArrayLike) -> float:
        """Return f(x)."""
        return as_value(self._value(as_array(x, "x").copy()), "value(x)")

    def gradient(self, x: ArrayLike) -> Array:
        """Return ∇f(x), as a new array."""
        x = as_array(x, "x")
        return as_shape_of(x, self._gradient(x.copy()), "gradient(x)")

    def __repr__(self) -> str:
        return f"Objective(value, gradient, L={self.L}, mu={self.mu})"


class Quadratic:
    """The convex quadratic f(x) = xᵀQx/2 + cᵀx + constant.

    Parameters
    ----------
    Q : array_like, shape (n, n)
        Positive semidefinite. Only its symmetric part matters to f, so that is what is kept.
    c : array_like, n entries
        A single number stands for that number in every entry.
    constant : float, default 0

    Attributes
    ----------
    mu, L : float
        The least and the greatest eigenvalue of Q.

    Examples
    --------
    >>> f = Quadratic([[2, 0], [0, 8]], [-4, 0], constant=5)
    >>> f.value([1, 1]), f.gradient([1, 1]), f.mu, f.L
    (6.0, array([-2.,  8.]), 2.0, 8.0)
    """

    def __init__(self, Q: ArrayLike, c: ArrayLike, constant: float = 0) -> None:
        self._labels = common_labels(
            {"Q's columns": labels_of(Q, -1), "Q's rows": labels_of(Q), "c": labels_of(c)}
        )
        Q, c = as_array(Q, "Q"), as_array(c, "c")
        if Q.ndim == 2 and c.ndim == 0:
            c = np.full(len(Q), c)
        if Q.shape != (c.size, c.size):
            raise ValueError(
                f"Q must have shape {(c.size, c.size)} to match c, but it has shape {Q.shape}."
            )
        self.Q, self.c = _read_only(Q / 2 + Q.T / 2), _read_only(c.flatten())
        self.constant = as_number(constant, "constant")
        self.mu, self.L = extremes(self.Q, float(np.finfo(Q.dtype).eps))
        if self.mu < -1e-10 * self.L:
            raise ValueError(
                f"Q must be positive semidefinite for f to be convex, but it has the eigenvalue "
                f"{self.mu:.3g}. To try a nonconvex function, use Objective(value, gradient)."
            )
        self.mu = max(self.mu, 0.0)

    def value(self, x: ArrayLike) -> float:
        """Return f(x)."""
        return self._evaluate(as_array(x, "x"))[0]

    def gradient(self, x: ArrayLike) -> Array:
        """Return ∇f(x) = Qx + c, in the shape of x."""
        return self._evaluate(as_array(x, "x"))[1]

    def _evaluate(self, x: Array) -> tuple[float, Array]:
        """Return f(x) and ∇f(x), which share the product Qx."""
        v = x if x.shape == self.c.shape else _reshaped(x, self.c.shape)
        product = self.Q.dot(v)
        value = inner(v, product) / 2 + inner(v, self.c) + self.constant
        return value, (product + self.c).reshape(x.shape)

    def _diagonal(self) -> Array:
        """Return the diagonal of the Hessian."""
        return np.diag(self.Q).astype(float)

    def __repr__(self) -> str:
        return f"Quadratic(n={self.c.size}, L={self.L:.6g}, mu={self.mu:.6g})"


class LeastSquares:
    """The least-squares objective f(x) = ‖Ax − b‖²/2.

    Parameters
    ----------
    A : array_like, data frame, sparse matrix or linear operator, shape (m, n)
        An operator needs ``shape``, ``A @ x`` and ``A.T @ y``, as SciPy's ``LinearOperator``
        has. Arrays and sparse matrices are copied.
    b : array_like, shape (m,) or (m, p)
        With p columns, x has shape (n, p). With one, x may be any array of n entries, such as
        an image. Rows of A and b are matched by position, with a warning if their labels differ.

    Examples
    --------
    >>> f = LeastSquares([[1, 0], [0, 2], [0, 0]], [1, 2, 3])
    >>> f.value([1, 1]), f.gradient([0, 0]), f.mu, f.L
    (4.5, array([-1., -4.]), 1.0, 4.0)
    """

    def __init__(self, A: Any, b: ArrayLike) -> None:
        common_labels({"A's rows": labels_of(A), "b": labels_of(b)})
        self._labels = labels_of(A, -1)
        self.A, self.b = _as_matrix(A), _read_only(as_array(b, "b").copy())
        rows, columns = self.A.shape
        if self.b.ndim not in (1, 2) or len(self.b) != rows:
            raise ValueError(
                f"b must have one row for each of A's {rows}, but it has shape {self.b.shape}."
            )
        self._transpose = self.A.T
        self._shape = (columns, *self.b.shape[1:])

    @cached_property
    def L(self) -> float:
        """The greatest eigenvalue of AᵀA, found when it is first needed.

        It is exact for an array with at most 500 rows or at most 500 columns. Otherwise it is an
        upper bound, at most 2.1% too high, from about 100 products with A and with Aᵀ.
        """
        return self._curvatures[1]

    @cached_property
    def mu(self) -> float:
        """The least eigenvalue of AᵀA where L is exact, and otherwise 0."""
        return self._curvatures[0] if is_small(self.A) else 0.0

    @cached_property
    def _curvatures(self) -> tuple[float, float]:
        return gram_extremes(self.A)

    def value(self, x: ArrayLike) -> float:
        """Return f(x)."""
        residual = self.A @ _reshaped(as_array(x, "x"), self._shape) - self.b
        return inner(residual, residual) / 2

    def gradient(self, x: ArrayLike) -> Array:
        """Return ∇f(x) = Aᵀ(Ax − b), in the shape of x."""
        return self._evaluate(as_array(x, "x"))[1]

    def _evaluate(self, x: Array) -> tuple[float, Array]:
        """Return f(x) and ∇f(x), which share the residual."""
        if x.shape != self._shape:
            value, gradient = self._evaluate(_reshaped(x, self._shape))
            return value, gradient.reshape(x.shape)
        residual = self.A.dot(x) - self.b
        return inner(residual, residual) / 2, self._transpose.dot(residual)

    def _diagonal(self) -> Array | None:
        """Return the diagonal of the Hessian, or None for an operator, whose entries are hidden."""
        if isinstance(self.A, _Operator):
            return None
        A = self.A.astype(float, copy=False)
        squares = np.einsum("ij,ij->j", A, A) if isinstance(A, np.ndarray) else A.power(2).sum(0)
        return np.repeat(np.asarray(squares), np.prod(self._shape[1:], dtype=int))

    def __repr__(self) -> str:
        return f"LeastSquares(A of shape {self.A.shape})"


class _Operator:
    """A user's linear operator, which is handed copies and whose products are checked."""

    def __init__(self, A: Any) -> None:
        self._A, self.shape = A, tuple(A.shape)

    @property
    def T(self) -> "_Operator":
        return _Operator(self._A.T)

    def dot(self, x: Array) -> Array:
        product = as_real(self._A @ x.copy(), "A product with A")
        if product.shape != (shape := (self.shape[0], *x.shape[1:])):
            raise ValueError(f"A product with A has shape {product.shape}, not {shape}.")
        return product

    __matmul__ = dot


def _as_matrix(A: Any) -> Any:
    """Return A as an array, a sparse matrix or an operator, without importing SciPy."""
    if len(shape := np.shape(A) if hasattr(A, "shape") else as_array(A, "A").shape) != 2:
        raise ValueError(f"A must be a matrix, but it has shape {shape}.")
    if 0 in shape:
        raise ValueError(f"A is empty: it has shape {shape}.")
    if hasattr(A, "tocsr"):
        A = A.tocsr(copy=True)
        if A.nnz:
            A.data = as_array(A.data, "A")
        return A
    if hasattr(A, "__array__") or not hasattr(A, "__matmul__"):
        return _read_only(as_array(A, "A").copy())
    operator = _Operator(A)
    try:
        operator.T.dot(np.zeros(shape[0]))
    except (AttributeError, NotImplementedError) as error:
        raise ValueError(
            "The gradient needs products with the transpose, A.T @ y, and this operator has "
            "none. Give a LinearOperator its rmatvec."
        ) from error
    return operator


def _reshaped(x: Array, shape: tuple[int, ...]) -> Array:
    """Return x in the shape that the data call for. Only a vector may come in another shape."""
    if x.shape != shape and (x.size != shape[0] or x.size != np.prod(shape)):
        raise ValueError(f"x has shape {x.shape}, but this objective needs shape {shape}.")
    return x.reshape(shape)


def _read_only(a: Array) -> Array:
    a.flags.writeable = False
    return a
