"""Seeded problems of statistics, as a user writes them, with least values that pgdlib did not find.

A ``least`` is a closed form, or the value that another method reached. It is never below the true
one, so a success above it is a false one. None stands for a problem with no minimum.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

import pgdlib as pgd

ORTHANT = pgd.NonnegativeOrthant()


@dataclass
class Problem:
    objective: Any
    constraint: Any
    x0: np.ndarray
    least: float | None
    #: f in float64, for a problem in float32.
    exact: Any = None

    def is_solved_at(self, x):
        if self.least is None:
            return False
        gap = (self.exact or self.objective.value)(x.astype(float)) - self.least
        return abs(gap) <= (1e-3 if self.exact else 1e-6) * max(1, abs(self.least)) or (
            -1e-3 * abs(self.least) < gap < 0
        )


#: For each model: the loss and its slope, given the linear predictor z, and a way to draw y.
MODELS = {
    "poisson": (
        lambda z, y: np.exp(z) - y * z,
        lambda z, y: np.exp(z) - y,
        lambda z, rng: rng.poisson(np.exp(z + 1)),
    ),
    "logistic": (
        lambda z, y: np.logaddexp(0, z) - y * z,
        lambda z, y: special.expit(z) - y,
        lambda z, rng: rng.random(z.size) < special.expit(z),
    ),
    "gamma": (
        lambda z, y: y * np.exp(-z) + z,
        lambda z, y: 1 - y * np.exp(-z),
        lambda z, rng: rng.gamma(2, np.exp(z + 2)),
    ),
}


def glm(rng, dtype=np.float64, digits=(-3, 6)):
    """A generalised linear model, with an intercept and columns in their own units."""
    loss, slope, draw = MODELS[rng.choice(list(MODELS))]
    n = int(rng.integers(1, 8))
    standard = rng.normal(size=(30 * n + 40, n))
    y = draw(standard @ rng.normal(0, 0.7 / n**0.5, n), rng).astype(dtype)
    raw = (standard + rng.choice([0, 3, 10], n)) * 10 ** rng.uniform(*digits, n)
    X = np.column_stack([np.ones(len(y)), raw]).astype(dtype)
    lower = np.r_[-np.inf, np.full(n, rng.choice([0, -np.inf]))]

    # Centred columns of length 1 change the intercept, which is free, and keep the signs.
    Z = X[:, 1:].astype(float) - X[:, 1:].astype(float).mean(axis=0)
    Z = np.column_stack([np.ones(len(y)), Z / Z.std(axis=0)])
    fit = optimize.minimize(
        lambda w: (loss(Z @ w, y).sum(), Z.T @ slope(Z @ w, y)), np.zeros(n + 1), jac=True,
        bounds=optimize.Bounds(lower, np.inf), options={"ftol": 0, "gtol": 1e-10},
    )  # fmt: skip
    f = pgd.Objective(lambda w: loss(X @ w, y).sum(), lambda w: X.T @ slope(X @ w, y))
    exact = None if dtype is np.float64 else lambda w: loss(X.astype(float) @ w, y).sum()
    return Problem(f, pgd.Box(lower, np.inf), np.zeros(n + 1, dtype), fit.fun, exact)


def mixture(rng):
    """The weights of known components, some far apart, from a vertex or from the centre."""
    k = int(rng.integers(2, 8))
    means = np.sort(rng.uniform(0, rng.choice([3, 10, 20]), k))
    data = rng.choice(means, 60, p=rng.dirichlet(np.ones(k))) + rng.normal(size=60)
    L = np.exp(-((data[:, None] - means) ** 2) / 2)
    f = pgd.Objective(lambda w: -np.log(L @ w).sum(), lambda w: -L.T @ (1 / (L @ w)))
    w = np.full(k, 1 / k)
    for _ in range(3000):  # The EM algorithm.
        w = w * (L.T @ (1 / (L @ w))) / len(data)
    x0 = np.eye(k)[rng.integers(k)] if rng.random() < 0.5 else np.full(k, 1 / k)
    return Problem(f, pgd.Simplex(), x0, f.value(w))


def entropy(rng):
    """Gibbs's distribution on the simplex, or a barrier on the orthant from beside its pole."""
    n = int(rng.integers(2, 15))
    if rng.random() < 0.5:
        c = rng.uniform(0, rng.choice([2, 10, 30]), n)
        f = pgd.Objective(lambda x: special.xlogy(x, x).sum() + c @ x, lambda x: np.log(x) + 1 + c)
        return Problem(f, pgd.Simplex(), np.full(n, 1 / n), -special.logsumexp(-c))
    c = 10 ** rng.uniform(-3, 3, n)
    f = pgd.Objective(lambda x: c @ x - np.log(x).sum(), lambda x: c - 1 / x)
    x0 = 10 ** (rng.uniform(-25, 0, n) * (rng.random(n) < 0.3))
    return Problem(f, ORTHANT, x0, n + np.log(c).sum())


def log_determinant(rng):
    """The precision matrix of a normal sample, whose variables differ in size."""
    n = int(rng.integers(2, 6))
    sample = rng.normal(size=(6 * n, n)) * 10 ** rng.uniform(-0.7, 1, n)
    S = sample.T @ sample / len(sample)
    by_factor = lambda X: 2 * np.log(np.diag(np.linalg.cholesky(X))).sum()  # noqa: E731
    logdet = by_factor if rng.random() < 0.3 else lambda X: np.linalg.slogdet(X)[1]
    f = pgd.Objective(lambda X: np.vdot(S, X) - logdet(X), lambda X: S - np.linalg.inv(X))
    return Problem(f, pgd.PSDCone(), np.eye(n), n + np.linalg.slogdet(S)[1])


def design(rng):
    """An A-optimal or a D-optimal design for a quadratic model on a grid."""
    d = int(rng.integers(1, 3))
    grid = np.linspace(-1, 1, rng.integers(4, 8)) * rng.choice([1, 5, 20]) + rng.choice([0, 1])
    points = np.array(list(itertools.product(grid, repeat=d)))
    return design_on(points, is_trace=rng.random() < 0.5)


def design_on(points, is_trace):
    pairs = itertools.combinations_with_replacement(points.T, 2)
    F = np.column_stack([np.ones(len(points)), points, *(a * b for a, b in pairs)])

    def value(w):
        M = F.T * w @ F
        return np.trace(np.linalg.inv(M)) if is_trace else -np.linalg.slogdet(M)[1]

    def gradient(w):
        G = F @ np.linalg.inv(F.T * w @ F)
        return -np.sum(G * (G if is_trace else F), axis=1)

    w = x0 = np.full(len(F), 1 / len(F))
    for _ in range(3000):  # The multiplicative algorithm.
        w = w * np.sqrt(-gradient(w))
        w = np.maximum(w / w.sum(), 1e-100)
    return Problem(pgd.Objective(value, gradient), pgd.Simplex(), x0, value(w))


def unbounded(rng):
    n, kind = int(rng.integers(1, 6)), rng.integers(5)
    c, ones = 10 ** rng.uniform(-2, 2, n), np.ones(n)
    if kind == 0:
        C = ORTHANT if n == 1 or rng.random() < 0.5 else pgd.Halfspace(rng.normal(size=n), 1)
        return Problem(pgd.Objective(lambda x: -c @ x, lambda x: -c), C, ones, None)
    if kind == 1:
        f = pgd.Objective(lambda x: -c @ np.log(x), lambda x: -c / x)
        return Problem(f, ORTHANT, ones, None)
    if kind == 2:  # Q is singular along a ray of the orthant, and f falls along that ray.
        ray = rng.integers(1, 4, n + 1)
        B = rng.integers(-3, 4, (n + 2, n + 1)) @ (ray @ ray * np.eye(n + 1) - np.outer(ray, ray))
        return Problem(
            pgd.Quadratic(B.T @ B, -rng.uniform(0.5, 1, n + 1)), ORTHANT, 0.0 * ray, None
        )
    if kind == 3:
        f = pgd.Objective(lambda x: np.exp(-c * x).sum(), lambda x: -c * np.exp(-c * x))
        return Problem(f, ORTHANT, 0 * ones, None)
    X = rng.normal(size=(20, n))
    y, (loss, slope, _) = X @ rng.normal(size=n) > 0, MODELS["logistic"]
    f = pgd.Objective(lambda w: loss(X @ w, y).sum(), lambda w: X.T @ slope(X @ w, y))
    return Problem(f, None, 0 * ones, None)


def single_precision(rng):
    """A line through yearly data, or a model, with every number in float32."""
    if rng.random() < 0.5:
        return glm(rng, np.float32, digits=(-1, 3))
    t = rng.choice([0, 100, 2000]) + np.arange(rng.integers(10, 40))
    A = np.column_stack([np.ones(t.size), t]).astype(np.float32)
    b = (rng.normal() * (t - t.mean()) + rng.choice([0, 1]) * rng.normal(size=t.size)).astype(
        A.dtype
    )
    exact = pgd.LeastSquares(A.astype(float), b.astype(float)).value
    least = exact(np.linalg.lstsq(A.astype(float), b.astype(float), rcond=None)[0])
    own = pgd.Objective(lambda x: np.sum((A @ x - b) ** 2) / 2, lambda x: A.T @ (A @ x - b))
    return Problem(
        own if rng.random() < 0.5 else pgd.LeastSquares(A, b),
        None,
        np.zeros(2, np.float32),
        least,
        exact,
    )


IN_FLOAT64 = (glm, mixture, entropy, log_determinant, design, unbounded)


def draw(family, seed):
    with np.errstate(all="ignore"):
        return family(np.random.default_rng([seed, len(family.__name__)]))
