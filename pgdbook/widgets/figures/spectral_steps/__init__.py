"""The spectral projected gradient method, with a memory that the reader chooses."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Player, Point, Slider
from pgdbook.widgets._runs import iterate
from pgdbook.widgets._scenery import coefficients, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array, norm
from pgdlib.objectives import Quadratic
from pgdlib.sets import Box

_STEPS, _MOST_HALVINGS = 40, 80
#: The test's c, the share of its first length at which G ends a run, and the limit on ηL and 1/ηL.
_C, _TOLERANCE, _LIMIT = 1e-4, 1e-4, 1e6
_VIEW, _BOUNDS = ((-3.4, 1.4), (-1.9, 1.4)), ((-3.0, -1.0), (1.0, 1.0))
_AXES = np.array([[0.96, -0.28], [0.28, 0.96]])
_Q = _AXES @ np.diag([0.02, 1]) @ _AXES.T


class SpectralSteps(ProblemFigure):
    """The spectral method with the long Barzilai–Borwein step size, beside steps of 1/L.

    Its first step size is 1/(2L): on a quadratic in the plane, 1/L would remove one of the two
    eigenvectors from the error at once. It ends when ‖G‖ has fallen by a factor of 10,000.

    Parameters
    ----------
    objective, constraint, view : optional
        Your own problem in the plane, as for ``RunningExample``.
    k : int
        The step on show.
    memory : int
        The number M of values that the line search remembers.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the ``iterates``, their ``values``, the ``levels`` F_k, each step's number of
    ``halvings``, whether the run ``finished``, and the ``plain`` run with its ``plain_values``.
    """

    _title = "Spectral step sizes with a nonmonotone line search"
    _book = SimpleNamespace(
        objective=Quadratic(_Q, [0, 0]), constraint=Box(*_BOUNDS), x_star=np.zeros(2), f_star=0.0
    )
    _book_view = _VIEW

    k = Player("$k$", _STEPS, _STEPS, seconds=0.5)
    memory = Slider("memory $M$", 10, 1, 10)
    start = Point("start", (-2.5, -0.4), _VIEW)

    def _scene(self) -> dict[str, Any]:
        return super()._scene() | {"steps": _STEPS}

    def _twin_scene(self) -> dict[str, Any]:
        return {
            "objective": coefficients(self._objective),
            "bounds": _BOUNDS,
            "L": self._L,
            "c": _C,
            "tolerance": _TOLERANCE,
            "limit": _LIMIT,
        }

    def _value(self, x: Array) -> float:
        return float(self._objective.value(x.copy()))

    def _gradient(self, x: Array) -> Array:
        return np.array(self._objective.gradient(x.copy()), dtype=float)

    def _search(self, x: Array, d: Array, slope: float, level: float) -> int | None:
        """The number of halvings after which the test passes, if it ever does."""
        for count in range(_MOST_HALVINGS):
            if self._value(x + d / 2**count) <= level + _C * slope / 2**count:
                return count
        return None

    def _compute(self) -> dict[str, Any]:
        project, unit = projection(self._constraint), 1 / self._L
        x = project(np.array(self.start))
        gradient, step = self._gradient(x), unit / 2
        iterates, values, levels = [x], [self._value(x)], [self._value(x)]
        halvings: list[int] = []
        enough, finished = None, False
        while np.all(np.isfinite(gradient)):
            move = norm(project(x - unit * gradient) - x)
            enough = _TOLERANCE * move if enough is None else enough
            if (finished := bool(move <= enough)) or len(halvings) == _STEPS:
                break
            d = project(x - step * gradient) - x
            if (count := self._search(x, d, float(gradient @ d), levels[-1])) is None:
                break
            dx = d / 2**count
            x, previous = x + dx, gradient
            gradient = self._gradient(x)
            inner = dx @ (gradient - previous)
            step = np.clip(dx @ dx / inner if inner > 0 else np.inf, unit / _LIMIT, unit * _LIMIT)
            iterates.append(x)
            values.append(self._value(x))
            levels.append(max(values[-self.memory :]))
            halvings.append(count)
        plain = iterate(self._objective, self._constraint, self.start, unit, _STEPS)
        return {
            "iterates": np.array(iterates),
            "values": values,
            "levels": levels,
            "halvings": halvings,
            "finished": finished,
            "plain": plain,
            "plain_values": [self._value(x) for x in plain],
            "last": len(halvings),
        }
