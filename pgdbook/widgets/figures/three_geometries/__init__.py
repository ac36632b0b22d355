"""One projected, one Frank–Wolfe and one entropic step, on the simplex in three variables."""

from typing import Any

import numpy as np

from pgdbook.widgets._controls import Point, Slider
from pgdbook.widgets._figure import Figure
from pgdlib._numbers import Array, norm
from pgdlib.sets import Simplex

_VIEW = ((-0.06, 1.06), (-0.16, 0.96))
#: Where e₁, e₂ and e₃ are drawn, so that ``x @ _CORNERS`` is the picture of x.
_CORNERS = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
#: Takes a move in the picture to the move in the simplex, whose entries sum to zero.
_LIFT = 2 * (_CORNERS - _CORNERS.mean(axis=0)).T
_LEAST = 0.01  # The relative entropy needs an x with positive entries.
_TIE, _RAYS, _HALVINGS = 1e-9, 180, 40


def _relative_entropy(z: Array, x: Array) -> Array:
    """Of a point, or of each row."""
    return np.sum(z * np.log(np.maximum(z, 1e-300) / x), axis=-1)


def _to_boundary(x: Array) -> Array:
    """Moves from x to the boundary, anticlockwise. Three of them end at the corners."""
    across, up = (_CORNERS - x @ _CORNERS).T
    even = np.pi * ((2 * np.arange(_RAYS) + 1) / _RAYS - 1)
    angles = np.sort(np.concatenate([even, np.arctan2(up, across)]))
    moves = np.column_stack([np.cos(angles), np.sin(angles)]) @ _LIFT
    return moves / np.max(-moves / x, axis=1, keepdims=True)


def _entropy_shares(x: Array, moves: Array, level: Array) -> Array:
    """The share of each move that keeps the relative entropy from x within the level."""
    shares = np.zeros((len(moves), 1))
    for i in range(1, _HALVINGS + 1):
        within = _relative_entropy(x + (shares + 0.5**i) * moves, x) <= level
        shares[within] += 0.5**i
    return shares


class ThreeGeometries(Figure):
    """Three steps from one point of the simplex, with one gradient g of length 1.

    The projected step has size η, and the Frank–Wolfe step has weight η. The entropic step has
    size 3η, with which a short step from the centre agrees with the projected one.

    Parameters
    ----------
    step : float
        The step size η.
    angle : int
        The direction of −g in the picture, in degrees anticlockwise from the right.
    x : pair of floats
        A point of the picture, where the triangle has corners (0, 0), (1, 0) and (1/2, √3/2).
        It is moved to the nearest point whose three entries are at least 0.01.

    Notes
    -----
    ``data`` holds ``x`` and ``g`` in three variables. Each of its ``steps`` has the new ``point``,
    and the boundary of the ``region`` of points that are as near to x, as drawn.
    """

    _title = "A projected, a Frank–Wolfe and an entropic step on a triangle"

    step = Slider("step size $η$", 0.3, 0.05, 1, 0.01)
    angle = Slider("angle of $−g$, in degrees", 45, 0, 360, 5)
    x = Point("position of $x$ in the picture", (0.3, 0.09), _VIEW)

    def _scene(self) -> dict[str, Any]:
        return {"view": _VIEW, "corners": _CORNERS}

    def _twin_scene(self) -> dict[str, Any]:
        return {"lift": _LIFT, "least": _LEAST, "tie": _TIE, "rays": _RAYS, "halvings": _HALVINGS}

    def _compute(self) -> dict[str, Any]:
        asked = np.array([1, 0, 0]) + np.array(self.x) @ _LIFT
        x = _LEAST + Simplex(1 - 3 * _LEAST).project(asked - _LEAST)
        angle, step = np.radians(self.angle), self.step
        g = -np.array([np.cos(angle), np.sin(angle)]) @ _LIFT / 2**0.5

        projected = Simplex().project(x - step * g)
        corner = np.eye(3)[np.argmax(g <= g.min() + _TIE)]
        entropic = x * np.exp(-3 * step * g)
        entropic /= entropic.sum()

        moves = _to_boundary(x)
        lengths = np.linalg.norm(moves, axis=1, keepdims=True)
        ball = x + np.minimum(1, norm(projected - x) / lengths) * moves
        oval = x + _entropy_shares(x, moves, _relative_entropy(entropic, x)) * moves
        steps = [(projected, ball), (x + step * (corner - x), x + step * (np.eye(3) - x))]
        return {
            "x": x,
            "g": g,
            "corner": corner,
            "steps": [
                {"point": point, "region": region @ _CORNERS}
                for point, region in [*steps, (entropic, oval)]
            ],
        }
