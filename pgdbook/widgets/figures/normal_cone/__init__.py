"""The negative gradient and the normal cone."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Point
from pgdbook.widgets.figures._shared.corners import CATCH, CORNERS, settle
from pgdbook.widgets.own_problem.scaled import ScaledFigure
from pgdlib import problems
from pgdlib._numbers import Array

_PROBLEM, _VIEW = problems.running_example(), ((-3.2, 3.0), (-1.0, 5.2))
_COMPASS = np.array([(np.cos(t), np.sin(t)) for t in np.arange(24) * np.pi / 12])
#: Directions that differ by less than this many radians count as one.
_ANGLE = 2e-3


def _normals(x: Array) -> list[Array]:
    """The unit outward normals of the constraints that are active at x, in anticlockwise order."""
    u, v = x
    constraints = [(u * u - v, np.array([2 * u, -1])), (u + v - 2, np.ones(2))]
    active = [normal / np.linalg.norm(normal) for slack, normal in constraints if slack > -1e-9]
    return active if u > 0 else active[::-1]


def _nearest_in_cone(v: Array, normals: list[Array]) -> Array:
    """The projection of v onto the cone that the normals generate."""
    if len(normals) == 2 and np.all(np.linalg.solve(np.transpose(normals), v) >= 0):
        return v
    edge = max(normals, key=lambda normal: float(normal @ v), default=np.zeros(2))
    return max(float(edge @ v), 0) * edge


def _measured_cone(onto_cone: Callable[[Array], Array]) -> tuple[str, list[Array]]:
    """The shape of a convex cone and its edges, anticlockwise, from the projection onto it.

    A direction just outside the cone projects onto an edge, so a few directions find the edges.
    """
    found = [v / length for v in map(onto_cone, _COMPASS) if (length := np.linalg.norm(v)) > 0.5]
    if not found:
        return "origin", []
    found.sort(key=lambda v: np.arctan2(v[1], v[0]))
    angles = np.array([np.arctan2(v[1], v[0]) for v in found])
    empty = np.diff(angles, append=angles[0] + 2 * np.pi)
    widest = int(empty.argmax())
    first, last = found[(widest + 1) % len(found)], found[widest]
    if empty[widest] > 2 * np.pi - _ANGLE:
        return "ray", [first]
    if empty[widest] < np.pi - _ANGLE:
        return "plane", []
    return "line" if np.sum(empty > np.pi - _ANGLE) == 2 else "wedge", [first, last]


class NormalCone(ScaledFigure):
    """The vector −∇f(x) and the normal cone N(x), by default on the running example.

    Parameters
    ----------
    objective, constraint, view : optional
        Your own f, set and part of the plane, as for ``RunningExample``.
    x : pair of floats
        The point. It is projected onto the set, and moves to a corner if it is then within 0.065.
        In your own problem it moves to the minimiser instead.
    """

    _title = "The negative gradient and the normal cone"
    _book, _book_view = _PROBLEM, _VIEW

    x = Point("$x$", (1, 1), _VIEW)

    def _scene(self) -> dict[str, Any]:
        if self._is_own:
            return super()._scene() | {"corners": [], "fans": [], "feet": [], "rays": []}
        curve = [(t, t * t) for t in (-1.88, -1.74, -1.6, -1.44, -1.26, -1.06, -0.83)]
        curve += [(t, t * t) for t in (-0.55, -0.2, 0.2, 0.55, 0.8)]
        line = [(t, 2 - t) for t in np.linspace(-2, 1, 10)[1:-1]]
        return super()._scene() | {
            "corners": CORNERS,
            "catch": CATCH,
            "fans": [_normals(corner) for corner in CORNERS],
            "feet": curve + line,
            "rays": [_normals(foot)[0] for foot in np.array(curve + line)],
        }

    def _compute(self) -> dict[str, Any]:
        data = self._measure() if self._is_own else self._derive()
        # Programs may read these two numbers by either name.
        return data | {"resisted": data["normal_part"], "gap": data["distance"]}

    def _derive(self) -> dict[str, Any]:
        """The cone of the running example, from the gradients of its constraints."""
        x = settle(self.x)
        downhill, normals = -_PROBLEM.objective.gradient(x), _normals(x)
        normal_part = _nearest_in_cone(downhill, normals)
        return {
            "x": x,
            "value": _PROBLEM.objective.value(x),
            "downhill": downhill,
            "shape": ("origin", "ray", "wedge")[len(normals)],
            "normals": normals,
            "normal_part": normal_part,
            "distance": np.linalg.norm(downhill - normal_part),
        }

    def _measure(self) -> dict[str, Any]:
        """The same numbers for a set of which only the projection is known."""
        x, short = self._project(self.x), 1e-5 * self._scale
        if self._x_star is not None and np.linalg.norm(x - self._x_star) < CATCH * self._scale:
            x = self._x_star

        def onto_cone(v: Array) -> Array:
            """A very short step keeps the tangent part of v, and the rest is its normal part."""
            return v - (self._project(x + short * v) - x) / short

        value, gradient = self._first_order(x)
        length = float(np.linalg.norm(gradient))
        if x is self._x_star and length < 1e-6 * self._L * self._scale:
            length = 0.0  # What is left is the solver's error, and has no direction.
        downhill = -gradient if length else np.zeros(2)
        normal_part = length * onto_cone(downhill / length) if length else downhill
        if np.linalg.norm(downhill - normal_part) < 1e-4 * length:
            normal_part = downhill
        elif np.linalg.norm(normal_part) < 1e-4 * length:
            normal_part = np.zeros(2)
        shape, normals = _measured_cone(onto_cone)
        return {
            "x": x,
            "value": value,
            "downhill": downhill,
            "shape": shape,
            "normals": normals,
            "normal_part": normal_part,
            "distance": np.linalg.norm(downhill - normal_part),
        }
