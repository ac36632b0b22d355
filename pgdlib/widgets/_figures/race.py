"""Plain, accelerated and restarted projected gradient descent, racing along a narrow valley."""

import math
from typing import Any

import numpy as np

from pgdlib import bounds, problems
from pgdlib._numbers import Array, norm
from pgdlib.methods import accelerated_projected_gradient
from pgdlib.widgets._controls import Player, Point, Slider
from pgdlib.widgets._figure import Figure
from pgdlib.widgets._runs import iterate
from pgdlib.widgets._scenery import outline

_STEPS, _NEAR = 120, 0.05
_VIEW = ((-2.2, 1.3), (-0.2, 4.2))
_KAPPAS = [5.0, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120, 160, 200, 240, 320, 400]


def _accelerated(problem: problems.Problem, start: Array, restart: bool) -> Array:
    result = accelerated_projected_gradient(
        problem.objective,
        problem.constraint,
        start,
        momentum="fista",
        restart=restart,
        tol=0,
        max_iter=_STEPS,
        keep_iterates=True,
    )
    assert result.iterates is not None
    return np.pad(result.iterates, [(0, _STEPS - result.nit), (0, 0)], mode="edge")


def _steps_to_go(distance: float, kappa: float) -> int:
    """The plain steps still needed on the edge, where each multiplies the distance by 1 − 1/κ."""
    return math.ceil(math.log(_NEAR / distance, 1 - 1 / kappa))


class Race(Figure):
    """Three methods with η = 1/L on ``problems.ill_conditioned(kappa)``.

    The accelerated and the restarted method use FISTA's momentum, so none of the three knows μ.

    Parameters
    ----------
    k : int
        The step on show.
    kappa : float
        The condition number κ = L/μ.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data["runs"]`` holds each method's ``iterates``, ``gaps`` and ``distances``, and its
    ``arrival``, the first k with ‖x_k − x*‖ ≤ 0.05. ``data["bound"]`` is 2LR²/(k + 1)², which is
    proved for the accelerated method without restarts.
    """

    _title = "A race between the plain, accelerated and restarted methods"

    k = Player("$k$", 50, _STEPS, seconds=0.07)
    kappa = Slider("condition number $κ$", 100.0, values=_KAPPAS)
    start = Point("start", (-1.5, 2.25), _VIEW)

    def _scene(self) -> dict[str, Any]:
        problem = problems.ill_conditioned(1)
        return {
            "view": _VIEW,
            "outline": outline(problem.constraint, _VIEW),
            "centre": -problem.objective.c,  # With κ = 1, Q is the identity.
            "x_star": problem.x_star,
            "f_star": problem.f_star,
            "steps": _STEPS,
            "near": _NEAR,
        }

    def _compute(self) -> dict[str, Any]:
        problem = problems.ill_conditioned(self.kappa)
        f, x0 = problem.objective, problem.constraint.project(self.start)
        paths = {
            "plain": iterate(f, problem.constraint, x0, 1.0, _STEPS),
            "accelerated": _accelerated(problem, x0, restart=False),
            "restarted": _accelerated(problem, x0, restart=True),
        }
        runs = {}
        for name, iterates in paths.items():
            distances = np.linalg.norm(iterates - problem.x_star, axis=1)
            arrival = next((k for k, d in enumerate(distances) if d <= _NEAR), None)
            if arrival is None and name == "plain":
                arrival = _STEPS + _steps_to_go(distances[-1], self.kappa)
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
            "bound": bounds.accelerated(np.arange(_STEPS + 1), R=R, L=1),
        }
