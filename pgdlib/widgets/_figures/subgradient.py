"""The projected subgradient method: its last, best and averaged points against RB/√K."""

import functools
from typing import Any

import numpy as np

from pgdlib import bounds
from pgdlib._numbers import Array, norm
from pgdlib.methods import projected_subgradient
from pgdlib.objectives import Objective
from pgdlib.sets import ParabolaAndLine
from pgdlib.widgets._controls import Point, Slider
from pgdlib.widgets._figure import Figure
from pgdlib.widgets._scenery import outline

_CENTRE, _WEIGHTS, _X_STAR = np.array([2, 0.25]), np.array([1, 3]), np.array([0.5, 0.25])
_SET, _F_STAR, _B = ParabolaAndLine(), 1.5, norm(_WEIGHTS)
_VIEW = ((-2.2, 1.6), (-0.5, 4.2))
_HORIZONS = [4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 64]  # A drag reruns them all.


def _value(points: Array) -> Array:
    """The objective at a point, or at each row."""
    return abs(points - _CENTRE) @ _WEIGHTS


_KINKED = Objective(_value, lambda x: _WEIGHTS * np.sign(x - _CENTRE))


@functools.lru_cache(maxsize=2 * len(_HORIZONS))
def _run(start: tuple[float, ...], K: int) -> tuple[Array, Array, float]:
    """The iterates x₀ … x_K; the last, the best and the averaged point; and the step."""
    x0 = _SET.project(start)
    step = norm(x0 - _X_STAR) / (_B * K**0.5)
    if step < 1e-12:  # The start is the solution, up to the rounding of its projection.
        return np.tile(x0, (K + 1, 1)), np.tile(x0, (3, 1)), 0.0
    run = projected_subgradient(_KINKED, _SET, x0, step=step, max_iter=K, keep_iterates=True)
    assert run.iterates is not None
    iterates = np.pad(run.iterates, [(0, K - run.nit), (0, 0)], mode="edge")
    best = iterates[np.argmin(run.values[:K])]  # The theorem's best leaves out x_K.
    return iterates, np.array([run.x, best, run.x_average]), step


def _gaps(points: Array) -> Array:
    return _value(points) - _F_STAR


class Subgradient(Figure):
    """K steps of η = R/(B√K) on ``|u − 2| + 3|v − 1/4|``, over the running example's set.

    Parameters
    ----------
    K : int
        The number of steps.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the run's ``iterates`` and ``gaps``. Its ``answers`` are the last point x_K, and
    the best and the average of x₀ … x_{K−1}. Each row of ``sweep`` has those three gaps for one
    stop of the slider, from a run of its own.
    """

    _title = "The projected subgradient method against its bound"

    K = Slider("horizon $K$", 40, values=_HORIZONS)
    start = Point("start", (-1, 2), _VIEW)

    def _scene(self) -> dict[str, Any]:
        # The sublevel sets are diamonds, so their corners give them exactly.
        corners = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]) / _WEIGHTS
        return {
            "view": _VIEW,
            "contours": [[_CENTRE + level * corners] for level in _F_STAR * np.arange(1, 11)],
            "outline": outline(_SET, _VIEW),
            "x_star": _X_STAR,
            "horizons": _HORIZONS,
        }

    def _twin_scene(self) -> dict[str, Any]:
        return {"centre": _CENTRE, "weights": _WEIGHTS, "f_star": _F_STAR}

    def _compute(self) -> dict[str, Any]:
        iterates, answers, step = _run(self.start, self.K)
        R = norm(iterates[0] - _X_STAR)
        return {
            "iterates": iterates.copy(),
            "gaps": _gaps(iterates),
            "answers": answers.copy(),
            "answer_gaps": _gaps(answers),
            "step": step,
            "bound": bounds.lipschitz(self.K, R=R, B=_B),
            "sweep": np.array([_gaps(_run(self.start, K)[1]) for K in _HORIZONS]),
            "sweep_bounds": bounds.lipschitz(_HORIZONS, R=R, B=_B),
        }
