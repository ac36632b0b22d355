"""What a user waits for: whole calls of the spectral method, L-BFGS-B, SLSQP, copt and CVXPY.

Run ``python -m benchmarks.solvers [--large]``, with the ``benchmark`` extra. It prints Markdown.

Each solver runs until its own stopping rule ends it, and every gradient is counted, those of its
closing checks too. The error is (f(x) − f*)/max(1, |f*|) at the projection of its answer, where f*
is the least value that is published or that any solver here reached. The spectral method and
CVXPY have their defaults. The others are asked for about nine digits, as below. SLSQP gets the ℓ1
ball with x split into two nonnegative parts, and copt runs its accelerated method.
"""

import argparse
import copy
import statistics
import time
import warnings
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

import pgdlib as pgd
from benchmarks import collection
from benchmarks.collection import Problem
from benchmarks.timing import compare, duration, machine, peak_bytes, table
from pgdlib._checks import Array
from pgdlib._checks.extras import require

LIMIT = 20_000
Solver = Callable[[Problem, Any], Array]


def is_box(problem: Problem) -> bool:
    return isinstance(problem.constraint, pgd.Box | pgd.NonnegativeOrthant)


def bounds_of(problem: Problem) -> optimize.Bounds:
    C, zeros = problem.constraint, np.zeros(problem.x0.size)
    return optimize.Bounds(zeros + getattr(C, "lower", 0), zeros + getattr(C, "upper", np.inf))


def both(f: Any) -> Callable[[Array], tuple[float, Array]]:
    """The value and the gradient, with none of pgdlib's checks round them."""
    return getattr(f, "_evaluate", lambda x: (f._value(x), f._gradient(x)))


def spectral(problem: Problem, f: Any) -> Array:
    return pgd.spectral_projected_gradient(f, problem.constraint, problem.x0).x


def l_bfgs_b(problem: Problem, f: Any, steps: int = LIMIT) -> Array:
    options = {"maxiter": steps, "maxfun": LIMIT, "ftol": 0, "gtol": 1e-9}
    return optimize.minimize(
        both(f), problem.x0, jac=True, method="L-BFGS-B", bounds=bounds_of(problem), options=options
    ).x


def slsqp(problem: Problem, f: Any) -> Array:
    C, x0, n = problem.constraint, problem.x0, problem.x0.size
    whole, bounds, rules, evaluate = np.eye(n), bounds_of(problem), [], both(f)
    if isinstance(C, pgd.Simplex):
        rules = [{"type": "eq", "fun": lambda z: z.sum() - C.total, "jac": np.ones_like}]
    elif isinstance(C, pgd.L2Ball):
        bounds = None
        rules = [{"type": "ineq", "fun": lambda z: C.radius**2 - z @ z, "jac": lambda z: -2 * z}]
    elif isinstance(C, pgd.L1Ball):
        whole, x0, bounds = np.hstack([whole, -whole]), np.zeros(2 * n), [(0, None)] * (2 * n)
        rules = [{"type": "ineq", "fun": lambda z: C.radius - z.sum(), "jac": lambda z: 0 * z - 1}]

    def split(z: Array) -> tuple[float, Array]:
        value, gradient = evaluate(whole @ z)
        return value, gradient @ whole

    settings = {"constraints": rules, "options": {"maxiter": LIMIT, "ftol": 1e-12}}
    return (
        whole @ optimize.minimize(split, x0, jac=True, method="SLSQP", bounds=bounds, **settings).x
    )


def by_copt(problem: Problem, f: Any) -> Array:
    return require("copt", "benchmark").minimize_proximal_gradient(
        both(f), problem.x0.copy(), lambda y, step: problem.constraint._project(y), jac=True,
        accelerated=True, tol=1e-9, max_iter=LIMIT,
    ).x  # fmt: skip


def solvers_for(problem: Problem) -> dict[str, Solver]:
    if is_box(problem):
        return {"spectral": spectral, "L-BFGS-B": l_bfgs_b}
    by_cvxpy: Solver = lambda problem, f: collection.by_cvxpy(problem)  # noqa: E731
    return {"spectral": spectral, "SLSQP": slsqp, "copt": by_copt, "CVXPY": by_cvxpy}


def counted(problem: Problem, solver: Solver) -> tuple[Counter[str], float, float]:
    """Return one whole call's numbers of values and gradients, its f(x), and its seconds."""
    f, calls = copy.copy(problem.objective), Counter[str]()

    def count(name: str, *kinds: str) -> None:
        function = getattr(f, name)
        setattr(f, name, lambda x: (calls.update(kinds), function(x))[1])

    if isinstance(f, pgd.Objective):
        count("_value", "values")
        count("_gradient", "gradients")
    else:
        count("_evaluate", "gradients")
    start = time.process_time()
    x = solver(problem, f)
    seconds = time.process_time() - start
    return calls, problem.objective.value(problem.constraint.project(x)), seconds


def errors(values: dict[str, float], known: float | None = None) -> dict[str, str]:
    least = min([*values.values(), np.inf if known is None else known])
    shares = {name: (value - least) / max(1, abs(least)) for name, value in values.items()}
    return {name: f"{share:.0e}" if share > 1e-15 else "0" for name, share in shares.items()}


def small(title: str, problems: list[Problem]) -> list[float]:
    """Print a table, and return each box's ratio of gradients to L-BFGS-B's."""
    rows, ratios, extra = [], [], []
    for problem in problems:
        solvers = solvers_for(problem)
        runs = {name: counted(problem, solver) for name, solver in solvers.items()}
        timed = {n: partial(solver, problem, problem.objective) for n, solver in solvers.items()}
        seconds = compare(timed, rounds=3, batch_seconds=0.01)
        error = errors({name: run[1] for name, run in runs.items()}, problem.f_star)
        used = {name: run[0]["gradients"] for name, run in runs.items()}
        cells = [f"{used[n] or '–'}; {duration(seconds[n])}; {error[n]}" for n in solvers]
        rows.append([problem.name, *cells])
        ratios += [used["spectral"] / used["L-BFGS-B"]] if is_box(problem) else []
        if values := runs["spectral"][0]["values"]:
            extra.append(values - used["spectral"])
    print(f"{title}\n\n{table(['problem', *solvers], rows)}\n")
    if ratios:
        print(f"Median ratio of gradients: {statistics.median(ratios):.2f}.")
    if extra:
        print(f"Median number of values with no gradient: {statistics.median(extra):.0f}.\n")
    return ratios


def large() -> None:
    """One call of each. L-BFGS-B takes all of its memory at the start, so two steps show it."""
    rows = []
    for n in (10**5, 10**6):
        for problem in collection.large(n):
            runs = {name: counted(problem, s) for name, s in solvers_for(problem).items()}
            error = errors({name: run[1] for name, run in runs.items()})
            traced: dict[str, Solver] = {
                "spectral": spectral,
                "L-BFGS-B": partial(l_bfgs_b, steps=2),
            }
            rows.append([problem.name, f"{n:,}"])
            for name, (calls, _, seconds) in runs.items():
                peak = peak_bytes(partial(traced[name], problem, problem.objective)) / 1e6
                cell = f"{calls['gradients']}; {duration(seconds)}; {error[name]}; {peak:.0f} MB"
                rows[-1].append(cell)
    print(table(["problem", "n", "spectral", "L-BFGS-B"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="10⁵ and 10⁶ variables, with memory")
    is_large = parser.parse_args().large
    with warnings.catch_warnings(), require("threadpoolctl", "benchmark").threadpool_limits(1):
        warnings.simplefilter("ignore")
        if is_large:
            large()
        else:
            fits = list(collection.raw_data())
            ratios = small("Hock and Schittkowski", list(collection.hock_schittkowski()))
            ratios += small("The user's own objectives", list(collection.own_objectives()))
            ratios += small("Least squares on boxes", list(filter(is_box, fits)))
            small("Least squares on other sets", [fit for fit in fits if not is_box(fit)])
            print(f"On all {len(ratios)} boxes, the median is {statistics.median(ratios):.2f}.")
    print(f"\n{machine()}")


if __name__ == "__main__":
    main()
