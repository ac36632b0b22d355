"""One point, projected onto five sets of the plane."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Choice, Control, Point, Slider
from pgdbook.widgets._scenery import View, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array
from pgdlib.sets import Box, L1Ball, L2Ball, Simplex, SolidSimplex

_VIEW, _RADIUS = ((-3, 3), (-3, 3)), 1.2
_NAMES = {
    "box": "box",
    "l2": "$ℓ_2$ ball",
    "l1": "$ℓ_1$ ball",
    "simplex": "simplex",
    "solid": "solid simplex",
}


def _ring(view: View) -> Array:
    """Points on a circle just outside the view. Each is joined to its projection by a ray."""
    angles = (np.arange(48) + 0.5) * 2 * np.pi / 48
    circle = np.round(4.3 * np.column_stack([np.cos(angles), np.sin(angles)]), 3)
    scale = np.ptp(view, axis=1).max() / np.ptp(_VIEW)
    return np.asarray(np.mean(view, axis=1) + scale * circle)


class ProjectionGallery(ProblemFigure):
    """The projections of ``y`` onto five sets, or onto your own set.

    Parameters
    ----------
    objective : optional
        Anything with ``value(x)`` and ``gradient(x)``. Its contours are drawn behind the set.
    constraint : optional
        Anything with ``project(y)``. It is drawn in place of the five sets.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw.
    large : {"box", "l2", "l1", "simplex", "solid"}
        Which of the five sets is drawn large.
    radius : float
        The balls' radius, the box's half-width and the simplices' total.
    y : pair of floats
        The point to project.
    """

    _title = "One point, projected onto five sets"
    _book, _book_view = SimpleNamespace(objective=None, constraint=L1Ball(_RADIUS)), _VIEW

    large = Choice("enlarge", "l1", _NAMES)
    radius = Slider("radius $r$", _RADIUS, 0.1, 2.5, 0.05)
    y = Point("$y$", (2.5, 0.8), ((-2.8, 2.8), (-2.8, 2.8)))

    @property
    def _own_set(self) -> bool:
        return self._constraint is not self._book.constraint

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"large", "radius"} if self._own_set else ())
        return {}

    def _scene(self) -> dict[str, Any]:
        names = {"own": "set"} if self._own_set else _NAMES
        return super()._scene() | {"names": names, "ring": _ring(self._view)}

    def _compute(self) -> dict[str, Any]:
        r, large = self.radius, self.large
        sets = [Box(-r, r), L2Ball(r), L1Ball(r), Simplex(r), SolidSimplex(r)]
        named = dict(zip(_NAMES, sets, strict=True))
        if self._own_set:
            named, large = {"own": self._constraint}, "own"
        return {
            "nearest": {name: projection(C)(np.array(self.y)) for name, C in named.items()},
            "feet": [projection(named[large])(point) for point in _ring(self._view)],
        }
