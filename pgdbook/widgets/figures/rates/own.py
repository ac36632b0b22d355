"""The rates on a reader's problem, whose x* is computed and whose L may be an estimate."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Control, Point
from pgdbook.widgets._runs import iterate
from pgdbook.widgets._scenery import projection
from pgdbook.widgets.figures.rates.curves import ITERATIONS, with_bounds
from pgdbook.widgets.own_problem.gap import GapFigure
from pgdlib._numbers import norm

#: Where a start may be put, as shares of the view's sides.
_PLACES = np.array([[0.8, 0.85], [0.2, 0.85], [0.2, 0.15], [0.8, 0.15]])


class OwnRates(GapFigure):
    start: Any
    step: Any

    def _own_controls(self) -> Mapping[str, Control]:
        self._hidden = frozenset({"kappa"})
        low, high = np.transpose(self._view)
        places = low + _PLACES * (high - low)
        start = places[0]
        if self._by_cuts is not None:  # Avoid a start that the projection takes to x*.
            project, x_star = projection(self._constraint), self._by_cuts
            start = max(places, key=lambda y: norm(project(y) - x_star))
        return {"start": Point("start", start, self._view)}

    def _scene(self) -> dict[str, Any]:
        estimated = not getattr(self._objective, "L", None)
        own = super()._scene() | {"x_star": self._minimum[0], "L": self._L, "estimated": estimated}
        return {"iterations": ITERATIONS, "own": own}

    def _compute(self) -> dict[str, Any]:
        mu, L = min(self._mu, self._L), self._L
        iterates = iterate(self._objective, self._constraint, self.start, self.step / L, ITERATIONS)
        distances = np.linalg.norm(iterates - self._minimum[0], axis=1)
        return with_bounds(iterates, distances, self._gaps(iterates), self.step, mu, L)
