"""Backtracking, trial by trial, along the projection arc."""

from typing import Any

import numpy as np

from pgdlib import problems, steps
from pgdlib.methods import projected_gradient
from pgdlib.widgets._controls import Player, Point, Slider
from pgdlib.widgets._figure import Figure
from pgdlib.widgets._scenery import quadratic_scene

# On the running example itself every step over 1/L fails, and nearly all of them at one corner.
_PROBLEM, _VIEW = problems.ill_conditioned(2), problems.STANDARD_VIEW
_ARC = np.geomspace(0.08, 20, 90)


class Backtracking(Figure):
    """One backtracking search, for a quadratic with L = 1 on the running example's set.

    Parameters
    ----------
    trial : int
        The number of times that the step has shrunk. The figure stops at the accepted trial.
    initial, shrink : float
        The first trial η₀ and the factor β.
    x : pair of floats
        The point that the step leaves. It is projected onto the set first.
    """

    _title = "Backtracking along the projection arc"

    trial = Player("shrinks", 30, 30, seconds=0.9)
    initial = Slider(
        "first trial $η_0$", 3.0, values=[0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16]
    )
    shrink = Slider("factor $β$", 0.7, 0.1, 0.9, 0.05)
    x = Point("$x$", (0.5, 0.5), _VIEW)

    def _scene(self) -> dict[str, Any]:
        return quadratic_scene(_PROBLEM, _VIEW) | {"arc_steps": _ARC}

    def _compute(self) -> dict[str, Any]:
        f, C = _PROBLEM.objective, _PROBLEM.constraint
        x = C.project(self.x)
        value, gradient = f.value(x), f.gradient(x)

        def attempt(step: float) -> dict[str, Any]:
            target = x - step * gradient
            point = C.project(target)
            model = value + gradient @ (point - x) + (point - x) @ (point - x) / (2 * step)
            return {
                "step": step,
                "target": target,
                "point": point,
                "value": f.value(point),
                "model": model,
            }

        search = steps.Backtracking(self.initial, self.shrink)
        run = projected_gradient(f, C, x, step=search, tol=0, max_iter=1)
        # At the solution the run takes no step, and any trial would pass.
        accepted = run.steps[0] if run.nit else self.initial
        last = round(np.log(accepted / self.initial) / np.log(self.shrink))
        return {
            "x": x,
            "trials": [attempt(self.initial * self.shrink**j) for j in range(last + 1)],
            "arc": [attempt(step) for step in _ARC],
            "last": last,
        }
