"""The projection onto an ℓ1 ball, beside soft thresholding."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Control, Point, Slider
from pgdbook.widgets._scenery import projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib import L1Ball, L1Norm, soft_threshold, thresholds

_VIEW, _RADIUS = ((-3, 3), (-3, 3)), 1.2


class SoftThreshold(ProblemFigure):
    """The projection of ``y`` onto an ℓ1 ball or your own set, beside its soft thresholding.

    Parameters
    ----------
    objective : optional
        Anything with ``value(x)`` and ``gradient(x)``. Its contours are drawn in both pictures.
    constraint : optional
        Anything with ``project(y)``. It is drawn in place of the ℓ1 ball.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw.
    radius : float
        The radius of the ℓ1 ball.
    weight : float
        The λ of the penalty λ‖x‖₁. The step size is η = 1, so this is also the threshold.
    y : pair of floats
        The point to which both operators are applied.

    Notes
    -----
    ``data["constraint"]`` and ``data["penalty"]`` each hold an ``answer``, its threshold ``tau``
    and its ℓ1 ``norm``. ``data["wall"]`` and ``data["price"]`` are other names for the same two.
    """

    _title = "Projection onto an ℓ1 ball, beside soft thresholding"
    _book, _book_view = SimpleNamespace(objective=None, constraint=L1Ball(_RADIUS)), _VIEW

    radius = Slider("radius $r$", _RADIUS, 0.1, 2.5, 0.05)
    weight = Slider("weight $λ$", 0.5, 0, 3, 0.05)
    y = Point("$y$", (2, 1.4), _VIEW)

    @property
    def _own_set(self) -> bool:
        return self._constraint is not self._book.constraint

    def _own_controls(self) -> dict[str, Control]:
        """The weight's slider reaches far enough to send the points in view to zero."""
        self._hidden = frozenset({"radius"} if self._own_set else ())
        unit = float(f"{np.abs(self._view).max() / 60:.2g}")
        default, high = (float(f"{stops * unit:.6g}") for stops in (10, 63))
        weight = Slider("weight $λ$", default, 0, high, unit)
        weight.also_allowed = [(0, 3)]
        return {"weight": weight}

    def _compute(self) -> dict[str, Any]:
        y, sizes = np.array(self.y), np.abs(self.y)
        nearest = projection(self._constraint if self._own_set else L1Ball(self.radius))(y)
        prox = L1Norm(self.weight).prox(y, 1)
        tau = None if self._own_set else max(thresholds.by_sorting(sizes, self.radius), 0.0)
        constraint = {"answer": nearest, "tau": tau, "norm": np.abs(nearest).sum()}
        penalty = {"answer": prox, "tau": self.weight, "norm": np.abs(prox).sum()}
        return {
            "constraint": constraint,
            "penalty": penalty,
            "wall": constraint,
            "price": penalty,
            # As τ grows, the thresholded point turns only where a coordinate reaches zero.
            "track": [soft_threshold(self.y, tau) for tau in [0, *sorted(sizes)]],
        }
