"""Arithmetic that stays right at both ends of the range of float64."""

import numpy as np

from pgdlib._checks import Array
from pgdlib._numbers import largest

EPSILON = float(np.finfo(np.float64).eps)
LARGEST = float(np.finfo(np.float64).max)
HUGE = 1e280  # No sum of numbers below this can overflow.

# A pass that corrects rounding error gains about 15 digits, and float64 spans about 630.
MAX_PASSES = 64


def size_of(x: Array) -> float:
    """Return the size that a tolerance is relative to, in a set that has no size of its own."""
    return min(1.0, largest(x))


def headroom(magnitude: float) -> float:
    """Return a divisor that keeps sums of numbers of this magnitude from overflowing.

    It is 1 for all but the largest numbers, and always a power of two, so dividing is exact.
    """
    return 2.0**64 if magnitude > HUGE else 1.0


def scale_back(x: Array, scale: float) -> Array:
    """Multiply a projection by the `headroom` that it was computed with."""
    if not largest(x) * scale <= LARGEST:
        raise ValueError("The projection is too large for float64: rescale the problem.")
    return x * scale
