"""Projected gradient descent in the plane, step by step."""

import functools
import importlib
from types import SimpleNamespace
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Control, Player, Point, Slider, Toggle
from pgdbook.widgets._runs import iterate
from pgdbook.widgets._scenery import coefficients, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib import problems
from pgdlib._numbers import Array

_STEP, _ITERATIONS, _MOST_ITERATIONS = 0.1, 10, 60


def _through_cvxpy(constraint: Any) -> Any:
    reference = importlib.import_module("pgdlib.reference")
    return SimpleNamespace(project=functools.partial(reference.project, constraint))


@functools.cache
def _standard_run(start: tuple[float, float]) -> Array:
    """One of the standard runs, with CVXPY doing the projecting."""
    problem = problems.running_example()
    return iterate(problem.objective, _through_cvxpy(problem.constraint), start, _STEP, _ITERATIONS)


class RunningExample(ProblemFigure):
    """Projected gradient descent in the plane, on the running example or on your own problem.

    Parameters
    ----------
    objective : optional
        Anything with ``value(x)`` and ``gradient(x)`` for x of shape (2,). The slider of the
        step size is scaled to suit it. The default is the running example's.
    constraint : optional
        Anything with ``project(y)``. The default is the running example's set; for the whole plane
        pass ``Box(-np.inf, np.inf)``.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw. By default it is chosen to show the set and the solution.
    start : pair of floats
        A point in view. It is projected to give x₀.
    step : float
        The step η.
    iterations, k : int
        The number of steps, and the one on show.
    cvxpy : bool
        Let CVXPY do the projecting.
    overlay : bool
        Draw CVXPY's iterates over a standard run.

    Notes
    -----
    ``data`` holds the ``iterates``, the ``targets`` x − η∇f(x), the ``values`` and the
    ``mapping_norms``. An exception in your own function is shown in the figure, and reading
    ``data`` raises it with its traceback.
    """

    _title = "Projected gradient descent in the plane"
    _book, _book_view, _steps = problems.running_example(), problems.STANDARD_VIEW, ("step",)
    _presets = {  # noqa: RUF012
        f"run {i}": {"start": start, "step": _STEP, "iterations": _ITERATIONS}
        for i, start in enumerate(problems.STANDARD_STARTS, 1)
    }

    k = Player("$k$", 5, _MOST_ITERATIONS, seconds=1.2)
    step = Slider("step size $η$", _STEP, 0.01, 1.2, 0.01)
    start = Point("start", problems.STANDARD_STARTS[0], problems.STANDARD_VIEW)
    iterations = Slider("iterations", _ITERATIONS, 1, _MOST_ITERATIONS)
    overlay = Toggle("CVXPY’s iterates")
    cvxpy = Toggle("project with CVXPY").tag(kernel_only=True)

    def _own_controls(self) -> dict[str, Control]:
        self._hidden = frozenset({"overlay"})
        return {}

    def _scaled(self, name: str, asked: Any) -> Slider:
        """The slider starts at about 1/(2L) if the objective knows its L."""
        slider = super()._scaled(name, asked)
        if getattr(self._objective, "L", None):
            slider.default_value = float(f"{25 * slider.step:.6g}")
        return slider

    def _twin_scene(self) -> dict[str, Any]:
        runs = [(run, _standard_run(run["start"])) for run in self._presets.values()]
        return {"objective": coefficients(self._objective), "standard_runs": runs}

    def _compute(self) -> dict[str, Any]:
        f = self._objective
        constraint = _through_cvxpy(self._constraint) if self.cvxpy else self._constraint
        iterates = iterate(f, constraint, self.start, self.step, self.iterations)
        targets = np.array([x - self.step * np.asarray(f.gradient(x.copy())) for x in iterates])
        finite = np.all(np.isfinite(targets[-1]))
        following = [*iterates[1:], projection(constraint)(targets[-1]) if finite else targets[-1]]
        settings = {"start": self.start, "step": self.step, "iterations": self.iterations}
        standard = settings in self._presets.values()
        return {
            "iterates": iterates,
            "targets": targets,
            "values": np.array([float(f.value(x.copy())) for x in iterates]),
            "mapping_norms": np.hypot(*(iterates - following).T) / self.step,
            "overlay": _standard_run(self.start) if self.overlay and standard else None,
            "last": len(iterates) - 1,
        }
