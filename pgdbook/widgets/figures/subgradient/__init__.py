"""The projected subgradient method: its last, best and averaged points against RB/√K."""

import functools
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Point, Slider
from pgdbook.widgets._scenery import contours, outline, projection
from pgdbook.widgets.own_problem.gap import GapFigure
from pgdlib import bounds
from pgdlib._numbers import Array, norm
from pgdlib.methods import projected_subgradient
from pgdlib.objectives import Objective
from pgdlib.sets import ParabolaAndLine

_CENTRE, _WEIGHTS = np.array([2, 0.25]), np.array([1, 3])
_KINKED = Objective(
    lambda x: abs(x - _CENTRE) @ _WEIGHTS, lambda x: _WEIGHTS * np.sign(x - _CENTRE)
)
_VIEW = ((-2.2, 1.6), (-0.5, 4.2))
_HORIZONS = [4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 64]  # A drag reruns them all.

#: The iterates x₀ … x_K, the last, best and averaged points, their gaps, and the step size.
_Run = tuple[Array, Array, Array, float]


class Subgradient(GapFigure):
    """K steps of the projected subgradient method, with η = R/(B√K).

    Parameters
    ----------
    objective : optional
        A convex function of x of shape (2,), whose ``gradient(x)`` returns any subgradient. Its B
        is the largest norm found on a grid over the part of the set in view. The default is
        ``|x₁ − 2| + 3|x₂ − 1/4|``.
    constraint : optional
        Anything with ``project(y)``. The default is the running example's set.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw. By default it is chosen to show the set and the minimiser.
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
    _book = SimpleNamespace(
        objective=_KINKED, constraint=ParabolaAndLine(), x_star=np.array([0.5, 0.25]), f_star=1.5
    )
    _book_view = _VIEW

    K = Slider("number of steps $K$", 40, values=_HORIZONS)
    start = Point("start", (-1, 2), _VIEW)

    @functools.cached_property
    def _B(self) -> float:
        if self._objective is _KINKED:
            return norm(_WEIGHTS)
        (left, right), (bottom, top) = self._view
        project, norms = projection(self._constraint), []
        for y in np.mgrid[left:right:15j, bottom:top:15j].reshape(2, -1).T:
            with suppress(Exception):  # A run that goes there will show the exception.
                norms.append(norm(np.asarray(self._objective.gradient(project(y)), dtype=float)))
        return max((size for size in norms if 0 < size < np.inf), default=1.0)

    @functools.cached_property
    def _run(self) -> Any:
        """``_new_run``, remembering the runs from one start so that moving K repeats none."""
        return functools.lru_cache(maxsize=2 * len(_HORIZONS))(self._new_run)

    def _new_run(self, start: tuple[float, ...], K: int) -> _Run:
        f, C = self._objective, self._constraint
        x0 = projection(C)(np.array(start))
        R = norm(x0 - self._minimum[0])
        if R < 1e-12:  # The start is the minimiser, up to the rounding of its projection.
            return np.tile(x0, (K + 1, 1)), np.tile(x0, (3, 1)), np.zeros(3), 0.0
        step = R / (self._B * K**0.5)
        run = projected_subgradient(f, C, x0, step=step, max_iter=K, keep_iterates=True)
        assert run.iterates is not None
        iterates = np.pad(run.iterates, [(0, K - run.nit), (0, 0)], mode="edge")
        best = iterates[np.argmin(run.values[:K])]  # The theorem's best leaves out x_K.
        answers = np.array([iterates[K], best, iterates[:K].mean(axis=0)])
        return iterates, answers, self._gaps(answers), step

    def _scene(self) -> dict[str, Any]:
        # The book's sublevel sets are diamonds, so their corners give them exactly.
        corners = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]) / _WEIGHTS
        diamonds = [[_CENTRE + 1.5 * level * corners] for level in range(1, 11)]
        return {
            "view": self._view,
            "contours": contours(self._objective, self._view) if self._is_own else diamonds,
            "outline": outline(self._constraint, self._view),
            "x_star": self._minimum[0],
            "horizons": _HORIZONS,
            "estimated_B": None if self._objective is _KINKED else self._B,
        }

    def _twin_scene(self) -> dict[str, Any]:
        return {"centre": _CENTRE, "weights": _WEIGHTS, "f_star": self._f_star}

    def _compute(self) -> dict[str, Any]:
        iterates, answers, answer_gaps, step = self._run(self.start, self.K)
        R = norm(iterates[0] - self._minimum[0])
        return {
            "iterates": iterates.copy(),
            "gaps": self._gaps(iterates),
            "answers": answers.copy(),
            "answer_gaps": answer_gaps.copy(),
            "step": step,
            "bound": bounds.lipschitz(self.K, R=R, B=self._B),
            "sweep": np.array([self._run(self.start, K)[2] for K in _HORIZONS]),
            "sweep_bounds": bounds.lipschitz(_HORIZONS, R=R, B=self._B),
        }
