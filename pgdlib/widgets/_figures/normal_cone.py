"""The downhill direction against the normal cone."""

from typing import Any

import numpy as np

from pgdlib import problems
from pgdlib._numbers import Array
from pgdlib.widgets._controls import Point
from pgdlib.widgets._figure import Figure
from pgdlib.widgets._figures._corners import CATCH, CORNERS, settle
from pgdlib.widgets._scenery import quadratic_scene

_PROBLEM, _VIEW = problems.running_example(), ((-3.2, 3.0), (-1.0, 5.2))


def _normals(x: Array) -> list[Array]:
    """The unit outward normals of the constraints that are active at x, in anticlockwise order."""
    u, v = x
    walls = [(u * u - v, np.array([2 * u, -1])), (u + v - 2, np.ones(2))]
    active = [normal / np.linalg.norm(normal) for slack, normal in walls if slack > -1e-9]
    return active if u > 0 else active[::-1]


def _nearest_in_cone(v: Array, normals: list[Array]) -> Array:
    """The projection of v onto the cone that the normals generate."""
    if len(normals) == 2 and np.all(np.linalg.solve(np.transpose(normals), v) >= 0):
        return v
    edge = max(normals, key=lambda normal: float(normal @ v), default=np.zeros(2))
    return max(float(edge @ v), 0) * edge


class NormalCone(Figure):
    """The vector −∇f(x) and the normal cone N(x), on the running example.

    Parameters
    ----------
    x : pair of floats
        The point. It is projected onto the set, and moves to a corner if it is then within 0.065.
    """

    _title = "The downhill direction against the normal cone"

    x = Point("$x$", (1, 1), _VIEW)

    def _scene(self) -> dict[str, Any]:
        curve = [(t, t * t) for t in (-1.88, -1.74, -1.6, -1.44, -1.26, -1.06, -0.83)]
        curve += [(t, t * t) for t in (-0.55, -0.2, 0.2, 0.55, 0.8)]
        line = [(t, 2 - t) for t in np.linspace(-2, 1, 10)[1:-1]]
        return quadratic_scene(_PROBLEM, _VIEW) | {
            "corners": CORNERS,
            "catch": CATCH,
            "fans": [_normals(corner) for corner in CORNERS],
            "feet": curve + line,
            "rays": [_normals(foot)[0] for foot in np.array(curve + line)],
        }

    def _compute(self) -> dict[str, Any]:
        x = settle(self.x)
        downhill, normals = -_PROBLEM.objective.gradient(x), _normals(x)
        resisted = _nearest_in_cone(downhill, normals)
        return {
            "x": x,
            "value": _PROBLEM.objective.value(x),
            "downhill": downhill,
            "normals": normals,
            "resisted": resisted,
            "gap": np.linalg.norm(downhill - resisted),
        }
