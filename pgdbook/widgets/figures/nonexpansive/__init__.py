"""Two points and their projections, onto sets that are convex and one that is not."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Choice, Control, Point
from pgdbook.widgets._scenery import outline
from pgdbook.widgets.figures._shared.convex_shapes import NAMES, SETS, VIEW
from pgdbook.widgets.own_problem.scaled import ScaledFigure
from pgdlib._numbers import Array
from pgdlib.sets import L2Ball

_RADIUS, _CENTRES, _MIDLINE = 1.0, ((-2.3, 2.0), (1.3, 2.0)), -0.5
_DISCS = [L2Ball(_RADIUS, centre) for centre in _CENTRES]


def _onto_two_discs(y: Array) -> Array:
    """A nearest point of the union. On the midline there are two, and this is the left one."""
    return _DISCS[int(y[0] > _MIDLINE)].project(y)


class Nonexpansive(ScaledFigure):
    """The distance between two points, before and after they are projected.

    Parameters
    ----------
    objective, constraint, view : optional
        Your own f, set and part of the plane, as for ``RunningExample``. Your set takes the
        place of ``shape``, and f only gives the contours behind it.
    shape : {"disc", "square", "parabola", "two-discs"}
        The set. The third is the running example's, and the last is not convex.
    x, y : pair of floats
        The points to project.
    """

    _title = "Two points and their projections"
    _book, _book_view = SimpleNamespace(objective=None, constraint=SETS["disc"]), VIEW

    shape = Choice("set $C$", "disc", NAMES | {"two-discs": "two discs"})
    x = Point("$x$", (-0.1, 4.3), VIEW)
    y = Point("$y$", (2.5, 1.3), VIEW)

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"shape"})
        return {}

    def _scene(self) -> dict[str, Any]:
        if self._is_own:
            return super()._scene() | {"outlines": {}}
        pieces = {name: [C] for name, C in SETS.items()} | {"two-discs": _DISCS}
        outlines = {name: [outline(C, self._view) for C in sets] for name, sets in pieces.items()}
        return super()._scene() | {
            "outlines": outlines,
            "radius": _RADIUS,
            "centres": _CENTRES,
            "midline": _MIDLINE,
        }

    def _compute(self) -> dict[str, Any]:
        shown = SETS[self.shape].project if self.shape in SETS else _onto_two_discs
        project = self._project if self._is_own else shown
        x, y = np.array(self.x), np.array(self.y)
        p, q = project(x), project(y)
        before, after = np.linalg.norm(x - y), np.linalg.norm(p - q)
        return {
            "projections": [p, q],
            "before": before,
            "after": after,
            "ratio": after / before if before else None,
            "squared": after**2,
            "inner": (p - q) @ (x - y),
        }
