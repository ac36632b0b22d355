"""Stochastic gradient descent with a fixed step size, and the ball in which it ends."""

import functools
from typing import Any

import numpy as np

from pgdbook.widgets._controls import Control, Point, Slider
from pgdbook.widgets._scenery import coefficients, projection
from pgdbook.widgets.own_problem import ProblemFigure
from pgdlib._numbers import Array
from pgdlib.objectives import Quadratic
from pgdlib.problems import Problem
from pgdlib.sets import Box

_RUNS, _ITERATIONS = 20, 200
_LATE = range(105, _ITERATIONS + 1, 5)  # The iterates that make the cloud.
_VIEW = ((-1.3, 1.9), (-1.3, 1.3))
_STEPS = [0.005, 0.0075, 0.01, 0.015, 0.02, 0.03, 0.04, 0.06, 0.08, 0.12, 0.16, 0.24, 0.32, 0.5]

# The curvatures are 1 and 2. At x* the gradient is (−0.2, 0), so the bound x₁ ≤ 1 is active.
_BOWL, _X_STAR = Quadratic([[1.5, 0.5], [0.5, 1.5]], [-1.8, -0.8]), np.array([1, 0.2])
_START = (-0.8, -0.8)


@functools.cache
def _directions() -> Array:
    """A random unit vector for each run and step.

    This is Lehmer's generator, whose products are exact in JavaScript too, so the twin draws the
    same noise and the page need not carry it.
    """
    modulus, state, shares = 2**31 - 1, 12345, []
    for _ in range(_RUNS * _ITERATIONS):
        state = state * 48271 % modulus
        shares.append(state / modulus)
    angles = 2 * np.pi * np.reshape(shares, (_RUNS, _ITERATIONS))
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


class NoiseBall(ProblemFigure):
    """Twenty runs of 200 steps with noisy gradients, on a quadratic or on your own problem.

    Parameters
    ----------
    objective : optional
        Anything with ``value(x)`` and ``gradient(x)`` for x of shape (2,). The sliders are scaled
        to suit it. The bound is drawn only if it has an ``L`` and a positive ``mu``.
    constraint : optional
        Anything with ``project(y)``. The default is the square [−1, 1]².
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw.
    step : float
        The step size η.
    sigma : float
        The length σ of the noise. Its directions are the same at every setting.
    start : pair of floats
        A point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the first run's ``path``, and a ``cloud`` of late iterates from all the runs.
    ``mean_squares`` is the mean of ‖x_k − x*‖² for each k, and ``spread`` is the root of that mean
    over the cloud; both are None if no minimiser was found. ``radius`` is σ√(η/μ) and ``bound`` is
    (1 − ημ)²ᵏR² + ησ²/μ; both are None unless μ > 0 and η ≤ 1/L.
    """

    _title = "The noise ball of stochastic gradient descent"
    _book = Problem(_BOWL, Box(-1, 1), np.array(_START), _X_STAR, _BOWL.value(_X_STAR))
    _book_view, _steps = _VIEW, ("step",)

    step = Slider("step size $η$", 0.08, values=_STEPS)
    sigma = Slider("noise $σ$", 2.0, 0, 3, 0.1)
    start = Point("start", _START, _VIEW)

    def _own_controls(self) -> dict[str, Control]:
        """Scale the noise so that a step of 1/L moves by the same share of the view."""
        ratio = self._L * np.ptp(self._view[0]) / (_BOWL.L * np.ptp(_VIEW[0]))
        unit, default, high = (float(f"{n * float(f'{ratio:.0e}'):.6g}") for n in (0.1, 2, 3))
        sigma = Slider("noise $σ$", default, 0, high, unit)
        sigma.also_allowed = [(0, np.finfo(float).max)]
        return {"sigma": sigma}

    def _scene(self) -> dict[str, Any]:
        return super()._scene() | {"iterations": _ITERATIONS}

    def _twin_scene(self) -> dict[str, Any]:
        objective = coefficients(self._objective)
        return {"objective": objective, "mu": self._mu, "runs": _RUNS, "late": list(_LATE)}

    def _run(self, noises: Array) -> Array:
        """The iterates of one run. They are NaN from the first step that is not finite."""
        project = projection(self._constraint)
        iterates = np.full((len(noises) + 1, 2), np.nan)
        iterates[0] = project(np.array(self.start))
        for k, (x, noise) in enumerate(zip(iterates, noises, strict=False)):
            target = x - self.step * (np.asarray(self._objective.gradient(x.copy())) + noise)
            if not np.abs(target).max() < 1e100:
                break
            iterates[k + 1] = project(target)
        return iterates

    def _compute(self) -> dict[str, Any]:
        runs = np.array([self._run(self.sigma * each) for each in _directions()])
        data: dict[str, Any] = {"path": runs[0], "cloud": runs[:, _LATE].reshape(-1, 2)}
        data |= dict.fromkeys(["mean_squares", "spread", "radius", "bound"])
        if self._x_star is None:
            return data
        squares = np.sum((runs - self._x_star) ** 2, axis=2).mean(axis=0)
        data |= {"mean_squares": squares, "spread": np.sqrt(squares[_LATE].mean())}
        L = getattr(self._objective, "L", None)
        if self._mu > 0 and L and self.step * L <= 1 + 1e-12:
            level = self.step * self.sigma**2 / self._mu
            decay = (1 - self.step * self._mu) ** (2 * np.arange(_ITERATIONS + 1))
            data |= {"radius": np.sqrt(level), "bound": decay * squares[0] + level}
        return data
