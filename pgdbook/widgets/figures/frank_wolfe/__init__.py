"""The Frank–Wolfe method in the plane: its zigzag, its certificate and its bound."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Control, Player, Point
from pgdbook.widgets._runs import iterate
from pgdbook.widgets._scenery import projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array, norm
from pgdlib.objectives import Quadratic
from pgdlib.sets import Box

_STEPS, _CENTRE, _VIEW = 40, (-0.2, 1.5), ((-1.7, 1.7), (-1.3, 1.9))
_SQUARE, _SQUARED_DIAMETER = Box(-1, 1), 8
#: L = 1 and μ = 1/4. The tilt leads an early step to a wrong corner, so that the zigzag shows.
_Q = np.array([[5, 3], [3, 5]]) / 8
_SOLVING_STEPS = 130  # Projected steps, each of which leaves 3/4 of the distance to x*.
_TIE = 1e-12  # An entry of g this small is zero but for rounding, which must not choose the corner.
_FAR = 1e7  # In widths of the view.


def _bowl(centre: tuple[float, ...]) -> Quadratic:
    """(x − centre)ᵀQ(x − centre)/2."""
    c = np.array(centre)
    return Quadratic(_Q, -_Q @ c, c @ _Q @ c / 2)


class FrankWolfe(ProblemFigure):
    """Forty steps with weights 2/(k + 2), on a quadratic over a square or on your own problem.

    Parameters
    ----------
    objective : optional
        Anything with ``value(x)`` and ``gradient(x)`` for x of shape (2,).
    constraint : optional
        Anything with ``project(y)``. Its oracle is the projection of a distant point in the
        direction of −∇f. The run ends if the set has no end in that direction.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw.
    k : int
        The step on show.
    centre : pair of floats
        The minimiser of the book's f without the constraint. Your own problem does not use it.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the ``iterates``, the oracle's ``answers``, the ``certificates`` W(x_k) and the
    ``gaps``, which are None if no minimiser was found. The ``bound`` 2LD²/(k + 2) starts at k = 1,
    and is None for your own problem.
    """

    _title = "The Frank–Wolfe method, with its certificate"
    _book, _book_view = SimpleNamespace(objective=_bowl(_CENTRE), constraint=_SQUARE), _VIEW

    k = Player("$k$", 8, _STEPS, seconds=0.7)
    centre = Point("centre of $f$", _CENTRE, _VIEW)
    start = Point("start", (0.5, -0.7), _VIEW)

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"centre"})
        return {}

    def _scene(self) -> dict[str, Any]:
        scene = super()._scene() | {"own": self._is_own, "Q": _Q}
        return scene if self._is_own else scene | {"contours": []}  # They move with the centre.

    def _twin_scene(self) -> dict[str, Any]:
        return {
            "steps": _STEPS,
            "solving_steps": _SOLVING_STEPS,
            "tie": _TIE,
            "squared_diameter": _SQUARED_DIAMETER,
        }

    def _oracle(self, x: Array, g: Array) -> Array:
        """A point of the set that minimises ⟨g, z⟩, or NaNs if there is none."""
        if not self._is_own:
            return np.where(g > _TIE, -1.0, 1.0)
        if not g.any():
            return x
        reach = _FAR * np.ptp(self._view, axis=1).max()
        if np.isfinite(g).all():
            project = projection(self._constraint)
            s = project(x - reach * (g / norm(g)))
            if norm(s - x) < reach / 1e3:
                return s
        return np.full(2, np.nan)

    def _compute(self) -> dict[str, Any]:
        f, x_star, f_star = self._objective, self._x_star, self._f_star
        if not self._is_own:
            f = _bowl(self.centre)
            x_star = iterate(f, _SQUARE, self.centre, 1.0, _SOLVING_STEPS)[-1]
            f_star = f.value(x_star)
        x, rows = projection(self._constraint)(np.array(self.start)), []
        for k in range(_STEPS + 1):
            g = np.asarray(f.gradient(x.copy()), dtype=float)
            s = self._oracle(x, g)
            rows.append((x, s, g @ (x - s), float(f.value(x.copy()))))
            if np.isnan(s).any():
                break
            x = x + 2 / (k + 2) * (s - x)
        iterates, answers, certificates, values = map(np.array, zip(*rows, strict=True))
        return {
            "iterates": iterates,
            "answers": answers,
            "certificates": certificates,
            "gaps": None if f_star is None else values - f_star,
            "bound": None if self._is_own else 2 * _SQUARED_DIAMETER / np.arange(3, _STEPS + 3),
            "x_star": x_star,
            "last": len(rows) - 1,
        }
