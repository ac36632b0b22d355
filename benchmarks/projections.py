"""How fast the projections are, beside copt, POT, pyproximal and CVXPY.

Run ``python -m benchmarks.projections``, with the ``benchmark`` extra. It prints Markdown.

The input is standard normal, in float64. pgdlib is called through ``project``, input checks
included, and each peer through its own projection at its default settings, which for pyproximal
means a threshold good to 1e-5. POT has no ℓ1 ball, so its simplex projection is given the
magnitudes. Every answer is checked before it is timed, and the functions of one row take turns
(see `benchmarks.timing`). Peak memory is what tracemalloc sees during one call, result included.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.timing import compare, duration, machine, peak_bytes, table
from pgdlib._checks import Array
from pgdlib._checks.extras import require
from pgdlib.sets import L1Ball, ParabolaAndLine, Simplex

copt = require("copt.constraint", "benchmark")
cp = require("cvxpy", "benchmark")
pot = require("ot.utils", "benchmark")
pyproximal = require("pyproximal.projection", "benchmark")

SETS = {"simplex": Simplex, "ℓ1 ball": L1Ball}
PEERS = ["copt", "POT", "pyproximal"]
Row = list[str]


def normal(n: int) -> Array:
    return np.random.default_rng(0).standard_normal(n)


def radii(y: Array) -> dict[str, float]:
    """Return a radius that keeps a few entries of y, and one that keeps about half."""
    return {"1": 1.0, "‖y‖₁/2": float(np.abs(y).sum()) / 2}


def contenders(name: str, y: Array, radius: float) -> dict[str, Callable[[], Array]]:
    """Return each library's projection of y, ready to call."""
    ours = partial(SETS[name](radius).project, y)
    if name == "simplex":
        return {
            "pgdlib": ours,
            "copt": partial(copt.euclidean_proj_simplex, y, radius),
            "POT": partial(pot.proj_simplex, y, radius),
            "pyproximal": partial(pyproximal.SimplexProj(y.size, radius), y),
        }
    return {
        "pgdlib": ours,
        "copt": partial(copt.euclidean_proj_l1ball, y, radius),
        "POT": lambda: np.sign(y) * pot.proj_simplex(np.abs(y), radius),
        "pyproximal": partial(pyproximal.L1BallProj(y.size, radius), y),
    }


def against_peers() -> Iterator[Row]:
    for n, size in ((10**6, "10⁶"), (10**3, "10³")):
        y = normal(n)
        for label, radius in radii(y).items():
            for name in SETS:
                functions = contenders(name, y, radius)
                for peer in PEERS:
                    np.testing.assert_allclose(functions["pgdlib"](), functions[peer](), atol=1e-4)
                seconds = compare(functions | {"copy": y.copy})
                ratio = min(seconds[peer] for peer in PEERS) / seconds["pgdlib"]
                copies = seconds["pgdlib"] / seconds.pop("copy")
                times = map(duration, seconds.values())
                yield [name, size, label, *times, f"{ratio:.1f}×", f"{copies:.1f}"]


def rows_of_a_matrix() -> Iterator[Row]:
    Y = normal(10**6).reshape(10**4, 100)
    columns = np.ascontiguousarray(Y.T)  # POT projects columns.
    functions = {
        "pgdlib": partial(Simplex(axis=1).project, Y),
        "POT": partial(pot.proj_simplex, columns),
        "POT, given Yᵀ as a view": partial(pot.proj_simplex, Y.T),
    }
    np.testing.assert_allclose(functions["pgdlib"](), functions["POT"]().T, atol=1e-12)
    ours, *theirs = compare(functions).values()
    yield [duration(ours), duration(min(theirs)), f"{min(theirs) / ours:.1f}×"]


def scaling() -> Iterator[Row]:
    """Time ten times the entries, beside a plain copy, which also outgrows the cache."""
    y = normal(10**7)
    for label, radius in radii(y).items():
        for name, make in SETS.items():
            project = partial(make(radius).project, y)
            ours, copy = compare({"pgdlib": project, "copy": y.copy}, rounds=5).values()
            peak = peak_bytes(project) / y.nbytes
            yield [name, label, duration(ours), f"{ours / copy:.1f}", f"{peak:.2f}"]


def parabola() -> Iterator[Row]:
    points = np.random.default_rng(0).uniform((-3, -1), (2.5, 5), (10, 2))
    exact = ParabolaAndLine()

    def fresh_problem(y: Array) -> Array:
        x = cp.Variable(2)
        constraints = [cp.square(x[0]) <= x[1], x[0] + x[1] <= 2]
        cp.Problem(cp.Minimize(cp.sum_squares(x - y)), constraints).solve()
        return x.value

    functions = {
        "pgdlib": lambda: [exact.project(y) for y in points],
        "CVXPY": lambda: [fresh_problem(y) for y in points],
    }
    np.testing.assert_allclose(functions["pgdlib"](), functions["CVXPY"](), atol=1e-3)
    seconds = compare(functions)
    ratio = seconds["CVXPY"] / seconds["pgdlib"]
    times = (duration(each / len(points)) for each in seconds.values())
    yield [*times, f"{ratio:.0f}×"]


def awkward_inputs(n: int) -> dict[str, Array]:
    rng = np.random.default_rng(1)
    y = rng.standard_normal(n)
    return {
        "sorted": np.sort(y),
        "sorted, descending": np.sort(y)[::-1].copy(),
        "period 64": np.resize(y[:64], n),
        "period 1000": np.resize(y[:1000], n),
        "all tied": np.ones(n),
        "three values": rng.integers(0, 3, n).astype(float),
        "Cauchy": rng.standard_cauchy(n),
        "Pareto, index ½": rng.pareto(0.5, n),
        "200 orders of magnitude": 10 ** rng.uniform(-100, 100, n),
        "offset by 10¹⁵": y + 1e15,
    }


def awkward() -> Iterator[Row]:
    """Report, for each input, the worst over both sets and both radii."""
    for kind, y in awkward_inputs(10**6).items():
        functions, error = {}, 0.0
        for label, radius in radii(y).items():
            for name, make in SETS.items():
                project = functions[f"{name}, {label}"] = partial(make(radius).project, y)
                error = max(error, abs(np.abs(project()).sum() / radius - 1))
        seconds = max(compare(functions, rounds=3, batch_seconds=0.01).values())
        copies = max(map(peak_bytes, functions.values())) / y.nbytes
        yield [kind, duration(seconds), f"{copies:.2f}", f"{error:.0e}"]


def main() -> None:
    print(f"CPU time a call, on {machine()}.")
    sections = {
        "Against the fastest peer": (
            ["set", "n", "radius", "pgdlib", *PEERS, "speed-up", "pgdlib, in copies of y"],
            against_peers,
        ),
        "The rows of a 10⁴ × 100 matrix, onto the simplex": (
            ["pgdlib", "POT", "speed-up"],
            rows_of_a_matrix,
        ),
        "n = 10⁷": (
            ["set", "radius", "time", "in copies of y", "peak copies"],
            scaling,
        ),
        "The parabola and line, against a fresh CVXPY problem": (
            ["pgdlib", "CVXPY", "speed-up"],
            parabola,
        ),
        "Awkward input, n = 10⁶: the worst of both sets and both radii": (
            ["input", "time", "peak copies", "relative error in the sum"],
            awkward,
        ),
    }
    for title, (header, rows) in sections.items():
        print(f"\n### {title}\n\n{table(header, rows())}", flush=True)


if __name__ == "__main__":
    main()
