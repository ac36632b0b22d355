"""Objectives with a pole or a domain: likelihoods, entropies and barriers."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from tests.library.methods.cases import every_smooth_method

pytestmark = pytest.mark.filterwarnings("error")

DATA = np.arange(1.0, 6)
RECIPROCAL = pgd.Objective(lambda x: np.sum(x + 4 / x), lambda x: 1 - 4 / x**2)
NORMAL = pgd.Objective(
    lambda x: 2.5 * np.log(x[1] ** 2) + np.sum((DATA - x[0]) ** 2) / (2 * x[1] ** 2),
    lambda x: [np.sum(x[0] - DATA) / x[1] ** 2, 5 / x[1] - np.sum((DATA - x[0]) ** 2) / x[1] ** 3],
)
COSTS = np.array([0, 1, 4.0])
ENTROPY = pgd.Objective(lambda x: x @ (np.log(x) + COSTS), lambda x: np.log(x) + 1 + COSTS)
MASKED = pgd.Objective(lambda x: np.sum(2 * x - np.ma.log(x)), lambda x: 2 - np.ma.divide(1, x))
WITH_MATH = pgd.Objective(lambda x: 2 * x[0] - math.log(x[0]), lambda x: [2 - 1 / float(x[0])])
ZERO_OUTSIDE = pgd.Objective(
    lambda x: RECIPROCAL.value(x) if x.min() > 0 else 0.0,
    lambda x: RECIPROCAL.gradient(x) if x.min() > 0 else 0 * x,
)
SIGMA = pgd.Box([-np.inf, 1e-6], np.inf)

CASES = {
    "a bound beside the pole": (RECIPROCAL, pgd.Box(1e-8, np.inf), [5], 2),
    "far from that bound": (RECIPROCAL, pgd.Box(1e-8, np.inf), [500, 0.1], 2),
    "a start on that bound": (RECIPROCAL, pgd.Box(1e-8, np.inf), [0], 2),
    "a bound on the pole": (RECIPROCAL, pgd.NonnegativeOrthant(), [50], 2),
    "zero outside": (ZERO_OUTSIDE, pgd.Box(1e-8, np.inf), [50, 9], 2),
    "likelihood": (NORMAL, SIGMA, [3, 5], [3, 2**0.5]),
    "likelihood from afar": (NORMAL, SIGMA, [-20, 100], [3, 2**0.5]),
    "likelihood from near the pole": (NORMAL, SIGMA, [0, 0.01], [3, 2**0.5]),
    "entropy": (ENTROPY, pgd.Simplex(), np.ones(3), np.exp(-COSTS) / np.exp(-COSTS).sum()),
    "a masked logarithm": (MASKED, pgd.Box(0, 9), [5], 0.5),
    "one masked entry of two": (MASKED, pgd.Box(0, 9), [5, 0.6], 0.5),
    "the math module's logarithm": (WITH_MATH, pgd.Box(0, 9), [5], 0.5),
}


@every_smooth_method
@pytest.mark.parametrize(("f", "C", "x0", "x_star"), CASES.values(), ids=CASES)
def test_the_defaults_solve_it(method, f, C, x0, x_star):
    result = method(f, C, x0)
    assert result.success, result.message
    assert_allclose(result.x, x_star, rtol=1e-6)


@every_smooth_method
def test_a_log_determinant_whose_factorisation_refuses_the_boundary(method):
    S = np.array([[2, 0.5], [0.5, 1]])
    f = pgd.Objective(
        lambda X: np.vdot(S, X) - 2 * np.log(np.diag(np.linalg.cholesky(X))).sum(),
        lambda X: S - np.linalg.inv(X),
    )
    result = method(f, pgd.PSDCone(), 9 * np.eye(2))
    assert result.success, result.message
    assert_allclose(result.x, np.linalg.inv(S), rtol=1e-6)


def test_a_mask_at_the_start_is_named():
    assert "masked" in pgd.projected_gradient(MASKED, pgd.Box(0, 9), [0]).message


@pytest.mark.parametrize("method", [pgd.projected_gradient, pgd.spectral_projected_gradient])
@pytest.mark.parametrize("C", [pgd.Simplex(), pgd.L2Ball(), pgd.Box(0, 0.5)], ids=repr)
def test_without_momentum_f_is_asked_about_the_set_only(method, C):
    asked = []
    f = pgd.Objective(
        lambda x: asked.append(x) or np.cosh(x - COSTS).sum(), lambda x: np.sinh(x - COSTS)
    )
    assert method(f, C, np.zeros(3)).success
    assert all(C.contains(x) for x in asked)
