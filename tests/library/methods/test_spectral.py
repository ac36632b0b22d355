"""The spectral method finishes problems that we did not invent, and those of κ up to 1e10."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

import pgdlib as pgd
from benchmarks import collection
from pgdlib.sets._weighted import weighted_projection
from tests.library.methods.cases import BOX, bowl
from tests.theorems.cases import each_set, smooth_problems

solve = pgd.spectral_projected_gradient


def each(problems):
    problems = list(problems)
    return pytest.mark.parametrize("p", problems, ids=[p.name for p in problems])


@each(collection.hock_schittkowski())
def test_hock_and_schittkowski(p):
    assert pgd.check_gradient(p.objective, 0.7 * p.x0 + 0.3)
    result = solve(p.objective, p.constraint, p.x0)
    assert result.success
    local = {"HS2": 4.9412293}  # The method stops at this problem's other local minimum.
    assert result.fun == pytest.approx(local.get(p.name, p.f_star), abs=1e-7)


@each(collection.raw_data())
def test_raw_data(p):
    result = solve(p.objective, p.constraint, p.x0)
    assert result.success and result.nit < 2000
    assert p.constraint.contains(result.x)
    assert result.fun == pytest.approx(collection.least_value(p), rel=1e-7)


@pytest.mark.parametrize(("n", "kappa"), [(2, 1e9), (10, 1e9), (40, 1e6), (40, 1e9)])
def test_ill_conditioning_that_no_scaling_removes(n, kappa):
    rng = np.random.default_rng(n)
    U, V = (np.linalg.qr(rng.normal(size=(rows, n)))[0] for rows in (2 * n, n))
    A = U * np.geomspace(1, kappa**-0.5, n) @ V * 10 ** rng.uniform(-6, 6, n)
    lengths = np.linalg.norm(A, axis=0)
    b = A @ (rng.normal(1, 0.7, n) / lengths) + 1e-4 * rng.normal(size=2 * n)
    result = solve(pgd.LeastSquares(A, b), pgd.NonnegativeOrthant(), np.zeros(n))
    assert result.success
    assert_allclose(result.x * lengths, optimize.nnls(A / lengths, b, maxiter=9999)[0], atol=1e-4)


@each_set
def test_known_solutions_on_each_set(constraint, shape):
    for p in smooth_problems(constraint, shape, mu=0.01, count=2):
        result = solve(p.objective, constraint, p.x0)
        assert result.success
        assert_allclose(result.x, p.x_star, atol=1e-6)


def test_no_value_passes_the_largest_of_the_last_ten():
    p = next(p for p in collection.hock_schittkowski() if p.name == "HS38")
    result = solve(p.objective, p.constraint, p.x0, keep_iterates=True)
    values = result.values
    assert (np.diff(values) > 0).any()
    assert all(values[k] <= values[max(k - 10, 0) : k].max() + 1e-20 for k in range(1, len(values)))
    assert_allclose(values, [p.objective.value(x) for x in result.iterates])


def test_scaling_is_automatic_for_sparse_and_matrix_problems_and_can_be_turned_off():
    A, X = np.diag([1e6, 1, 1e-3]), np.arange(1.0, 7).reshape(3, 2)
    for f in (pgd.LeastSquares(sparse.csr_array(A), A @ X), pgd.LeastSquares(A, A @ X)):
        result = solve(f, None, 0 * X)
        assert result.success and result.nit <= 2
        assert_allclose(result.x, X)
    assert solve(f, None, 0 * X, scale=1).nit > 2


@pytest.mark.parametrize(
    ("constraint", "options", "cause"),
    [
        (BOX, {"scale": [1, 0]}, "positive"),
        (BOX, {"scale": [1, 2, 3]}, "shape"),
        (pgd.SecondOrderCone(), {"scale": [1, 2]}, "onto this SecondOrderCone"),
        (BOX, {"step": pgd.Backtracking()}, "own steps"),
        (BOX, {"step": -1}, "positive"),
    ],
)
def test_bad_options_are_named(constraint, options, cause):
    with pytest.raises(ValueError, match=cause):
        solve(bowl(), constraint, [0, 0], **options)


def test_no_minimum_is_no_success():
    result = solve(pgd.Objective(np.sum, np.ones_like), None, [0, 0], max_iter=400)
    assert not result.success
    assert "no minimum" in result.message


@pytest.mark.parametrize(
    ("C", "rules"),
    [
        (pgd.Simplex(2), lambda x: [x >= 0, cp.sum(x) == 2]),
        (pgd.SolidSimplex(2), lambda x: [x >= 0, cp.sum(x) <= 2]),
        (pgd.Halfspace(np.arange(6), -1), lambda x: [np.arange(6) @ x <= -1]),
        (pgd.L1Ball(2), lambda x: [cp.norm1(x) <= 2]),
        (pgd.L2Ball(2, 0.5), lambda x: [cp.norm2(x - 0.5) <= 2]),
    ],
)
def test_weighted_projections_against_cvxpy(C, rules):
    rng = np.random.default_rng(0)
    for size in (0.1, 1, 5):
        y, w, x = size * rng.normal(size=6), 10 ** rng.uniform(-1, 1, 6), cp.Variable(6)
        cp.Problem(cp.Minimize((1 / w) @ (x - y) ** 2), rules(x)).solve(cp.SCS, eps=1e-11)
        assert_allclose(weighted_projection(C)(y, w), x.value, atol=1e-7)


def test_fista_solves_the_lasso_in_fewer_steps():
    rng = np.random.default_rng(0)
    f = pgd.LeastSquares(rng.normal(size=(30, 8)) * np.geomspace(1, 12, 8), rng.normal(size=30))
    slow = pgd.proximal_gradient(f, pgd.L1Norm(1), np.zeros(8))
    fast = pgd.accelerated_proximal_gradient(f, pgd.L1Norm(1), np.zeros(8))
    x = cp.Variable(8)
    cp.Problem(cp.Minimize(cp.sum_squares(f.A @ x - f.b) / 2 + cp.norm1(x))).solve(
        cp.SCS, eps=1e-11
    )
    assert fast.success and 3 * fast.nit < slow.nit
    assert_allclose(fast.x, x.value, atol=1e-7)
