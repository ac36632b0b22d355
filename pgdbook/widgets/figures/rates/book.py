"""The rates on the book's problem, whose x*, L and μ are exact."""

from typing import Any

import numpy as np

from pgdbook.widgets._runs import iterate
from pgdbook.widgets.figures.rates.curves import ITERATIONS, with_bounds
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib.objectives import Quadratic
from pgdlib.sets import Box

_START = (0.6, 0.8, 0.0)


class BookRates(ProblemFigure):
    kappa: Any
    step: Any

    def _scene(self) -> dict[str, Any]:
        window = self._view if "view" in self._arguments else None
        return {"start": _START, "iterations": ITERATIONS, "window": window, "own": None}

    def _compute(self) -> dict[str, Any]:
        mu = 1 / self.kappa
        f, C = Quadratic(np.diag([mu, 1, 1]), [0, 0, 1]), Box([-np.inf, -np.inf, 0], np.inf)
        iterates = iterate(f, C, _START, self.step, ITERATIONS)
        gaps = np.array([f.value(x) for x in iterates])
        return with_bounds(iterates, np.linalg.norm(iterates, axis=1), gaps, self.step, mu, 1.0)
