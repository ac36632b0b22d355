"""Objectives, their constants, the penalties and the gradient checker."""

import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import pgdlib as pgd
from tests.library.methods.cases import BOX, bowl

_rng = np.random.default_rng(0)
A, b, x = _rng.integers(-9, 9, (12, 4)), _rng.normal(size=12), _rng.normal(size=4)
FORMS = [
    np.ndarray.tolist,
    np.int8,
    np.float32,
    pd.DataFrame,
    lambda A: pd.DataFrame(A).convert_dtypes(),
    sparse.csr_matrix,
    sparse.coo_array,
    sparse.lil_array,
    lambda A: sparse.csc_matrix(A).todense(),
    aslinearoperator,
]


@pytest.mark.parametrize("form", FORMS)
def test_least_squares_takes_a_matrix_in_any_form(form):
    f = pgd.LeastSquares(form(A), pd.Series(b))
    assert f.value(x) == pytest.approx(np.sum((A @ x - b) ** 2) / 2)
    assert_allclose(f.gradient(x), A.T @ (A @ x - b))
    singular = np.linalg.svd(A, compute_uv=False)
    assert 1 - 1e-12 <= f.L / singular[0] ** 2 <= 1.021
    assert f.mu == 0 or f.mu == pytest.approx(singular[-1] ** 2)
    result = pgd.projected_gradient(f, None, np.zeros(4))
    assert result.success
    assert_allclose(result.x, np.linalg.lstsq(A, b, rcond=None)[0], atol=1e-8)


@pytest.mark.parametrize(
    "singular_values",
    [
        np.linspace(0, 1, 5000),
        np.append(np.linspace(0, 0.98, 5000), 1),  # The greatest is barely clear of the crowd.
        np.append(np.zeros(5000), 1e-60),
        np.full(5000, 1e60),
        np.zeros(5000),
    ],
)
def test_L_is_safe_and_close_for_any_spectrum(singular_values):
    f = pgd.LeastSquares(sparse.diags_array(singular_values), singular_values)
    assert singular_values.max() ** 2 <= f.L <= 1.021 * singular_values.max() ** 2


def test_a_large_array_is_never_decomposed(monkeypatch):
    eigvalsh, sizes = np.linalg.eigvalsh, []
    monkeypatch.setattr(np.linalg, "svd", pytest.fail)
    monkeypatch.setattr(
        np.linalg, "eigvalsh", lambda M, **k: sizes.append(len(M)) or eigvalsh(M, **k)
    )
    differences = np.diff(np.eye(600), axis=0)  # A start of all ones would see nothing of it.
    f = pgd.LeastSquares(differences, np.zeros(599))
    assert 1 <= f.L / (2 + 2 * np.cos(np.pi / 600)) <= 1.021
    assert max(sizes) < 120


def test_mu_is_zero_unless_the_columns_are_independent():
    assert pgd.LeastSquares(A, b).mu > 0
    assert pgd.LeastSquares(A.T, x).mu == 0
    assert pgd.LeastSquares(np.column_stack([A, A @ x]), b).mu == 0
    assert pgd.Quadratic(np.outer(x, x), x).mu == 0


def test_x_may_be_folded_but_is_never_broadcast():
    f, column = pgd.LeastSquares(A, b), pgd.LeastSquares(A, b[:, None])
    for shape in ((4,), (4, 1), (2, 2)):
        for g in (f, column):
            assert g.value(x.reshape(shape)) == pytest.approx(f.value(x))
            assert_allclose(g.gradient(x.reshape(shape)), f.gradient(x).reshape(shape))
    for g in (f, pgd.Quadratic(np.eye(4), x), pgd.LeastSquares(A, np.ones((12, 2)))):
        with pytest.raises(ValueError, match=r"shape \(2, 4\)"):
            g.gradient(np.ones((2, 4)))


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_the_data_are_copied(form):
    data, target = form(np.eye(2)), np.ones(2)
    f = pgd.LeastSquares(data, target)
    data *= 5
    target *= 3
    assert (f.value([1, 1]), round(f.L)) == (0, 1)


def test_an_operator_may_write_to_its_argument():
    def double(v):
        v *= 2
        return v

    f = pgd.LeastSquares(LinearOperator((2, 2), double, double, dtype=float), [1, 4])
    assert_allclose(pgd.projected_gradient(f, BOX, [0, 0]).x, [0.5, 1])


def test_a_quadratic_keeps_the_symmetric_part():
    f = pgd.Quadratic([[2, 2], [0, 2]], [1, 0], constant=3)
    assert (f.value([1, 2]), f.gradient([1, 2]).tolist()) == (11, [5, 5])
    assert (f.mu, f.L) == pytest.approx((1, 3))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pgd.LeastSquares(A, x), "b must have one row for each"),
        (lambda: pgd.LeastSquares(b, b), "A must be a matrix"),
        (lambda: pgd.LeastSquares(np.ones((0, 2)), []), "A is empty"),
        (lambda: pgd.LeastSquares(A * 1j, b), "complex"),
        (lambda: pgd.LeastSquares(sparse.csr_array(A * 1j), b), "complex"),
        (lambda: pgd.LeastSquares(aslinearoperator(A * 1j), b), "complex"),
        (lambda: pgd.LeastSquares(sparse.csr_array([[np.nan]]), [1]), "A contains NaN"),
        (lambda: pgd.LeastSquares(pd.DataFrame({"name": ["a"]}), [1]), "text"),
        (lambda: pgd.LeastSquares(LinearOperator((1, 1), abs), [1]), "rmatvec"),
        (lambda: pgd.LeastSquares(A * 1e200, b).L, "Rescale"),
        (lambda: pgd.LeastSquares(A * 1e-200, b).L, "Rescale"),
        (lambda: pgd.Quadratic(np.eye(2), [1]), "shape"),
        (lambda: pgd.Quadratic(np.diag([1, -1e-3]), [0, 0]), "semidefinite"),
        (lambda: pgd.Quadratic([[-1]], [0]), "semidefinite"),
        (lambda: bowl(L=-1), "L must not be negative"),
        (lambda: bowl(L=1, mu=2), "mu cannot exceed L"),
        (lambda: pgd.L1Norm(-1), "weight"),
        (lambda: pgd.L1Norm().prox([1], 0), "step"),
        (lambda: pgd.soft_threshold([1], -1), "threshold"),
        (lambda: pgd.soft_threshold([np.nan], 1), "NaN"),
    ],
)
def test_bad_data_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_soft_thresholding_keeps_precision_and_gives_plain_zeros():
    z = pgd.soft_threshold(np.float32([[-3, -0.5], [1, 2]]), 1)
    assert_array_equal(z, np.float32([[-2, 0], [0, 1]]), strict=True)
    assert not np.signbit(z[0, 1])
    assert_array_equal(pgd.L1Norm(1e300).prox(np.float32([1]), 1e300), 0)


def test_the_indicator_of_a_set_that_can_only_project():
    h = pgd.Indicator(SimpleNamespace(project=lambda y: np.clip(y, 0, 1, out=y)))
    y = np.array([2.0, 0.5])
    assert (h.value(y), h.value(h.prox(y, 3))) == (np.inf, 0)
    assert_array_equal(y, [2, 0.5])


def test_a_penalty_of_your_own_with_a_start_outside_its_domain():
    h = SimpleNamespace(
        value=lambda x: x.sum() if x.min() >= 0 else np.inf,
        prox=lambda y, step: np.maximum(y - step, 0),
    )
    result = pgd.proximal_gradient(bowl(np.array([3, -1])), h, [-5, -5])
    assert result.success
    assert_allclose(result.x, [2, 0])
    assert np.isfinite(result.values).all()


def wavy(scale, length, offset, gradient=np.cos):
    return pgd.Objective(
        lambda x: scale * (np.sum(np.sin(x / length)) + offset),
        lambda x: scale * gradient(x / length) / length,
    )


@pytest.mark.parametrize(
    ("scale", "length", "offset"),
    [(1, 1, 0), (1e-12, 1, 0), (1e12, 1, 0), (1, 1e-9, 0), (1, 1e9, 0), (1, 1, 1e8)],
)
@pytest.mark.parametrize("shape", [(3,), (2, 2)])
def test_the_checker_at_any_scale(scale, length, offset, shape):
    point = length * np.random.default_rng(1).normal(size=shape)
    assert pgd.check_gradient(wavy(scale, length, offset), point).ok
    report = pgd.check_gradient(wavy(scale, length, offset, lambda u: 1.01 * np.cos(u)), point)
    assert not report.ok
    assert report.error == pytest.approx(0.01, rel=0.05)


def test_the_checker_passes_right_gradients_at_awkward_points():
    logarithm = pgd.Objective(lambda x: sum(map(math.log, x)), lambda x: 1 / x)
    single = pgd.Objective(lambda x: np.sin(np.float32(x)).sum(), lambda x: np.cos(np.float32(x)))
    f = pgd.LeastSquares(A, b)
    assert pgd.check_gradient(f, np.linalg.lstsq(A, b, rcond=None)[0])
    assert pgd.check_gradient(bowl(), [0.5, 0.5])
    assert pgd.check_gradient(logarithm, [1e-7, 5])
    assert pgd.check_gradient(single, x)
    assert pgd.check_gradient(bowl(), np.zeros(300))


@pytest.mark.parametrize(
    ("value", "gradient", "words"),
    [
        (bowl().value, lambda x: 0.5 - x, "Changing its sign"),
        (
            bowl().value,
            lambda x: (x - 0.5) * [1, 0],
            "entry [1] is 0, but finite differences give 2.5.",
        ),
        (bowl().value, lambda x: x * np.nan, "NaN"),
        (bowl(offset=1e30).value, lambda x: -x, "too coarse"),
        (bowl(offset=1e30).value, lambda x: 0 * x + 1e-3, "too coarse"),
    ],
)
def test_the_checker_says_what_is_wrong(value, gradient, words):
    report = pgd.check_gradient(pgd.Objective(value, gradient), [1, 3])
    assert not report
    assert words in str(report)
