"""The methods take the book's steps, and reach the answers of independent solvers."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special

import pgdlib as pgd
from pgdlib import problems
from tests.library.methods.cases import (
    BOX,
    bowl,
    each_method,
    each_of,
    every_smooth_method,
)
from tests.theorems.cases import each_set, smooth_problems

_rng = np.random.default_rng(3)
A, b = _rng.normal(size=(20, 6)), 3 * _rng.normal(size=20)


def solve(cost, constraints):
    problem = cp.Problem(cp.Minimize(cost), constraints)
    problem.solve(solver=cp.SCS, eps=1e-11)
    assert problem.status == cp.OPTIMAL
    return problem.value


@pytest.mark.parametrize("tol", [0, 1e-9])
@pytest.mark.parametrize(
    ("run", "nit", "fourth"),
    [(0, 7, (0.5272, 1.4728)), (1, 7, (0.868666133, 0.754580851)), (2, 5, (0.7712, 1))],
)
def test_the_standard_runs(run, nit, fourth, tol):
    p, x0 = problems.running_example(), problems.STANDARD_STARTS[run]
    result = pgd.projected_gradient(
        p.objective, p.constraint, x0, step=0.1, max_iter=10, tol=tol, keep_iterates=True
    )
    assert (result.success, result.nit, result.fun, result.x.tolist()) == (True, nit, 1, [1, 1])
    assert_allclose(result.iterates[4], fourth, rtol=0, atol=1e-9)


@each_of("plain", "accelerated")
@each_set
def test_known_solutions_on_each_set(method, constraint, shape):
    for p in smooth_problems(constraint, shape, mu=0.2, count=2):
        result = method(p.objective, constraint, p.x0)
        assert result.success
        assert_allclose(result.x, p.x_star, atol=1e-7)


@pytest.mark.parametrize(
    ("constraint", "model"),
    [
        (pgd.L1Ball(0.7), lambda x: [cp.norm1(x) <= 0.7]),
        (pgd.L2Ball(0.4), lambda x: [cp.norm2(x) <= 0.4]),
        (pgd.Simplex(), lambda x: [x >= 0, cp.sum(x) == 1]),
        (pgd.SolidSimplex(0.2), lambda x: [x >= 0, cp.sum(x) <= 0.2]),
        (pgd.BoxHyperplane(0, 0.3, np.ones(6), 1), lambda x: [x >= 0, x <= 0.3, cp.sum(x) == 1]),
    ],
)
def test_least_squares_against_cvxpy(constraint, model):
    x = cp.Variable(6)
    least = solve(cp.sum_squares(A @ x - b) / 2, model(x))
    for method in (pgd.projected_gradient, pgd.accelerated_projected_gradient):
        result = method(pgd.LeastSquares(A, b), constraint, np.zeros(6))
        assert result.success
        assert_allclose(result.x, x.value, atol=1e-7)
        assert result.fun == pytest.approx(least)


def test_matrix_iterates_against_cvxpy():
    B, X = np.random.default_rng(0).normal(size=(20, 3)), cp.Variable((6, 3))
    solve(cp.sum_squares(A @ X - B), [cp.normNuc(X) <= 0.5])
    result = pgd.projected_gradient(pgd.LeastSquares(A, B), pgd.NuclearBall(0.5), np.zeros((6, 3)))
    assert result.success
    assert_allclose(result.x, X.value, atol=1e-7)


def test_a_set_that_a_solver_projects_onto():
    p = problems.ill_conditioned(3)
    result = pgd.projected_gradient(p.objective, pgd.reference.Polyhedron([[1, 1]], [2]), p.x0)
    assert result.success
    assert_allclose(result.x, p.x_star, atol=1e-7)


@pytest.mark.parametrize("step", [None, pgd.Backtracking()])
def test_the_lasso_against_cvxpy(step):
    x = cp.Variable(6)
    least = solve(cp.sum_squares(A @ x - b) / 2 + 8 * cp.norm1(x), [])
    result = pgd.proximal_gradient(pgd.LeastSquares(A, b), pgd.L1Norm(8), np.ones(6), step=step)
    assert result.success
    assert result.fun == pytest.approx(least)
    assert_allclose(result.x, x.value, atol=1e-7)
    assert 0 < np.count_nonzero(result.x) < 6
    assert result.values[0] == pytest.approx(pgd.LeastSquares(A, b).value(np.ones(6)) + 48)


@every_smooth_method
def test_nonnegative_least_squares_against_scipy(method):
    result = method(pgd.LeastSquares(A, b), pgd.NonnegativeOrthant(), np.zeros(6))
    assert_allclose(result.x, optimize.nnls(A, b)[0], atol=1e-7)


@every_smooth_method
def test_logistic_regression_against_scipy(method):
    Z = A * np.sign(b)[:, None]
    f = pgd.Objective(lambda x: np.logaddexp(0, -Z @ x).sum(), lambda x: -special.expit(-Z @ x) @ Z)
    expected = optimize.minimize(
        f.value, np.zeros(6), jac=f.gradient, bounds=[(-0.3, 0.3)] * 6, tol=1e-14
    )
    result = method(f, pgd.Box(-0.3, 0.3), np.zeros(6))
    assert result.success
    assert_allclose(result.x, expected.x, atol=1e-6)


def test_least_absolute_deviations_against_cvxpy():
    x, K = cp.Variable(6), 2000
    least = solve(cp.norm1(A @ x - b), [cp.norm2(x) <= 1])
    f = pgd.Objective(lambda x: np.abs(A @ x - b).sum(), lambda x: A.T @ np.sign(A @ x - b))
    R, B = np.linalg.norm(x.value), np.linalg.norm(A, 2) * np.sqrt(20)
    result = pgd.projected_subgradient(
        f, pgd.L2Ball(), np.zeros(6), step=R / (B * np.sqrt(K)), max_iter=K, keep_iterates=True
    )
    assert_allclose(result.x_average, result.iterates[:K].mean(axis=0))
    assert_array_equal(result.x_best, result.iterates[result.values.argmin()])
    for point in (result.x_average, result.x_best):
        assert -1e-8 <= f.value(point) - least <= R * B / np.sqrt(K)
    assert not result.success


def test_a_subgradient_run_that_arrives_early_counts_as_staying():
    f = pgd.Objective(lambda x: np.abs(x).sum(), np.sign)
    result = pgd.projected_subgradient(f, pgd.Box(1, 5), [3], step=1, max_iter=10)
    assert (result.success, result.nit) == (True, 2)
    assert_allclose(result.x_average, np.mean([3, 2] + [1] * 8))


@pytest.mark.parametrize("momentum", ["fista", "constant", None])
def test_momentum_follows_its_formula(momentum):
    p = problems.ill_conditioned(100)
    result = pgd.accelerated_projected_gradient(
        p.objective, p.constraint, p.x0, momentum=momentum, max_iter=15, keep_iterates=True
    )
    x, y, t = p.x0, p.x0, 1
    for iterate in result.iterates[1:]:
        previous, x = x, p.constraint.project(y - p.objective.gradient(y))
        assert_allclose(iterate, x, atol=1e-13)
        t_next = (1 + np.sqrt(1 + 4 * t * t)) / 2
        y, t = x + ((t - 1) / t_next if momentum == "fista" else 9 / 11) * (x - previous), t_next
    assert result.nit == 15


def test_restart_makes_up_for_not_knowing_mu():
    p = problems.ill_conditioned(200)
    without, with_restart = (
        pgd.accelerated_projected_gradient(
            p.objective, p.constraint, p.x0, momentum="fista", restart=restart
        )
        for restart in (False, True)
    )
    assert with_restart.success
    assert 3 * with_restart.nit < without.nit


@each_method
def test_the_histories_line_up(method):
    p, seen, steps = problems.ill_conditioned(10), [], [0.9, 0.8, 0.7, 0.6]
    result = method(
        p.objective,
        p.constraint,
        [-3, 2],
        step=lambda k: steps[k],
        max_iter=4,
        keep_iterates=True,
        callback=lambda k, x: seen.append((k, x)),
    )
    assert result.steps.tolist() == steps
    assert_array_equal(result.iterates[0], p.constraint.project([-3, 2]))
    assert [k for k, _ in seen] == [0, 1, 2, 3, 4]
    for (k, x), eta in zip(seen, [*steps, 0.6], strict=True):
        assert_array_equal(result.iterates[k], x)
        assert result.values[k] == p.objective.value(x)
        G = pgd.gradient_mapping(p.objective, p.constraint, x, eta)
        assert result.mapping_norms[k] == pytest.approx(np.linalg.norm(G))


def test_the_gradient_mapping():
    assert_allclose(pgd.gradient_mapping(bowl(3), BOX, [0, 2], 0.5), [-2, 2])
    assert_array_equal(pgd.gradient_mapping(bowl(3), None, [0, 2], 1e-30), [-3, -1])
    with pytest.raises(ValueError, match="step must be positive"):
        pgd.gradient_mapping(bowl(), BOX, [0, 0], 0)
    with pytest.raises(ValueError, match="NaN"):
        pgd.gradient_mapping(bowl(np.nan), BOX, [0, 0], 1)
