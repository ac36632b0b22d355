"""Sets with an axis, the two cones, and intersections."""

import numpy as np
import pytest

import pgdlib as pgd
from pgdlib import reference
from tests.library.sets.cases import close

pytestmark = pytest.mark.filterwarnings("error")
SLICED = pytest.mark.parametrize("make", [pgd.Simplex, pgd.SolidSimplex, pgd.L1Ball, pgd.L2Ball])


@SLICED
@pytest.mark.parametrize("size", [0, 0.7, 30, 1e300])
@pytest.mark.parametrize(("shape", "axis"), [((7, 9), 1), ((7, 9), 0), ((3, 4, 5), -2), ((6,), 0),
                                             ((4, 1), 1), ((2, 3000), 1), ((5, 5), 0)])  # fmt: skip
def test_each_slice_is_projected_as_a_vector_would_be(make, size, shape, axis):
    y = np.random.default_rng(0).normal(size=shape) * max(size, 1)
    x = make(size, axis=axis).project(y)
    close(x, np.apply_along_axis(make(size).project, axis, y), atol=1e-14 * size)
    assert make(size, axis=axis).contains(x)


@SLICED
def test_hard_rows_do_not_disturb_each_other(make):
    rows = [[1e17, 1e17], [3e200, 1e200], [1.7e308, -1.7e308], [0, 0], [0.2, -1], [3e-300, 4e-300]]
    close(make(axis=1).project(rows), [make().project(row) for row in rows], rtol=1e-15)


@SLICED
def test_several_axes_and_bad_ones(make):
    y = np.random.default_rng(0).normal(size=(3, 4, 5))
    close(make(axis=(1, 2)).project(y), [make().project(image) for image in y], atol=1e-15)
    for axis in (3, -4, (0, -3)):
        with pytest.raises(ValueError, match=r"shape \(3, 4, 5\), so axis cannot"):
            make(axis=axis).project(y)
    for axis in (1.0, "rows", True, ()):
        with pytest.raises(ValueError, match="axis must be"):
            make(axis=axis)


def test_the_cones_by_hand():
    close(pgd.PSDCone().project([[0, 4], [0, 0]]), np.ones((2, 2)), atol=1e-15)
    close(pgd.PSDCone().project(-np.eye(3)), np.zeros((3, 3)))
    assert not pgd.PSDCone().contains([[1, 1], [0, 1]])
    with pytest.raises(ValueError, match="square"):
        pgd.PSDCone().project(np.ones((2, 3)))
    for y, x in (([3, 4, 5], [3, 4, 5]), ([3, 4, -5], [0, 0, 0]), ([-2], [0]), ([2, 0], [1, 1])):
        close(pgd.SecondOrderCone().project(y), x)


def test_the_nearest_correlation_matrix():
    def unit_diagonal(X):
        return X - np.diag(np.diag(X) - 1)

    X = pgd.Intersection(pgd.PSDCone(), unit_diagonal).project([[1, 1, 0], [1, 1, 1], [0, 1, 1]])
    close(X[0], [1, 0.7607, 0.1573], atol=5e-5)  # Higham (2002).


@pytest.mark.parametrize(
    ("parts", "shape"),
    [
        ((pgd.Simplex(axis=0), pgd.Simplex(axis=1)), (4, 4)),
        ((pgd.PSDCone(), pgd.L1Ball(2)), (3, 3)),
        ((pgd.SecondOrderCone(), pgd.Halfspace([0, 1, 1], 1), [(0, None)] * 3), (3,)),
        ((pgd.Halfspace([1, 0], 0), pgd.Halfspace([1, 1], 0), pgd.Halfspace([-1, 2], 0)), (2,)),
    ],
)
def test_an_intersection_against_cvxpy(parts, shape):
    C = pgd.Intersection(*parts)
    for y in np.random.default_rng(0).normal(0, 2, (5, *shape)):
        close(x := C.project(y), reference.project(C, y), atol=1e-7)
        assert C.contains(x)


def test_dykstra_raises_where_it_cannot_give_the_projection():
    apart = pgd.Intersection(pgd.L2Ball(), pgd.Box(2, 3), max_iter=300)
    with pytest.raises(ValueError, match="may be empty"):
        apart.project([0, 0])
    with pytest.raises(ValueError, match="may be empty"):
        pgd.spectral_projected_gradient(pgd.Quadratic(np.eye(2), 0), apart, [0, 0])
    with pytest.raises(ValueError, match="very far"):
        pgd.Intersection(pgd.Box(-1, 1), pgd.L2Ball(1.2), max_iter=300).project([1e18, 1e17])
    with pytest.raises(ValueError, match="at least one"):
        pgd.Intersection()


@pytest.mark.parametrize("method", [pgd.projected_gradient, pgd.spectral_projected_gradient])
def test_a_run_on_an_intersection(method):
    rng = np.random.default_rng(0)
    f = pgd.LeastSquares(rng.normal(size=(12, 4)), rng.normal(size=12))
    cut = pgd.Intersection(pgd.Box(0, 0.4), pgd.AffineSet([np.ones(4)], [1]))
    result = method(f, cut, np.zeros(4))
    assert result.success, result.message
    close(result.x, method(f, pgd.BoxHyperplane(0, 0.4, np.ones(4), 1), np.zeros(4)).x, atol=1e-7)
