"""The right answer on hard input: extreme magnitudes, offsets, ties and degenerate sets."""

import numpy as np
import pytest

from pgdlib.sets import (
    AffineSet,
    Box,
    BoxHyperplane,
    Halfspace,
    L1Ball,
    L2Ball,
    NonnegativeOrthant,
    NuclearBall,
    ParabolaAndLine,
    Simplex,
    SolidSimplex,
)
from tests.library.sets import exact
from tests.library.sets.cases import close, each_example, each_scalable, shape_for

pytestmark = pytest.mark.filterwarnings("error")

INF, MAX = np.inf, np.finfo(float).max
CAPPED = BoxHyperplane(0, 0.5, np.ones(3), 1)
KNOWN = [
    (Simplex(), [1, 1, 1.5], [1 / 6, 1 / 6, 2 / 3]),
    (Simplex(), [-1, 0.5], [0, 1]),
    (Simplex(), [1e17, 1e17], [0.5, 0.5]),
    (Simplex(), np.float32([1e8, 2e8]), [0, 1]),
    (Simplex(), [-MAX, MAX, MAX], [0, 0.5, 0.5]),
    (Simplex(), [-MAX, -MAX], [0.5, 0.5]),
    (Simplex(1e308), [0, 0, -1e308, -MAX], [5e307, 5e307, 0, 0]),
    (Simplex(1e-300), [1e300, 1e300, 1], [5e-301, 5e-301, 0]),
    (Simplex(0), [3, -4], [0, 0]),
    (SolidSimplex(), [0.2, -1], [0.2, 0]),
    (SolidSimplex(), [MAX, MAX, -MAX], [0.5, 0.5, 0]),
    (SolidSimplex(0), [3, -4], [0, 0]),
    (L1Ball(), [0.2, -0.1], [0.2, -0.1]),
    (L1Ball(), [1, 2, 2], [0, 0.5, 0.5]),
    (L1Ball(), [3e200, 1e200], [1, 0]),
    (L1Ball(), [MAX, -MAX], [0.5, -0.5]),
    (L1Ball(MAX), [MAX, -MAX], [MAX / 2, -MAX / 2]),
    (L1Ball(0), [3, -4], [0, 0]),
    (L2Ball(), [3e200, 4e200], [0.6, 0.8]),
    (L2Ball(), [MAX, MAX], [0.5**0.5, 0.5**0.5]),
    (L2Ball(), [3, 11], [3 / 130**0.5, 11 / 130**0.5]),
    (L2Ball(1e-300), [3e-300, 4e-300], [6e-301, 8e-301]),
    (L2Ball(1e-300), [3e300, 4e300], [6e-301, 8e-301]),
    (L2Ball(1e308, [-1.5e308]), [1.5e308], [-0.5e308]),
    (L2Ball(5, 1e15), [1e15 + 30, 1e15 + 40], [1e15 + 3, 1e15 + 4]),
    (L2Ball(0, [1, 2]), [1, 2], [1, 2]),
    (Box(-INF, INF), [MAX, -1], [MAX, -1]),
    (Box(2, 2), [0, 5], [2, 2]),
    (NonnegativeOrthant(), [-MAX, 1e-320], [0, 1e-320]),
    (Halfspace([0, 0], 0), [3, 4], [3, 4]),
    (Halfspace([1, 1], 1), [1e17, 1e17], [0.5, 0.5]),
    (Halfspace([1, 1], 1), [MAX, MAX], [0.5, 0.5]),
    (Halfspace([1e200, 1e200], 1e200), [2, 1], [1, 0]),
    (Halfspace([1e-200, 1e-200], 1e-200), [2, 1], [1, 0]),
    (Halfspace([0, 1], 1e-100), [1e300, 5], [1e300, 1e-100]),
    (AffineSet([[0, 0]], [0]), [3, 4], [3, 4]),
    (AffineSet([[1, 1], [2, 2], [0, 0]], [1, 2, 0]), [2, 2], [0.5, 0.5]),
    (AffineSet([[1e200, 0], [0, 1e-200]], [1e200, 2e-200]), [1e300, -7], [1, 2]),
    (AffineSet([[1, 0], [0, 1], [1, 1]], [0.1, 0.2, 0.3]), [5, 5], [0.1, 0.2]),
    (CAPPED, [0.9, 0.1, 0], [0.5, 0.3, 0.2]),
    (CAPPED, [1e17, 1e17, 1e17], [1 / 3, 1 / 3, 1 / 3]),
    (CAPPED, [3e200, 1e200, 1e200], [0.5, 0.25, 0.25]),
    (CAPPED, [MAX, -MAX, -MAX], [0.5, 0.25, 0.25]),
    (BoxHyperplane(0, 0.1, np.ones(10), 1), np.arange(10), np.full(10, 0.1)),
    (BoxHyperplane(0, 1, [1, 1], 0), [3, 4], [0, 0]),
    (BoxHyperplane(0, 1, [0, 0], 0), [3, -4], [1, 0]),
    (BoxHyperplane(1, 1, [1, 2], 3), [3, -4], [1, 1]),
    (BoxHyperplane(-INF, INF, [1, 1], 1), [3, 3], [0.5, 0.5]),
    (BoxHyperplane(-MAX, MAX, [1, 1], 1), [3, 3], [0.5, 0.5]),
    (BoxHyperplane(0, 1, [1e200, 1e200], 1e200), [3, 3], [0.5, 0.5]),
    (BoxHyperplane(0, [1, INF], [1, 1e-100], 5), [0, 0], [1, 4e100]),
    (NuclearBall(0), np.ones((2, 3)), np.zeros((2, 3))),
    (NuclearBall(), np.zeros((2, 3)), np.zeros((2, 3))),
    (NuclearBall(), 1e17 * np.eye(2), np.eye(2) / 2),
    (NuclearBall(), [[3, 4]], [[0.6, 0.8]]),
    (NuclearBall(1e-300), np.full((2, 2), MAX), np.full((2, 2), 5e-301)),
    (ParabolaAndLine(), [0, -MAX], [0, 0]),
    (ParabolaAndLine(), [MAX, MAX], [1, 1]),
    (ParabolaAndLine(), [-MAX, MAX], [-2, 4]),
    (ParabolaAndLine(), [MAX, -MAX], [0.5, 0.25]),
    (ParabolaAndLine(), [1e-200, -1], [1e-200 / 3, 0]),
]


@pytest.mark.parametrize(("C", "y", "expected"), KNOWN, ids=lambda each: repr(each)[:40])
def test_known_projections(C, y, expected):
    x = C.project(y)
    close(x, expected, rtol=2e-15)
    assert C.contains(x, tol=0)


@each_scalable
@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e-20, 1e20, 1e160, 1e307])
def test_scale_changes_neither_the_projection_nor_membership(make, scale):
    C, scaled = make(1.0), make(scale)
    for y in 2 * np.random.default_rng(0).standard_normal((8, *shape_for(C))):
        p = C.project(y)
        close(scaled.project(scale * y) / scale, p, atol=1e-13)
        assert scaled.contains(scale * p)
        if (distance := np.linalg.norm(y - p)) > 0:
            assert not scaled.contains(scale * (p + 1e-6 * (y - p) / distance))


@each_example
def test_the_tolerance_can_be_set(C, shape):
    y = next(y for y in np.random.default_rng(0).normal(0, 5, (20, *shape)) if not C.contains(y))
    p = C.project(y)
    outside = (y - p) / np.linalg.norm(y - p)
    assert C.contains(p + 1e-12 * outside) is True
    assert C.contains(p + 1e-12 * outside, tol=0) is False
    assert C.contains(p + 1e-5 * outside, tol=1e-3)
    with pytest.raises(ValueError, match="tol must not be negative"):
        C.contains(p, tol=-1)


@pytest.mark.parametrize(
    ("C", "x"),
    [
        (Box(1e12, 1e12 + 1), [1e12 + 2]),
        (Box(0, [1e20, 1]), [1e20, 1.001]),
        (NonnegativeOrthant(), [1e20, -0.001]),
        (Halfspace([0, 1], 0), [1e20, 0.001]),
        (Halfspace([1, 1], 2e12), [1e12, 1e12 + 1]),
        (Halfspace([1, 1], 0), [MAX, MAX]),
        (AffineSet([[0, 1]], [0]), [1e20, 0.001]),
        (AffineSet([[1, 1]], [0]), [MAX, MAX]),
        (L2Ball(1, 1e12), [1e12 + 2, 1e12]),
        (L2Ball(0), [1e-300]),
        (L2Ball(MAX), [MAX, MAX]),
        (L1Ball(MAX), [MAX, MAX]),
        (Simplex(), [MAX, -MAX, 1]),
        (Simplex(), np.float32([0.5, 0.5001])),
        (Simplex(), np.full(10**5, 0.9999e-5, np.float32)),
        (BoxHyperplane(1e12, 1e12 + 1, [1, 1], 2e12 + 1), [1e12, 1e12]),
        (NuclearBall(MAX), np.full((2, 2), MAX)),
        (ParabolaAndLine(), [-MAX, MAX]),
    ],
)
def test_large_numbers_do_not_hide_a_violation(C, x):
    assert not C.contains(x)


def test_a_point_on_the_boundary_keeps_its_zeros():
    rng = np.random.default_rng(0)
    for C in (L1Ball(0.7), SolidSimplex(0.7)):
        for y in rng.normal(0, 0.2, (200, 30)):
            p = C.project(y)
            again = C.project(p)
            assert not again[p == 0].any()
            assert not np.signbit(again[p == 0]).any()


def test_box_hyperplane_against_exact_arithmetic():
    rng = np.random.default_rng(0)
    for trial in range(150):
        n = rng.integers(1, 8)
        a = rng.choice([-2, -1, 0, 0.5, 1, 1], n)  # Powers of two: an offset along a is exact.
        inside = rng.integers(-8, 8, n) / 8
        lower, upper = (inside + sign * rng.choice([0, 0.25, 1, INF], n) for sign in (-1, 1))
        y = rng.normal(0, 2, n).round(trial % 3) + rng.choice([0, 0, 1e9, -1e15, 1e200]) * a
        expected = exact.box_hyperplane(y, lower, upper, a, a @ inside)
        x = BoxHyperplane(lower, upper, a, a @ inside).project(y)
        close(x, expected, atol=1e-14 * max(1, *np.abs(expected)))


@pytest.mark.parametrize("offset", [0, 1e12])
def test_long_vectors_with_ties(offset):
    n = 50_000
    y = np.random.default_rng(0).standard_normal(n).round(1) + offset
    capped = BoxHyperplane(0, INF, np.ones(n), 100)
    close(capped.project(y), exact.simplex(y, 100)[0], atol=1e-14)
    for C in (capped, Halfspace(np.ones(n), -0.1), AffineSet(np.ones(n), 0.1), L2Ball(0.1)):
        assert C.contains(C.project(y), tol=0)


@pytest.mark.parametrize("condition", [1e3, 1e8, 1e12])
def test_an_ill_conditioned_affine_set(condition):
    rng = np.random.default_rng(0)
    U, V = (np.linalg.qr(rng.standard_normal((n, n)))[0] for n in (4, 9))
    A, inside = U * np.geomspace(1, 1 / condition, 4) @ V[:4], rng.standard_normal(9)
    C, y = AffineSet(A, A @ inside), rng.standard_normal(9)
    x = C.project(y)
    close(x, y - (y - inside) @ V[:4].T @ V[:4], atol=1e-14 * condition)
    assert C.contains(x, tol=0)
    assert C.contains(inside, tol=0)


@pytest.mark.parametrize("distance", [1e-9, 1, 1e3, 1e6, 1e12])
def test_the_parabola_against_long_arithmetic(distance):
    rng = np.random.default_rng(0)
    t = rng.uniform(-2, 1, 25)
    on_arc = np.c_[t, t**2] + distance * np.c_[2 * t, -np.ones(25)]
    on_line = np.c_[t, 2 - t] + distance
    for y in (*on_arc, *on_line, *rng.normal(0, distance, (25, 2))):
        close(ParabolaAndLine().project(y), exact.parabola_and_line(y), atol=4e-15)


@pytest.mark.parametrize("decades", [6, 12, 40])
def test_a_lopsided_normal_costs_no_more_than_the_rounding_of_b(decades):
    rng = np.random.default_rng(decades)
    for _ in range(20):
        a = rng.choice([-1, 1], 4) * 10 ** rng.uniform(-decades, 0, 4)
        y, b = 2 * rng.standard_normal(4), a @ rng.uniform(0.1, 0.9, 4)
        x = BoxHyperplane(0, 1, a, b).project(y)
        rounding = 8 * np.finfo(float).eps * np.abs(a) @ x
        ends = [exact.box_hyperplane(y, 0.0, 1.0, a, b + side * rounding) for side in (-1, 1)]
        assert np.all(x >= np.min(ends, axis=0) - 1e-14)
        assert np.all(x <= np.max(ends, axis=0) + 1e-14)
