"""Problems that others posed: Hock and Schittkowski's with bounds only, and fits to raw data.

The first are from "Test Examples for Nonlinear Programming Codes" (1981), under their numbers, with
the starts and least values given there. The data are scikit-learn's, in their own units.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import optimize, sparse, special
from sklearn import datasets

import pgdlib as pgd
from pgdlib._checks import Array
from pgdlib.reference import _definition


@dataclass(frozen=True)
class Problem:
    """A problem, with its least value if that is published."""

    name: str
    objective: Any
    constraint: Any
    x0: Array
    f_star: float | None = None


def _hs5(x: Array) -> tuple[float, Any]:
    wave, d = np.cos(x.sum()), x[0] - x[1]
    value = np.sin(x.sum()) + d * d - 1.5 * x[0] + 2.5 * x[1] + 1
    return value, [wave + 2 * d - 1.5, wave - 2 * d + 2.5]


def _hs25(x: Array) -> tuple[float, Any]:
    share = np.arange(1, 100) / 100
    base = 25 + (-50 * np.log(share)) ** (2 / 3) - x[1]
    power = base ** x[2] / x[0]
    r = np.exp(-power) - share
    inner = 2 * r * np.exp(-power) * power
    return r @ r, [inner.sum() / x[0], inner @ (x[2] / base), -inner @ np.log(base)]


def _hs38(x: Array) -> tuple[float, Any]:
    a, b, c, d = x
    p, q = b - a * a, d - c * c
    value = 100 * p * p + (1 - a) ** 2 + 90 * q * q + (1 - c) ** 2
    value += 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)
    return value, [
        -400 * a * p + 2 * (a - 1),
        200 * p + 20.2 * (b - 1) + 19.8 * (d - 1),
        -360 * c * q + 2 * (c - 1),
        180 * q + 20.2 * (d - 1) + 19.8 * (b - 1),
    ]


def _hs45(x: Array) -> tuple[float, Any]:
    return 2 - x.prod() / 120, [-np.delete(x, i).prod() / 120 for i in range(5)]


def _hs110(x: Array) -> tuple[float, Any]:
    low, high, mean = np.log(x - 2), np.log(10 - x), x.prod() ** 0.2
    return low @ low + high @ high - mean, 2 * low / (x - 2) - 2 * high / (10 - x) - mean / (5 * x)


def _hs3(x: Array) -> tuple[float, Any]:
    d = x[1] - x[0]
    return x[1] + 1e-5 * d * d, [-2e-5 * d, 1 + 2e-5 * d]


def _hs4(x: Array) -> tuple[float, Any]:
    return (x[0] + 1) ** 3 / 3 + x[1], [(x[0] + 1) ** 2, 1]


def hock_schittkowski() -> Iterator[Problem]:
    def rosenbrock(x: Array) -> tuple[float, Any]:
        return optimize.rosen(x), optimize.rosen_der(x)

    def problem(
        number: int, f: Callable[[Array], Any], lower: Any, upper: Any, x0: Any, least: float
    ) -> Problem:
        objective = pgd.Objective(lambda x: f(x)[0], lambda x: np.array(f(x)[1], float))
        box = pgd.Box(lower, upper)
        return Problem(f"HS{number}", objective, box, box.project(x0), least)

    yield problem(1, rosenbrock, [None, -1.5], None, [-2, 1], 0)
    yield problem(2, rosenbrock, [None, 1.5], None, [-2, 1], 0.0504261879)
    yield problem(3, _hs3, [None, 0], None, [10, 1], 0)
    yield problem(4, _hs4, [1, 0], None, [1.125, 0.125], 8 / 3)
    yield problem(5, _hs5, [-1.5, -3], [4, 3], [0, 0], -np.sqrt(3) / 2 - np.pi / 3)
    yield problem(25, _hs25, [0.1, 0, 0], [100, 25.6, 5], [100, 12.5, 3], 0)
    yield problem(38, _hs38, -10, 10, [-3, -1, -3, -1], 0)
    yield problem(45, _hs45, 0, np.arange(1, 6), [2] * 5, 1)
    yield problem(110, _hs110, 2.001, 9.999, [9] * 10, -45.77846971)


def raw_data() -> Iterator[Problem]:
    """Least squares for each target. A ball has half the norm of the unconstrained fit."""
    loaders = {
        "diabetes": lambda: datasets.load_diabetes(return_X_y=True, scaled=False),
        "wine": lambda: datasets.load_wine(return_X_y=True),
        "cancer": lambda: datasets.load_breast_cancer(return_X_y=True),
        "digits": lambda: datasets.load_digits(return_X_y=True),
    }
    for name, load in loaders.items():
        A, b = load()
        free = np.linalg.lstsq(A, b, rcond=None)[0]
        half = np.abs(free).max() / 2
        sets = {
            "x ≥ 0": pgd.NonnegativeOrthant(),
            "box": pgd.Box(-half, half),
            "simplex": pgd.Simplex(),
            "ℓ1 ball": pgd.L1Ball(np.abs(free).sum() / 2),
            "ℓ2 ball": pgd.L2Ball(float(np.linalg.norm(free)) / 2),
        }
        for kind, C in sets.items():
            yield Problem(f"{name}, {kind}", pgd.LeastSquares(A, b), C, C.project(0 * free))


def by_cvxpy(problem: Problem, **settings: Any) -> Array:
    """Solve a least-squares problem with Clarabel, from nothing but its data."""
    f, x = problem.objective, cp.Variable(problem.x0.size)
    cost = cp.Minimize(cp.sum_squares(f.A @ x - f.b))
    cp.Problem(cost, _definition(problem.constraint, x)).solve(cp.CLARABEL, **settings)
    return problem.constraint.project(x.value)


def least_value(problem: Problem) -> float:
    """The published least value, or else the value at a solver's answer to many digits."""
    if problem.f_star is not None:
        return problem.f_star
    return problem.objective.value(by_cvxpy(problem, tol_gap_abs=1e-10, tol_gap_rel=1e-10))


def _logistic(A: Any, labels: Array, ridge: float) -> pgd.Objective:
    return pgd.Objective(
        lambda w: np.logaddexp(0, -labels * (A @ w)).sum() + ridge * (w @ w) / 2,
        lambda w: A.T @ (-labels * special.expit(-labels * (A @ w))) + ridge * w,
    )


def _torsion(side: int) -> Problem:
    """A membrane under an even load, held near the level of its frame."""
    line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    K, load = sparse.csr_array(sparse.kronsum(line, line)), 5 / (side + 1) ** 2
    edge = np.minimum(np.arange(1, side + 1), np.arange(side, 0, -1)) / (side + 1)
    reach = np.minimum.outer(edge, edge).ravel()
    f = pgd.Objective(lambda u: u @ (K @ u) / 2 - load * u.sum(), lambda u: K @ u - load)
    return Problem(f"torsion, {side}²", f, pgd.Box(-reach, reach), np.zeros(side**2))


def own_objectives() -> Iterator[Problem]:
    """Boxes whose objective is the user's own code, so that the library knows nothing of it."""
    rng, orthant = np.random.default_rng(0), pgd.NonnegativeOrthant()
    rosenbrock = pgd.Objective(optimize.rosen, optimize.rosen_der)
    yield Problem("Rosenbrock, 50", rosenbrock, pgd.Box(-2, 2), np.tile([-1.2, 1], 25))
    yield _torsion(30)

    A, y = datasets.load_breast_cancer(return_X_y=True)
    for units, columns in (("standard", (A - A.mean(0)) / A.std(0)), ("raw", A)):
        f = _logistic(columns, 2.0 * y - 1, 1)
        yield Problem(f"logistic, {units} units", f, pgd.Box(-1, 1), np.zeros(30))

    X, counts = datasets.load_diabetes(return_X_y=True)
    X = np.column_stack([np.ones(len(X)), X / X.std(0)])
    poisson = pgd.Objective(
        lambda w: np.exp(X @ w).sum() - counts @ X @ w, lambda w: X.T @ (np.exp(X @ w) - counts)
    )
    yield Problem("Poisson", poisson, orthant, np.zeros(11))

    B, b = rng.normal(size=(300, 100)), rng.standard_t(2, 300)
    huber = pgd.Objective(
        lambda x: special.pseudo_huber(1, B @ x - b).sum(),
        lambda x: B.T @ ((r := B @ x - b) / np.hypot(1, r)),
    )
    yield Problem("pseudo-Huber", huber, pgd.Box(-0.1, 0.1), np.zeros(100))
    soft = pgd.Objective(
        lambda x: special.logsumexp(B @ x - b), lambda x: B.T @ special.softmax(B @ x - b)
    )
    yield Problem("log-sum-exp", soft, pgd.Box(-0.1, 0.1), np.zeros(100))

    rates = rng.uniform(size=(200, 40)) ** 4
    seen = rng.poisson(rates @ (20 * rng.random(40) * (rng.random(40) < 0.6)) + 1)
    emission = pgd.Objective(
        lambda x: np.sum(rates @ x - seen * np.log(rates @ x + 1)),
        lambda x: rates.T @ (1 - seen / (rates @ x + 1)),
    )
    yield Problem("emission", emission, orthant, np.ones(40))


def large(n: int) -> Iterator[Problem]:
    """Problems of n variables, with sparse data."""
    rng = np.random.default_rng(0)
    rows, columns = np.repeat(np.arange(2 * n), 4), rng.integers(n, size=8 * n)
    A = sparse.csr_array((rng.normal(size=8 * n), (rows, columns)), shape=(2 * n, n))
    b = A @ np.maximum(rng.normal(size=n), 0) + rng.normal(size=2 * n)
    ridged = sparse.vstack([A, sparse.eye_array(n)], format="csr")
    fit = pgd.LeastSquares(ridged, np.r_[b, np.zeros(n)])
    yield Problem("sparse ridge, x ≥ 0", fit, pgd.NonnegativeOrthant(), np.zeros(n))
    yield Problem("sparse logistic", _logistic(A, np.sign(b), 0.1), pgd.Box(-1, 1), np.zeros(n))

    noisy = np.sin(np.arange(n) / 300) + 0.5 * rng.normal(size=n)

    def slope(x: Array) -> Array:
        d = np.diff(x)
        return x - noisy - np.diff(d / np.hypot(0.1, d), prepend=0, append=0)

    smooth = pgd.Objective(
        lambda x: (x - noisy) @ (x - noisy) / 2 + np.hypot(0.1, np.diff(x)).sum(), slope
    )
    yield Problem("denoising", smooth, pgd.Box(-0.8, 0.8), np.zeros(n))
