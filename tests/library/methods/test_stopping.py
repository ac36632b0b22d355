"""A run succeeds at a solution and nowhere else, and a failure says why."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pgdlib as pgd
from pgdlib import problems
from tests.library.methods.cases import (
    BOX,
    bowl,
    each_method,
    each_of,
    each_smooth_method,
    every_method,
    every_smooth_method,
    plain_and_accelerated,
)

pytestmark = pytest.mark.filterwarnings("error")

LINE = pgd.Objective(lambda x: x @ [1, 2], lambda x: np.array([1.0, 2.0]))


def assert_solved(result, x_star, atol=1e-8):
    assert result.success, result.message
    assert_allclose(result.x, np.broadcast_to(x_star, result.x.shape), rtol=0, atol=atol)


def assert_failed(result, *words):
    assert not result.success
    for word in words:
        assert word in result.message


@every_smooth_method
@pytest.mark.parametrize(
    ("scale", "offset"),
    [(1e-8, 0), (1e8, 0), (1e-250, 0), (1e250, 0), (1, 1), (1, -1e8), (1, 1e20), (1e-8, 1)],
)
def test_scale_and_offset_change_nothing(method, scale, offset):
    result = method(bowl(scale=scale, offset=offset, weights=[1, 0.3]), BOX, [0, 0])
    assert_solved(result, 0.5)
    assert result.nit == method(bowl(weights=[1, 0.3]), BOX, [0, 0]).nit


@each_method
@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_scale_changes_nothing_when_the_step_suits_it(method, scale):
    assert_solved(method(bowl(scale=scale), BOX, [0, 0], step=0.5 / scale), 0.5)


@every_method
@pytest.mark.parametrize(("centre", "x_star"), [(0.5, 0.5), (3, 1), (0, 0)])
def test_a_start_at_the_solution_succeeds_at_once(method, centre, x_star):
    result = method(bowl(centre), BOX, [x_star, x_star])
    assert_solved(result, x_star, atol=0)
    assert result.nit == 0


@every_method
def test_a_start_beside_the_solution_ends_promptly(method):
    points = []

    def value(x):
        points.append(x)
        return np.sum((x - 0.5) ** 2) / 2 + 1

    result = method(pgd.Objective(value, lambda x: x - 0.5), BOX, [0.5 + 1e-9, 0.5])
    assert_solved(result, 0.5, atol=1e-9)
    assert len(points) < 60


@every_smooth_method
def test_a_warm_start_succeeds_at_once(method):
    p = problems.ill_conditioned(30)
    first = method(p.objective, p.constraint, p.x0)
    again = method(p.objective, p.constraint, first.x)
    assert_solved(again, p.x_star)
    assert again.nit == 0


@each_of("plain", "accelerated", "spectral")
@pytest.mark.parametrize(
    ("centre", "x0", "atol"),
    [
        (0.5, [1e12, -1e12], 1e-8),  # A tolerance relative to the start would be 1000.
        (0, [1, 1], 1e-11),  # One relative to x could never be met.
        (1e8 + 0.5, [1e8, 1e8], 1e-5),  # Or it would be met at the start.
        (1e-15, [0, 0], 1e-23),
        (1e30, [0, 0], 1e22),
    ],
)
def test_the_solution_may_be_anywhere(method, centre, x0, atol):
    assert_solved(method(bowl(centre, weights=[1, 0.2]), None, x0), centre, atol)


@every_smooth_method
def test_least_squares_with_nothing_left_to_fit(method):
    rng = np.random.default_rng(0)
    A, b = rng.normal(size=(30, 4)), rng.normal(size=30)
    residual = b - A @ np.linalg.lstsq(A, b, rcond=None)[0]
    assert_solved(method(pgd.LeastSquares(A, residual), None, np.zeros(4)), 0, atol=1e-14)


def test_a_huge_residual_is_only_an_offset():
    f = pgd.LeastSquares([[1, 0], [0, 0.5], [0, 0]], [0.5, 0.25, 1e17])
    assert_solved(pgd.projected_gradient(f, None, [0, 0]), 0.5)


@every_smooth_method
def test_the_defaults_solve_kappa_500(method):
    p = problems.ill_conditioned(500)
    assert_solved(method(p.objective, p.constraint, p.x0), p.x_star, atol=1e-7)


@each_of("plain", "restarted", "spectral")
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_the_defaults_solve_kappa_500_without_knowing_L(method, dtype):
    result = method(bowl(weights=dtype([1, 0.3, 0.002])), BOX, dtype([1, -1, -1]))
    assert_solved(result, 0.5, atol=5e-5)
    assert result.x.dtype == dtype


@plain_and_accelerated
@pytest.mark.parametrize("kappa", [1e6, 1e10, 1e13])
@pytest.mark.parametrize("steep", [[1], [1, 0.4]])
def test_a_flat_direction_is_not_mistaken_for_convergence(method, kappa, steep):
    f = bowl(weights=[*steep, 1 / kappa], L=1.5)
    assert_failed(method(f, BOX, np.zeros(len(steep) + 1), max_iter=200), "limit")


def test_a_known_mu_exposes_a_flat_direction_among_many_steep_ones():
    weights = [*np.linspace(1, 0.05, 40), 1e-13]
    f = bowl(weights=weights, L=1, mu=1e-13)
    assert_failed(pgd.projected_gradient(f, BOX, np.zeros(41), max_iter=700), "limit")


@each_of("plain", "accelerated", "spectral")
def test_objectives_with_no_curvature(method):
    assert_solved(method(LINE, pgd.L2Ball(), [1, 0]), -np.array([1, 2]) / math.sqrt(5))
    assert_solved(method(LINE, pgd.Simplex(), [0.5, 0.5]), [1, 0])
    assert_solved(method(LINE, pgd.Halfspace([-1, -2], 0), [0, 0]), 0)
    assert_solved(method(pgd.Quadratic(np.zeros((2, 2)), [1, 2]), BOX, [0, 0]), -1)


def test_a_looser_tolerance_ends_sooner_and_is_kept():
    p = problems.ill_conditioned(20)
    tolerances = (1e-2, 1e-5, 1e-11)
    runs = [pgd.projected_gradient(p.objective, p.constraint, p.x0, tol=t) for t in tolerances]
    assert runs[0].nit < runs[1].nit < runs[2].nit
    for run, tol in zip(runs, tolerances, strict=True):
        assert_solved(run, p.x_star, atol=2.1 * tol)


@each_method
def test_tol_zero_takes_every_step_even_in_a_cycle(method):
    options = {"step": 0.1, "max_iter": 60}
    assert method(bowl(), BOX, [0, 0], tol=0.1, **options).nit < 60
    assert method(bowl(), BOX, [0, 0], tol=0, **options).nit == 60
    assert method(bowl(), BOX, [0, 0], step=2, tol=0, max_iter=50).nit == 50


@each_method
@pytest.mark.parametrize("step", [5e-9, 1e-14])
def test_a_tiny_step_is_no_success(method, step):
    assert_failed(method(bowl(), BOX, [0.2, 0], step=step, max_iter=20), "limit", "step")


@each_method
@pytest.mark.parametrize(("x0", "step"), [([0.2, 0.2], 1e-20), (np.float32([0.2, 0.2]), 1e-9)])
def test_a_step_lost_to_rounding_is_a_stall(method, x0, step):
    assert_failed(method(bowl(), BOX, x0, step=step), "Stalled", "step")


def test_a_lost_step_is_a_stall_even_where_only_the_penalty_pulls():
    assert_failed(pgd.proximal_gradient(bowl(), pgd.L1Norm(0.1), [0.5, 0.5], step=1e-20), "Stalled")


@each_method
def test_steps_with_a_finite_sum_stall(method):
    assert_failed(method(bowl(), BOX, [0, 0], step=lambda k: 0.1 * 2.0**-k), "Stalled")


@each_smooth_method
def test_a_first_trial_that_is_far_too_short_is_no_success(method):
    result = method(bowl(scale=1e-8), BOX, [0, 0], step=pgd.Backtracking(1), max_iter=30)
    assert_failed(result, "limit")


@each_method
@pytest.mark.parametrize("step", [2, 1e12])
@pytest.mark.parametrize("tol", [1e-9, 0])
def test_a_step_that_cycles_is_blamed(method, step, tol):
    assert_failed(method(bowl(), BOX, [0, 0], step=step, tol=tol, max_iter=60), "step")


@each_smooth_method
def test_a_cycle_is_seen_early(method):
    result = method(bowl(), BOX, [0, 0], step=2)
    assert_failed(result, "Cycling")
    assert result.nit < 50


@each_method
def test_a_huge_step_may_still_land_on_the_solution(method):
    assert_solved(method(bowl(3), BOX, [0, 0], step=1e12), 1)


@each_smooth_method
@pytest.mark.parametrize("max_iter", [20, 2000])
def test_divergence(method, max_iter):
    result = method(bowl(), None, [0, 0], step=3, max_iter=max_iter)
    assert_failed(result, "Diverged", "shorter step")
    assert np.isfinite(result.values).all()


def test_overflow_in_the_math_module_is_divergence_too():
    f = pgd.Objective(lambda x: math.cosh(x[0]), lambda x: [math.sinh(x[0])])
    assert_failed(pgd.projected_gradient(f, None, [3], step=1), "Diverged")
    assert_solved(pgd.projected_gradient(f, None, [3], step=pgd.Backtracking(1e6)), 0)


@each_method
@pytest.mark.parametrize("x0", [[0, 0], [1e12, 1e12], [1e20, 1e20]])
def test_a_problem_with_no_minimum_is_no_success(method, x0):
    assert not method(LINE, None, x0, step=1, max_iter=50).success


def test_a_problem_with_no_minimum_is_named():
    assert_failed(pgd.projected_gradient(LINE, None, [0, 0]), "Diverged", "no minimum")
    assert_failed(pgd.projected_gradient(LINE, None, [0, 0], step=1, max_iter=50), "no minimum")


@plain_and_accelerated
def test_jamming_at_a_kink_is_no_success(method):
    f = pgd.Objective(
        lambda x: 2 * abs(x[0] - x[1]) + np.sum((x - [3, 2]) ** 2) / 2,
        lambda x: 2 * np.sign(x[0] - x[1]) * np.array([1, -1]) + x - [3, 2],
    )
    result = method(f, None, [0, 0.3], max_iter=150)
    assert np.abs(result.x - 2.5).max() > 0.1
    assert not result.success
    assert "Wrong gradient" not in result.message


WRONG = {
    "sign": lambda x: 0.5 - x,
    "shift": lambda x: x - 0.3,
    "zero": lambda x: 0 * x,
    "missing entry": lambda x: (x - 0.5) * [1, 0],
}


@every_method
@pytest.mark.parametrize("gradient", WRONG.values(), ids=WRONG)
@pytest.mark.parametrize("options", [{}, {"step": 0.5}])
@pytest.mark.parametrize("x0", [[0, 0], [-1, -1]])
def test_a_wrong_gradient_is_blamed(method, gradient, options, x0):
    result = method(pgd.Objective(bowl().value, gradient), BOX, x0, **options)
    assert_failed(result, "Wrong gradient")
    assert result.nit <= 200


@pytest.mark.parametrize("seed", range(8))
def test_a_right_subgradient_is_never_blamed(seed):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(200, 3)), 0.01 * rng.normal(size=200)
    f = pgd.Objective(lambda x: np.abs(A @ x - b).sum(), lambda x: A.T @ np.sign(A @ x - b))
    result = pgd.projected_subgradient(
        f, BOX, [1, 1, 1], step=lambda k: 0.01 / (k + 1), max_iter=60
    )
    assert_failed(result, "usual for subgradients")


@every_method
@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("part", ["value", "gradient"])
@pytest.mark.parametrize("options", [{}, {"step": 0.1}])
def test_a_nan_ends_the_run_at_the_last_good_iterate(method, bad, part, options):
    parts = {"value": bowl().value, "gradient": bowl().gradient}
    good = parts[part]
    parts[part] = lambda x: good(x) if x[0] < 0.3 else good(x) * 0 + bad
    result = method(pgd.Objective(**parts), BOX, [0, 0], keep_iterates=True, **options)
    assert_failed(result, "NaN")
    assert 0.1 < result.x[0] < 0.3
    assert result.fun == bowl().value(result.x)
    assert_array_equal(result.x, result.iterates[-1])
    assert len(result.values) == len(result.mapping_norms) == len(result.steps) + 1


@every_method
def test_a_nan_at_the_start(method):
    result = method(pgd.Objective(lambda x: np.nan, lambda x: x), BOX, [0, 3])
    assert_failed(result, "NaN", "start")
    assert_array_equal(result.x, [0, 1])
    assert "nan" in repr(result)


@each_of("plain", "accelerated", "spectral")
def test_an_objective_that_breaks_for_good(method):
    steps = []
    f = bowl(weights=[1, 0.1])
    broken = pgd.Objective(lambda x: f.value(x) if len(steps) < 4 else np.nan, f.gradient)
    result = method(broken, BOX, [0, 0], callback=lambda k, x: steps.append(x))
    assert_failed(result, "NaN")
    assert_array_equal(result.x, steps[3])


def test_the_closing_check_of_the_gradient_may_leave_the_domain():
    f = pgd.Objective(lambda x: 1000 * x[0] - math.log(x[0]), lambda x: 1000 - 1 / x)
    assert_solved(pgd.projected_gradient(f, None, [0.0015], step=5e-7), 0.001, atol=1e-11)


@every_smooth_method
def test_momentum_may_not_carry_the_run_out_of_the_domain(method):
    p = np.arange(1, 6) ** 2 / 55
    f = pgd.Objective(lambda x: -p @ np.log(x), lambda x: -p / x)
    assert_solved(method(f, pgd.Simplex(), np.full(5, 0.2)), p)


@each_of("plain", "restarted", "spectral")
@pytest.mark.parametrize("cost", [1e9, 1e14])
@pytest.mark.parametrize("C", [pgd.Box(0, 1), pgd.Simplex()], ids=repr)
def test_a_huge_cost_on_a_pinned_entry_does_not_hide_the_rest(method, cost, C):
    f = pgd.Objective(
        lambda x: cost * x[0] + np.sum((x[1:] - [0.3, 0.7]) ** 2),
        lambda x: np.r_[cost, 2 * (x[1:] - [0.3, 0.7])],
    )
    assert_solved(method(f, C, [0.1, 0.8, 0.1]), [0, 0.3, 0.7], atol=1e-7)


@each_of("plain", "accelerated", "spectral")
def test_a_linear_objective_with_a_near_tie(method):
    c = np.array([1, 1 + 1e-9, 2])
    f = pgd.Objective(lambda x: c @ x, lambda x: c)
    assert_solved(method(f, pgd.Simplex(), [0, 0.5, 0.5], max_iter=200), [1, 0, 0])


@each_of("accelerated", "restarted")
@pytest.mark.parametrize(("C", "words"), [(None, "Diverged"), (BOX, "1/L")])
def test_a_step_too_long_only_for_momentum_is_blamed(method, C, words):
    f = bowl(weights=[1, 0.01], L=0.6)
    assert pgd.projected_gradient(f, C, [0, 0]).success
    result = method(f, C, [0, 0], max_iter=200)
    assert_failed(result, words)


def test_a_coarse_projection_is_named_when_the_run_stalls():
    class Coarse:
        def project(self, y):
            tau = pgd.thresholds.by_sorting(y, 1)
            return np.maximum(y - round(tau, 5), 0)

    result = pgd.projected_gradient(bowl([0.9, 0.8], weights=[1, 0.3]), Coarse(), [0, 0], step=0.5)
    assert_failed(result, "Stalled", "projection")
