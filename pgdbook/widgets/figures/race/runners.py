"""A race on a reader's problem. Its f may have no known L, be nonconvex, or have a domain."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from pgdbook.widgets._scenery import View, projection
from pgdbook.widgets.own_problem import gap, limited, survey
from pgdlib import (
    Backtracking,
    LeastSquares,
    Objective,
    Quadratic,
    Result,
    accelerated_projected_gradient,
    projected_gradient,
    spectral_projected_gradient,
)
from pgdlib._numbers import Array, norm

_SHARE = 1e-8  # A method finishes when its gap is this share of the first gap.
_SAME = 1e-4  # Two runs that converge end at one point if they differ by this share of their way.
_FURTHER = 300  # The most steps that are spent on finding where the best run leads.
_AGAIN = 30  # The most steps of a run that comes back to the best point from beside it.
_TINY = 1e-100  # Values under this have faded.
_CAUSES = ("Not smooth", "Wrong gradient", "Diverged: the objective falls")
_AROUND = np.array([(1, 0), (-0.5, 0.866), (-0.5, -0.866)])
_FINE = np.mgrid[0:1:13j, 0:1:13j].reshape(2, -1).T
_GRID = np.mgrid[0.05:0.95:6j, 0.05:0.95:6j].reshape(2, -1).T


def _nan_outside_domain(f: Any) -> Any:
    """The same f, with NaN where it raises as ``math.log`` does. The methods can avoid a NaN."""
    if type(f) in (Quadratic, LeastSquares):  # Defined everywhere, and the methods use their type.
        return f

    def guarded(function: Callable[[Array], Any], nan: Any) -> Callable[[Array], Any]:
        def call(x: Array) -> Any:
            try:
                return function(x)
            except (ValueError, ArithmeticError):
                return nan

        return call

    value, gradient = guarded(f.value, math.nan), guarded(f.gradient, np.full(2, math.nan))
    return Objective(value, gradient, L=getattr(f, "L", None))


def _is_defined(f: Any, x: Array) -> bool:
    return bool(np.isfinite(f.value(x.copy())) and np.isfinite(f.gradient(x.copy())).all())


def usable_start(f: Any, C: Any, wish: Any, view: View, x_star: Array | None) -> Array | None:
    """``wish``, or another point in view, from whose projection a race is possible and needed."""
    project, (low, high) = projection(C), np.transpose(view)
    with suppress(Exception), np.errstate(all="ignore"):  # The race will show the exception.
        f, wish = _nan_outside_domain(f), np.array(wish)
        grid = np.array([project(y) for y in low + (high - low) * _GRID])
        # The mean is inside the set, and so away from a logarithm's pole on the boundary.
        inside = [0.8 * x + 0.2 * grid.mean(axis=0) for x in (project(wish), *grid)]
        digits = 3 - math.floor(math.log10(max(high - low)))
        for start in np.clip([wish, *np.round(inside, digits)], low, high):
            x = project(start)
            if _is_defined(f, x) and (x_star is None or norm(x - x_star) > 0.05 * norm(high - low)):
                return start
    return None


def _run_methods(f: Any, C: Any, x0: Array, steps: int) -> dict[str, Result]:
    def run(method: Callable[..., Result], **options: Any) -> Result:
        return limited.run(method, f, C, x0, max_iter=steps, keep_iterates=True, **options)

    return ({"plain": run(projected_gradient)} if f.L else {}) | {
        "backtracking": run(projected_gradient, step=Backtracking()),
        "accelerated": run(accelerated_projected_gradient, momentum="fista"),
        "restarted": run(accelerated_projected_gradient, momentum="fista", restart=True),
        "spectral": run(spectral_projected_gradient),
    }


def _lowest_iterate(result: Result) -> Array:
    return np.asarray(result.iterates)[result.values.argmin()]


def _best(f: Any, C: Any, results: list[Result]) -> tuple[Array, float, Result]:
    """The lowest point found, its value, and the run whose verdict is about that point."""
    best = min(results, key=lambda result: result.fun)
    if best.message.startswith("Iteration limit"):
        # If that method has used up its gradients once, only ask it for the cause.
        further = 1 if results[-1].message == limited.SPENT else _FURTHER
        best = limited.run(spectral_projected_gradient, f, C, best.x, max_iter=further)
    # Cuts find the minimiser of a convex f at a kink, where no method here can tell that it is one.
    others = [] if best.success else [gap.minimiser(f, C), *map(_lowest_iterate, results)]
    x = min([best.x, *survey.as_points(others)], key=lambda y: f.value(y.copy()))
    return x, min(float(f.value(x.copy())), *(float(r.values.min()) for r in results)), best


def _lower(f: Any, C: Any, x: Array, results: list[Result], view: View) -> Array | None:
    """A point in view, far away or on the way of a run, that is clearly lower than x."""
    low, high = np.transpose(view)
    points = [projection(C)(y) for y in low + (high - low) * _FINE]
    points += map(_lowest_iterate, results)
    with suppress(Exception):  # A projection that iterates may fail from far away.
        points += [projection(C)(np.round(x + way, 9)) for way in survey.DISTANT]
    with np.errstate(all="ignore"):
        values, here = np.array([f.value(y.copy()) for y in points], float), f.value(x.copy())
    margin = _SAME * max(abs(here), results[0].values[0] - here)
    lower = [(v, y) for y, v in zip(points, values, strict=True) if v < here - margin]
    near = [(v, y) for v, y in lower if np.all((low <= y) & (y <= high))]
    return min(near or lower[:1], key=lambda pair: pair[0])[1] if lower else None


def _level(f: Any, C: Any, x: Array, noise: float, view: View) -> Array | None:
    """Another point up to which f is level from x, as it is where an exponential has faded."""
    project, width = projection(C), float(np.ptp(view, axis=1).max())
    for way in _AROUND:
        with suppress(Exception), np.errstate(all="ignore"):
            start = project(x + way * width / 8)
            y = limited.run(spectral_projected_gradient, f, C, start, max_iter=_AGAIN).x
            values = [f.value(project(x + share * (y - x))) for share in (0, 0.382, 1)]
            if norm(y - x) > width / 50 and np.ptp(values) <= noise + _TINY:
                return y
    return None


def _noise(f: Any, C: Any, x: Array) -> float:
    """How much rounding moves the value of f at x, measured a few last digits away."""
    near = x + np.abs(x).max() * np.finfo(float).eps * 16 * (_GRID[::3] - 0.5)
    values = np.array([f.value(projection(C)(y)) for y in near], dtype=float)
    values = np.append(values[np.isfinite(values)], f.value(x.copy()))
    return float(4 * np.ptp(values) + 8 * np.spacing(np.abs(values).max()))


def _summary(
    result: Result, steps: int, best: Result, f_best: float, finish: float | None
) -> dict[str, Any]:
    gaps = result.values - f_best
    arrival = None if finish is None else next((k for k, g in enumerate(gaps) if g <= finish), None)
    is_there = norm(result.x - best.x) <= _SAME * norm(np.subtract(best.x, np.asarray(result.x0)))
    if arrival is None and result.success and best.success and is_there:
        arrival = result.nit
    if arrival is not None:
        outcome = "finished"
    elif result.success:
        outcome = "elsewhere"
    else:
        is_cut = result.nit == steps or result.message == limited.SPENT
        outcome = "unfinished" if is_cut else "failed"
    return {
        "iterates": result.iterates,
        "gaps": gaps,
        "steps": result.steps,
        "arrival": arrival,
        "outcome": outcome,
        "message": result.message,
    }


def race(objective: Any, C: Any, start: Any, steps: int, view: View) -> dict[str, Any]:
    """The data of ``Race`` for a reader's problem. It has no runs if f is undefined at x₀."""
    f, x0 = _nan_outside_domain(objective), projection(C)(np.array(start))
    if not _is_defined(f, x0):
        if usable_start(objective, C, start, view, None) is None:
            _is_defined(objective, x0)  # If f raises everywhere, it has a bug: show the exception.
        nothing = dict.fromkeys(("x_best", "x_lowest", "f_best", "finish", "verdict"))
        return {"x0": x0, "runs": {}, "last": 0, "rescaled": False} | nothing
    results = _run_methods(f, C, x0, steps)
    lowest, f_best, best = _best(f, C, list(results.values()))
    finish, lower, level, verdict = None, None, None, best.message
    if verdict.startswith("Iteration limit"):  # Another run may have found the cause.
        causes = (r.message for r in results.values() if r.message.startswith(_CAUSES))
        verdict = next(causes, verdict)
    if best.success:
        noise = _noise(f, C, best.x)
        finish = max(_SHARE * (results["spectral"].values[0] - f_best), noise)
        lower = _lower(f, C, best.x, list(results.values()), view)
        level = _level(f, C, best.x, noise, view)
    runs = {name: _summary(result, steps, best, f_best, finish) for name, result in results.items()}
    slowest = max(
        len(run["steps"]) if run["arrival"] is None else run["arrival"] for run in runs.values()
    )
    last = min(steps, max(10, math.ceil(1.15 * slowest)))
    return {
        "x0": x0,
        "runs": runs,
        "x_best": best.x if best.success else None,
        "x_lowest": lowest,
        "f_lowest": float(f.value(lowest.copy())),
        "lower": lower,
        "level": level,
        "verdict": verdict,
        "is_stationary": all(r.success and np.allclose(r.x, x0, 1e-9, 0) for r in results.values()),
        "f_best": f_best,
        "finish": finish,
        "last": last,
        "rescaled": bool(np.any(results["spectral"].scale != 1)),
    }
