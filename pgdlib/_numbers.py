"""Array arithmetic that is quick on short arrays, and safe from overflow and underflow."""

import math
from collections.abc import Iterator

import numpy as np

from pgdlib._checks import Array


def inner(a: Array, b: Array) -> float:
    """Return ⟨a, b⟩, for vectors or matrices."""
    return float(a.dot(b) if a.ndim == 1 else np.vdot(a, b))


def largest(a: Array) -> float:
    """Return max |aᵢ|."""
    magnitudes = np.abs(a)
    return magnitudes.item(magnitudes.argmax())  # On short arrays, argmax is quicker than max.


def norm(a: Array) -> float:
    """Return ‖a‖, even where the squares of its entries overflow or underflow."""
    square = float(np.vdot(a, a))  # Unlike dot, vdot overflows without a warning.
    if 1e-30 < square < math.inf:
        return math.sqrt(square)
    scale = largest(a)
    return scale * float(np.linalg.norm(a / scale)) if 0 < scale < math.inf else scale


def moving_norm(gradient: Array, d: Array) -> float:
    """Return the norm of the gradient over the entries that a step d moved, or over all if none.

    The rounding error of a step is in proportion to this. An entry that the set pins to a bound
    adds none, however steep it is.
    """
    return norm(gradient * (d != 0)) or norm(gradient)


def irregular(x: Array) -> Iterator[Array]:
    """Yield the same arrays every time, like x, with entries of size ½ to 1 and of either sign.

    They are symmetric if x is, since a function of symmetric matrices may read one triangle.
    """
    rng = np.random.default_rng(0)
    is_symmetric = x.ndim == 2 and x.shape == x.T.shape and norm(x - x.T) <= 1e-6 * norm(x)
    while True:
        signs = rng.uniform(-0.5, 0.5, x.shape)
        signs += np.copysign(0.5, signs)
        yield np.triu(signs) + np.triu(signs, 1).T if is_symmetric else signs


def is_finite(a: Array) -> bool:
    """Say whether every entry is finite. One inner product nearly always settles it."""
    return math.isfinite(inner(a, a)) or bool(np.isfinite(a).all())
