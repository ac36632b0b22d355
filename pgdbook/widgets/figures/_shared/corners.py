"""The corners of the running example's set, which catch a dragged point that comes close."""

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._numbers import Array
from pgdlib.sets import ParabolaAndLine

CORNERS = np.array([[1.0, 1.0], [-2.0, 4.0]])
#: A few pixels, and less than an arrow key's stride, so that the keyboard can leave a corner.
CATCH = 0.065


def settle(point: ArrayLike) -> Array:
    """The projection of the point, or the corner that is within ``CATCH`` of that."""
    x = ParabolaAndLine().project(point)
    return next((c.copy() for c in CORNERS if np.linalg.norm(x - c) < CATCH), x)
