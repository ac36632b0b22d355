"""The angle at a projection is never acute."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Choice, Control, Point
from pgdbook.widgets._scenery import outline
from pgdbook.widgets.figures._shared.convex_shapes import NAMES, SETS, VIEW
from pgdbook.widgets.own_problem.scaled import ScaledFigure


class ProjectionLemma(ScaledFigure):
    """The angle at P(y) between y and a point z of a convex set.

    Parameters
    ----------
    objective, constraint, view : optional
        Your own f, set and part of the plane, as for ``RunningExample``. Your set takes the
        place of ``shape``, and f only gives the contours behind it.
    shape : {"disc", "square", "parabola"}
        The set. The last is the running example's.
    y : pair of floats
        The point to project.
    z : pair of floats
        The feasible point. It is projected onto the set first.
    """

    _title = "The angle at a projection is never acute"
    _book, _book_view = SimpleNamespace(objective=None, constraint=SETS["disc"]), VIEW

    shape = Choice("set $C$", "disc", NAMES)
    y = Point("$y$", (2, 3.5), VIEW)
    z = Point("$z$", (0.3, 1.1), VIEW)

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"shape"})
        return {}

    def _scene(self) -> dict[str, Any]:
        sets = {} if self._is_own else SETS
        outlines = {name: outline(C, self._view) for name, C in sets.items()}
        return super()._scene() | {"outlines": outlines}

    def _compute(self) -> dict[str, Any]:
        project = self._project if self._is_own else SETS[self.shape].project
        p, z = project(self.y), project(self.z)
        out, back = self.y - p, z - p
        inner, cross = out @ back, out[0] * back[1] - out[1] * back[0]
        has_angle = min(np.linalg.norm(out), np.linalg.norm(back)) > 1e-6 * self._scale
        return {
            "projection": p,
            "z": z,
            "inner": inner,
            "degrees": np.degrees(np.arctan2(abs(cross), inner)) if has_angle else None,
        }
