"""A step as the minimiser, over the set, of a quadratic model."""

from typing import Any

import numpy as np

from pgdlib import problems
from pgdlib.widgets._controls import Point, Slider
from pgdlib.widgets._figure import Figure
from pgdlib.widgets._scenery import quadratic_scene

_PROBLEM, _VIEW = problems.running_example(), problems.STANDARD_VIEW
_DISTANCES = np.linspace(-1, 5, 61)


class QuadraticModel(Figure):
    """The model m(z) = f(x) + ⟨∇f(x), z − x⟩ + ‖z − x‖²/(2η), on the running example.

    Parameters
    ----------
    step : float
        The step η.
    x : pair of floats
        The point where the model is made. It is projected onto the set first.
    """

    _title = "A step minimises a quadratic model over the set"

    step = Slider("step size $η$", 0.35, 0.05, 1, 0.01)
    x = Point("$x$", (-1.6, 3.1), _VIEW)

    def _scene(self) -> dict[str, Any]:
        return quadratic_scene(_PROBLEM, _VIEW) | {"distances": _DISTANCES}

    def _compute(self) -> dict[str, Any]:
        f, project = _PROBLEM.objective, _PROBLEM.constraint.project
        x = project(self.x)
        gradient = f.gradient(x)
        centre = x - self.step * gradient
        x_plus = project(centre)

        def model(z: np.ndarray) -> float:
            return f.value(x) + gradient @ (z - x) + (z - x) @ (z - x) / (2 * self.step)

        # The slice runs from x through x⁺ or, where they are one point, downhill.
        move = float(np.linalg.norm(x_plus - x))
        direction = (x_plus - x) / move if move > 1e-5 else -gradient / np.linalg.norm(gradient)
        line = x + np.outer(_DISTANCES, direction)
        return {
            "x": x,
            "centre": centre,
            "x_plus": x_plus,
            "direction": direction,
            "move": move,
            "value": f.value(x),
            "value_plus": f.value(x_plus),
            "model_plus": model(x_plus),
            "values": [f.value(z) for z in line],
            "models": [model(z) for z in line],
        }
