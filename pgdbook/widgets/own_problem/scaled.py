"""What the figures of cones, angles and single steps need in order to draw any problem."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdbook.widgets._scenery import coefficients, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array


class ScaledFigure(ProblemFigure):
    """A figure whose marks are sized for the book's view, and grow or shrink with another."""

    @property
    def _scale(self) -> float:
        """The length in this view that looks as long as 1 does in the book's."""
        return float(np.ptp(self._view, axis=1).max() / np.ptp(self._book_view, axis=1).max())

    def _project(self, y: ArrayLike) -> Array:
        return projection(self._constraint)(np.array(y, dtype=float))

    def _first_order(self, x: Array) -> tuple[float, Array]:
        """The value and the gradient at the reader's point. A failure here is shown to them."""
        value = float(self._objective.value(x.copy()))
        gradient = np.array(self._objective.gradient(x.copy()), dtype=float)
        if gradient.shape != (2,):
            raise ValueError(f"gradient must return an array of shape (2,), not {gradient.shape}.")
        if not np.isfinite([value, *gradient]).all():
            raise ValueError(f"f or its gradient is not finite at x = {x.round(4).tolist()}.")
        return value, gradient

    def _value_or_nan(self, z: Array) -> float:
        """The value at a point that the figure chose, which may be outside the domain of f."""
        try:
            return float(self._objective.value(z.copy()))
        except (ArithmeticError, ValueError):
            return np.nan

    def _scene(self) -> dict[str, Any]:
        L = getattr(self._objective, "L", None) or None
        return super()._scene() | {"own": self._is_own, "scale": self._scale, "L": L}

    def _twin_scene(self) -> dict[str, Any]:
        return {} if self._objective is None else {"objective": coefficients(self._objective)}
