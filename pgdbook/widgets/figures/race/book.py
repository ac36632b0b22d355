"""The book's race: three methods with steps of 1/L, along a narrow valley."""

import math
from typing import Any

import numpy as np

from pgdbook.widgets._runs import iterate
from pgdbook.widgets._scenery import View, outline
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib import bounds, problems
from pgdlib._numbers import Array, norm
from pgdlib.methods import accelerated_projected_gradient

STEPS, _NEAR = 120, 0.05


def valley_scene(constraint: Any, view: View) -> dict[str, Any]:
    """The valley's contours change with κ, so the view draws them, round the ``centre``."""
    centre = -problems.ill_conditioned(1).objective.c  # With κ = 1, Q is the identity.
    return {"view": view, "outline": outline(constraint, view), "centre": centre}


def _accelerated(problem: problems.Problem, start: Array, restart: bool) -> Array:
    result = accelerated_projected_gradient(
        problem.objective,
        problem.constraint,
        start,
        momentum="fista",
        restart=restart,
        tol=0,
        max_iter=STEPS,
        keep_iterates=True,
    )
    assert result.iterates is not None
    return np.pad(result.iterates, [(0, STEPS - result.nit), (0, 0)], mode="edge")


def _steps_to_go(distance: float, kappa: float) -> int:
    """The plain steps still needed on the edge, where each multiplies the distance by 1 − 1/κ."""
    return math.ceil(math.log(_NEAR / distance, 1 - 1 / kappa))


class BookRace(ProblemFigure):
    kappa: Any
    start: Any

    def _scene(self) -> dict[str, Any]:
        known = {"x_star": self._x_star, "f_star": self._f_star, "steps": STEPS, "near": _NEAR}
        return valley_scene(self._constraint, self._view) | known | {"own": False}

    def _compute(self) -> dict[str, Any]:
        problem = problems.ill_conditioned(self.kappa)
        f, x0 = problem.objective, problem.constraint.project(self.start)
        paths = {
            "plain": iterate(f, problem.constraint, x0, 1.0, STEPS),
            "accelerated": _accelerated(problem, x0, restart=False),
            "restarted": _accelerated(problem, x0, restart=True),
        }
        runs = {}
        for name, iterates in paths.items():
            distances = np.linalg.norm(iterates - problem.x_star, axis=1)
            arrival = next((k for k, d in enumerate(distances) if d <= _NEAR), None)
            if arrival is None and name == "plain":
                arrival = STEPS + _steps_to_go(distances[-1], self.kappa)
            # f.value on all rows at once: a call for each would slow a drag.
            values = np.sum((iterates @ f.Q / 2 + f.c) * iterates, axis=1) + f.constant
            runs[name] = {
                "iterates": iterates,
                "gaps": values - problem.f_star,
                "distances": distances,
                "arrival": arrival,
            }
        R = norm(x0 - problem.x_star)
        return {
            "runs": runs,
            "Q": f.Q,
            "bound": bounds.accelerated(np.arange(STEPS + 1), R=R, L=1),
        }
