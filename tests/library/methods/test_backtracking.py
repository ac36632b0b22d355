"""The backtracking search keeps the book's guarantee, in floating point too."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from tests.library.methods.cases import (
    BOX,
    bowl,
    every_smooth_method,
    plain_and_accelerated,
)
from tests.theorems.cases import each_set, smooth_problems


@each_set
def test_each_step_is_the_first_that_passes_the_textbook_test(constraint, shape):
    for p in smooth_problems(constraint, shape, L=3, count=2):
        f, rule = p.objective, pgd.Backtracking(initial=7, shrink=0.6)
        run = pgd.projected_gradient(f, constraint, p.x0, step=rule, max_iter=3, keep_iterates=True)
        assert run.nit > 0
        for x, taken in zip(run.iterates, run.steps, strict=False):
            eta = 7
            while True:
                d = constraint.project(x - eta * f.gradient(x)) - x
                model = f.value(x) + np.vdot(f.gradient(x), d) + np.vdot(d, d) / (2 * eta)
                if f.value(x + d) <= model:
                    break
                eta *= 0.6
            assert taken == eta


@plain_and_accelerated
@pytest.mark.parametrize("offset", [0, 1, 1e12])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("initial", [0.2, 50])
def test_rounding_never_drives_the_step_under_its_bound(method, offset, dtype, initial):
    p = pgd.problems.random_quadratic(pgd.Simplex(), 8, mu=1, L=3, seed=1)
    f = pgd.Quadratic(p.objective.Q, p.objective.c, offset - p.f_star)
    rule = pgd.Backtracking(initial, shrink=0.7)
    result = method(f, p.constraint, p.x0.astype(dtype), step=rule, tol=0, max_iter=70)
    assert result.steps.min() >= min(initial, 0.7 / 3)
    assert_allclose(result.x, p.x_star, atol=1e-6)


def test_a_step_of_exactly_one_over_L_passes():
    p = pgd.problems.running_example()
    result = pgd.projected_gradient(p.objective, p.constraint, p.x0, step=pgd.Backtracking(1))
    assert result.steps.tolist() == [0.5]


@every_smooth_method
def test_values_that_have_lost_their_digits(method):
    f = bowl(weights=[1, 0.1])
    result = method(pgd.Objective(lambda x: (f.value(x) + 1e8) - 1e8, f.gradient), BOX, [0, 0])
    assert result.success
    assert_allclose(result.x, 0.5)


def test_steps_grow_where_the_objective_flattens_but_not_under_momentum():
    f = pgd.Objective(lambda x: np.sum((x - 1) ** 4), lambda x: 4 * (x - 1) ** 3)
    plain = pgd.projected_gradient(f, None, [0, 0.3])
    assert plain.success
    assert_allclose(plain.x, 1, atol=1e-6)
    assert np.all(np.diff(plain.values) <= 0)
    book = pgd.Backtracking(initial=1)
    steps = pgd.accelerated_projected_gradient(f, None, [0, 0.3], step=book, max_iter=300).steps
    assert np.all(np.diff(steps) <= 0)


def test_the_default_search_lengthens_a_step_only_as_momentum_starts_afresh():
    f = pgd.Objective(lambda x: np.cosh(x).sum(), np.sinh)
    result = pgd.accelerated_projected_gradient(f, None, [20, 3], keep_iterates=True)
    assert result.success
    assert_allclose(result.x, 0, atol=1e-9)
    grew = np.flatnonzero(np.diff(result.steps) > 0) + 1
    assert grew.size
    for k in grew.tolist():
        assert (k >= 16 and k.bit_count() == 1) or k - 1 in grew
        x = result.iterates[k]
        assert_allclose(result.iterates[k + 1], x - result.steps[k] * np.sinh(x), rtol=1e-12)


def test_the_search_backs_away_from_the_edge_of_the_domain():
    costs = np.array([0, 1, 2])
    f = pgd.Objective(lambda x: x @ (np.log(x) + costs), lambda x: np.log(x) + 1 + costs)
    result = pgd.projected_gradient(f, pgd.Simplex(), np.ones(3))
    assert result.success
    assert_allclose(result.x, np.exp(-costs) / np.exp(-costs).sum())


def test_an_accepted_trial_is_not_computed_twice():
    def calls(max_iter):
        points = []
        f = pgd.Objective(bowl().value, lambda x: points.append(x) or x - 0.5)
        pgd.projected_gradient(
            f, BOX, [0, 0], step=pgd.Backtracking(0.01), max_iter=max_iter, tol=0
        )
        return len(points)

    assert calls(15) - calls(5) == 10


@pytest.mark.parametrize(
    "options", [{"initial": 0}, {"initial": np.inf}, {"shrink": 0}, {"shrink": 1}, {"shrink": "a"}]
)
def test_bad_settings_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        pgd.Backtracking(**options)
