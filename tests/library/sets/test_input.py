"""How the sets treat their arguments: types, shapes, copies and errors."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from pgdlib import sets
from pgdlib._checks import as_array
from pgdlib.sets._base import unchecked_projection
from tests.library.sets.cases import close, each_example

INF = np.inf


def ramp(shape):
    return np.array([3, 1, 0, 2, 2, 7])[: np.prod(shape)].reshape(shape)


@each_example
def test_every_real_type_gives_the_same_answer(C, shape):
    y = ramp(shape)
    expected = C.project(y.astype(float))
    dtypes = (np.int8, np.uint8, np.uint64, np.float16, np.longdouble, ">f8", object)
    layouts = (np.asfortranarray(y, float), np.repeat(y, 2, axis=-1).astype(float)[..., ::2])
    for variant in (y.tolist(), *(y.astype(dtype) for dtype in dtypes), *layouts):
        x = C.project(variant)
        assert type(x) is np.ndarray
        assert x.dtype == np.float64
        np.testing.assert_array_equal(x, expected, strict=True)


def test_unusual_real_numbers_are_converted():
    close(as_array([Fraction(1, 2), Decimal("0.25"), 10**30, True], "y"), [0.5, 0.25, 1e30, 1])
    close(sets.L1Ball().project(np.array([-128, 0], dtype=np.int8)), [-1, 0])


@each_example
def test_float32_stays_float32_and_feasible(C, shape):
    rng = np.random.default_rng(0)
    distant = () if isinstance(C, sets.Intersection) else (1e8, 1e37)  # Dykstra's gives up there.
    for size in (1e-42, 1e-20, 0.1, 1, 10, *distant):
        y = (size * rng.standard_normal(shape)).astype(np.float32)
        x = C.project(y)
        assert x.dtype == np.float32
        assert C.contains(x)
        close(x, C.project(y.astype(float)), rtol=1e-7, atol=1e-44)


def test_a_projection_out_of_range_is_refused():
    with pytest.raises(ValueError, match="too large for float32"):
        sets.Simplex(1e60).project(np.ones(2, np.float32))
    with pytest.raises(ValueError, match="too large for float64"):
        sets.AffineSet([[1, -2]], [0]).project([1.7e308, 1.7e308])
    with pytest.raises(ValueError, match="too large for float64"):
        sets.L2Ball(1, [0]).project([10**400])


@each_example
def test_input_is_neither_changed_nor_aliased(C, shape):
    outside = -ramp(shape).astype(float)
    for y in (outside, C.project(outside), (C.project(outside) + C.project(-outside)) / 2):
        y.flags.writeable = False
        first = C.project(y)
        expected = first.copy()
        assert not np.shares_memory(first, y)
        first += 1
        close(C.project(y), expected)


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (sets.Box, ([0, 0], [1, 1])),
        (sets.Halfspace, ([1, 1], 1)),
        (sets.AffineSet, ([[1, 1]], [1])),
        (sets.L2Ball, (1, [1, 1])),
        (sets.BoxHyperplane, ([0, 0], [1, 1], [1, 1], 1)),
    ],
)
def test_parameters_are_copied_and_read_only(make, arguments):
    arguments = [np.array(each, dtype=float) for each in arguments]
    C = make(*arguments)
    before = repr(C), C.project([3, 2]).tolist()
    for each in arguments:
        each += 5
    assert (repr(C), C.project([3, 2]).tolist()) == before
    for name, value in vars(C).items():
        if isinstance(value, np.ndarray) and not name.startswith("_"):
            with pytest.raises(ValueError, match="read-only"):
                value[...] = 0


@each_example
def test_sets_are_immutable(C, shape):
    for name in (*vars(C), "misspelt"):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(C, name, 2)
        with pytest.raises(AttributeError, match="immutable"):
            delattr(C, name)


@each_example
def test_repr_pickle_and_copy_rebuild_the_set(C, shape):
    twins = [pickle.loads(pickle.dumps(C)), copy.deepcopy(C)]
    if "<array" not in repr(C):
        twins.append(eval(repr(C), {**vars(sets), "inf": INF}))
    for twin in twins:
        close(twin.project(ramp(shape)), C.project(ramp(shape)))


def test_repr_is_short():
    assert repr(sets.L2Ball(2, [1, 0])) == "L2Ball(radius=2.0, center=[1.0, 0.0])"
    assert repr(sets.Box(0, np.ones((9, 9)))) == "Box(lower=0.0, upper=<array of shape (9, 9)>)"


@each_example
def test_an_array_is_one_vector(C, shape):
    y = ramp(shape)
    if getattr(C, "axis", None) is not None:
        with pytest.raises(ValueError, match="axis cannot be"):
            C.project(3)
    elif isinstance(C, sets.NuclearBall | sets.PSDCone):
        for wrong in (y.ravel(), y[None], 3):
            with pytest.raises(ValueError, match="must be a matrix"):
                C.project(wrong)
    else:
        for folded in (y, y.reshape(-1, 1), y.reshape(1, 2, -1)):
            expected = C.project(y.ravel()).reshape(folded.shape)
            np.testing.assert_array_equal(C.project(folded), expected, strict=True)


def test_parameters_may_be_matrices_and_points_may_be_numbers():
    close(sets.Box(0, [[1, 2], [3, 4]]).project(np.full((2, 2), 9)), [[1, 2], [3, 4]])
    close(sets.Halfspace(np.eye(2), 0).project(np.ones((2, 2))), [[0, 1], [1, 0]])
    close(sets.L2Ball(0, np.eye(2)).project(np.ones(4)), [1, 0, 0, 1])
    for C in (sets.Box(0, 1), sets.Simplex(), sets.L2Ball(), sets.Halfspace(1, 1)):
        np.testing.assert_array_equal(C.project(3), np.array(1.0), strict=True)


@each_example
@pytest.mark.parametrize(
    ("entry", "cause"),
    [(np.nan, "NaN"), (INF, "infinity"), (-INF, "infinity"), (1j, "complex"), ("1", "text"),
     (None, "NoneType"), ([1, 2], "shape")],
)  # fmt: skip
def test_a_bad_entry_is_named(C, shape, entry, cause):
    y = ramp(shape).tolist()
    (y[-1] if len(shape) > 1 else y)[-1] = entry
    for method in (C.project, C.contains):
        with pytest.raises(ValueError, match=cause):
            method(y)


@each_example
def test_empty_and_masked_arrays_are_refused(C, shape):
    for y, cause in (([], "empty"), (np.ma.masked_equal(ramp(shape), 1), "masked")):
        with pytest.raises(ValueError, match=cause):
            C.project(y)


def test_an_error_says_where_the_bad_entry_is():
    with pytest.raises(ValueError, match="y contains NaN at index 1, 0"):
        sets.Simplex().project([[1, 2], [np.nan, 3]])


@pytest.mark.parametrize(
    ("C", "shape"),
    [
        (sets.Box([0, 0], 1), (3,)),
        (sets.Box([0, 0], 1), (2, 2)),
        (sets.Box([0], [1]), (2,)),
        (sets.Box(0, np.ones((2, 3))), (3, 2)),
        (sets.Halfspace([1, 1], 1), ()),
        (sets.AffineSet([[1, 1]], [1]), (3,)),
        (sets.L2Ball(1, [0, 0]), (1,)),
        (sets.BoxHyperplane(0, 1, [1, 1], 1), (3,)),
        (sets.ParabolaAndLine(), (3,)),
    ],
)
def test_a_wrong_shape_is_never_broadcast(C, shape):
    for method in (C.project, C.contains, lambda y: unchecked_projection(C, y)):
        with pytest.raises(ValueError, match="has shape"):
            method(np.ones(shape))


@pytest.mark.parametrize(
    "make", [sets.L1Ball, sets.L2Ball, sets.NuclearBall, sets.Simplex, sets.SolidSimplex]
)
def test_a_bad_radius_is_named(make):
    bad = [(-1, "negative"), (np.nan, "NaN"), (INF, "infinity"), ("1", "text"), ([1, 2], "single")]
    for radius, cause in bad:
        with pytest.raises(ValueError, match=f"(radius|total) .*{cause}"):
            make(radius)


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (sets.Box, ([0, 2], [1, 1]), "empty: lower is greater than upper"),
        (sets.Box, (INF, INF), "empty"),
        (sets.Box, (-INF, -INF), "empty"),
        (sets.Box, (np.nan, 1), "lower contains NaN"),
        (sets.Box, ([0, 0], [1, 1, 1]), "shape"),
        (sets.Halfspace, ([0, 0], -1), "empty"),
        (sets.Halfspace, ([1j, 0], 1), "complex"),
        (sets.Halfspace, ([1e-300], -1e300), "beyond float64"),
        (sets.AffineSet, ([[1, 1], [2, 2]], [1, 3]), "empty"),
        (sets.AffineSet, ([[1, 1], [2, 2]], [1e-200, 3e-200]), "empty"),
        (sets.AffineSet, ([[1, 0], [1, 0], [0, 1]], [0, 1, 1e12]), "empty"),
        (sets.AffineSet, ([[1, 1], [0, 0]], [1, 1e-30]), "empty"),
        (sets.AffineSet, ([[1, 1]], [1, 2]), "shape"),
        (sets.AffineSet, (np.ones((1, 2, 2)), [1]), "matrix"),
        (sets.L2Ball, (1, [0, INF]), "center must be finite"),
        (sets.BoxHyperplane, (0, 0.25, [1, 1, 1], 1), "empty"),
        (sets.BoxHyperplane, (0, INF, [1, 1], -1e-200), "empty"),
        (sets.BoxHyperplane, (-INF, INF, [0, 0], 1), "empty"),
        (sets.BoxHyperplane, (1, 0, [1, 1], 1), "lower is greater than upper"),
        (sets.BoxHyperplane, ([0, 0, 0], 1, [1, 1], 1), "shape"),
    ],
)
def test_a_bad_set_is_named(make, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments)


@each_example
def test_the_unchecked_projection_is_the_same_function(C, shape):
    for y in (ramp(shape).astype(float), ramp(shape).astype(np.float32)):
        np.testing.assert_array_equal(unchecked_projection(C, y)(y), C.project(y), strict=True)


class ShiftedBall(sets.L2Ball):
    def __init__(self, shift):
        super().__init__()
        self.shift = shift

    def project(self, y):
        return super().project(np.subtract(y, self.shift)) + self.shift


def test_a_users_own_projection_is_never_bypassed():
    C = ShiftedBall(5)
    close(C.project([9]), [6])
    assert unchecked_projection(C, np.ones(1)) is None
    assert unchecked_projection(object(), np.ones(1)) is None
    with pytest.raises(AttributeError, match="immutable"):
        C.radius = 2


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda C: pickle.loads(pickle.dumps(C))])
def test_a_copy_is_as_immutable_as_its_original(duplicate):
    twin = duplicate(sets.Box([0, 0], [1, 1]))
    with pytest.raises(ValueError, match="read-only"):
        twin.upper[0] = 5


def test_a_sparse_matrix_is_refused_with_the_remedy():
    with pytest.raises(ValueError, match=r"A is sparse.*toarray"):
        sets.AffineSet(sparse.eye(2), [1, 1])
