"""Every projection against CVXPY, and the sets that CVXPY projects onto."""

import copy
import pickle
from collections import Counter

import cvxpy as cp
import numpy as np
import pytest

from pgdlib import Quadratic, projected_gradient, reference, sets
from pgdlib.reference import CvxpySet, Polyhedron
from tests.library.sets.cases import close, each_example

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = np.vstack([np.eye(2), -np.eye(2)])


@each_example
def test_each_projection_against_cvxpy(C, shape):
    rng = np.random.default_rng(0)
    for size in (0.1, 0.5, 1, 3, 10, 100):
        y = size * rng.standard_normal(shape)
        close(reference.project(C, y), C.project(y), atol=1e-8)


def region(y, x):
    if np.array_equal(x, y):
        return "inside"
    if x.tolist() in ([1, 1], [-2, 4]):
        return f"corner {x[0]}"
    return "line" if x[1] > x[0] ** 2 else f"arc {np.sign(x[0])}"


def test_the_parabola_against_cvxpy_in_every_region():
    C, regions = sets.ParabolaAndLine(), Counter()
    for y in np.random.default_rng(0).normal((-0.5, 2), 3, (500, 2)):
        x = C.project(y)
        close(reference.project(C, y), x, atol=1e-7)
        regions[region(y, x)] += 1
    assert len(regions) == 6
    assert min(regions.values()) >= 20


def test_the_reference_does_not_use_the_fast_code(monkeypatch):
    monkeypatch.setattr(sets.L1Ball, "_project", lambda self, y: 0 * y)
    close(reference.project(sets.L1Ball(), [1, 2, 2]), [0, 0.5, 0.5], atol=1e-10)


def test_the_reference_treats_input_as_the_sets_do():
    y = np.float32([[3], [4]])
    for C, expected in ((None, y), (sets.L2Ball(), y / 5), (Polyhedron(SQUARE, np.ones(4)), y > 0)):
        x = reference.project(C, y)
        assert (x.dtype, x.shape) == (np.float32, (2, 1))
        assert not np.shares_memory(x, y)
        close(x, expected, atol=1e-7)
    for y, cause in (([1, np.nan], "NaN"), ([1, 2, 3], "shape"), ([1j, 0], "complex")):
        with pytest.raises(ValueError, match=cause):
            reference.project(sets.ParabolaAndLine(), y)


def test_a_set_with_its_own_projection_has_no_model():
    class Ring(sets.L2Ball):
        def project(self, y):
            return y / np.linalg.norm(y)

    for C in (object(), Ring()):
        with pytest.raises(ValueError, match="no CVXPY model"):
            reference.project(C, [0.1, 0])


def test_a_polyhedron_with_no_interior():
    C = Polyhedron([[1, 0], [-1, 0], [0, 1]], [-1, 1, 1])
    close(C.project([0, 0]), [-1, 0], atol=1e-10)
    point = Polyhedron([[1, 0], [0, 1], [-1, -1], [0, 0]], [0.1, 0.7, -0.8, 0])
    close(point.project([5, -3]), [0.1, 0.7], atol=1e-10)
    origin = Polyhedron([[0.3], [-0.7], [1.9]], [0, 0, 0])
    for y in (1, -10, 1e4):
        close(origin.project([y]), [0], atol=1e-300)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-200, 0), (1e200, 0), (1, 1e9)])
def test_a_polyhedron_at_any_scale_and_offset(scale, offset):
    weights = np.array([1e-30, 1, 1e30, 3])
    C = Polyhedron(SQUARE * weights[:, None], weights * (scale + SQUARE @ [offset, offset]))
    for y in np.random.default_rng(0).normal(0, 2, (6, 2)):
        x = C.project(offset + scale * y)
        close(x, offset + scale * y.clip(-1, 1), atol=1e-10 * scale + 4e-15 * offset)
        assert C.contains(x)
    assert not C.contains(offset + scale * np.array([1.001, 0]))


def test_a_polyhedron_from_far_away():
    C = Polyhedron(SQUARE, np.ones(4))
    for y in ([1e6, 0.5], [1e6, -3], [1e17, 1e17], [-1e200, 0]):
        x = C.project(y)
        close(x, np.clip(y, -1, 1), atol=1e-6)
        assert C.contains(x)


def test_a_polyhedron_has_the_properties_of_a_projection():
    rng = np.random.default_rng(0)
    C = Polyhedron(rng.standard_normal((12, 5)), rng.uniform(0.1, 1, 12))
    for y, w in rng.normal(0, 3, (8, 2, 5)):
        p, q = C.project(y), C.project(w)
        assert C.contains(p)
        close(C.project(p), p)
        assert (y - p) @ (q - p) <= 1e-8
        assert (p - q) @ (p - q) <= (p - q) @ (y - w) + 1e-8


def test_a_set_of_matrices():
    C = CvxpySet(lambda X: [X == X.T, X >> 0], (3, 3))
    Y = np.random.default_rng(0).standard_normal((3, 3))
    values, vectors = np.linalg.eigh((Y + Y.T) / 2)
    X = C.project(Y)
    close(X, vectors * np.maximum(values, 0) @ vectors.T, atol=1e-9)
    assert C.contains(X)
    assert not C.contains(Y)


def test_a_problem_is_compiled_once(monkeypatch):
    ball, y = sets.L2Ball(), [3, 4]
    projections = [
        CvxpySet(lambda x: [cp.norm(x) <= 1], 2).project,
        Polyhedron(SQUARE, [0.6, 0.8, 0, 0]).project,
        lambda y: reference.project(ball, y),
    ]
    for project in projections:
        project(y)
    monkeypatch.setattr(cp.Problem, "_construct_chain", None)
    for project in projections:
        close(project([6, 8]), [0.6, 0.8], atol=1e-9)


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (Polyhedron, ([[1], [-1]], [0, -1]), "empty"),
        (Polyhedron, ([[1], [-1]], [0, -1e-200]), "empty"),
        (Polyhedron, ([[0]], [-1]), "empty"),
        (Polyhedron, ([[1, 0]], [1, 2]), "shape"),
        (Polyhedron, ([[np.nan]], [1]), "NaN"),
        (CvxpySet, (lambda x: [x >= 1, cp.norm(x) <= 1], 2), "empty"),
        (CvxpySet, (lambda x: [cp.norm(x) >= 1], 2), "convex"),
        (CvxpySet, (lambda x: x >= 0, 2), "list of constraints"),
        (CvxpySet, ([], 2), "function"),
        (CvxpySet, (lambda x: [], 0), "shape"),
        (CvxpySet, (lambda x: [], 2.5), "shape"),
    ],
)
def test_a_bad_set_is_named(make, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments)


def test_an_inaccurate_answer_is_never_returned(monkeypatch):
    C = CvxpySet(lambda x: [cp.norm(x) <= 1], 2)
    monkeypatch.setattr(reference, "_ATTEMPTS", [{"solver": "SCS", "max_iters": 2}])
    with pytest.raises(RuntimeError, match="no accurate projection"):
        C.project([3, 4])


@pytest.mark.parametrize("distance", [1e3, 1e6, 1e200])
def test_a_distant_point_gets_the_right_answer_or_an_error(distance):
    for C in (sets.Simplex(), sets.L2Ball(), sets.ParabolaAndLine()):
        y = distance * np.array([0.6, -0.8])
        try:
            x = reference.project(C, y)
        except RuntimeError as error:
            assert distance > 1e3
            assert "Rescale" in str(error)
        else:
            close(x, C.project(y), atol=1e-5)


def nonnegative(x):
    return [x >= 0]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda C: pickle.loads(pickle.dumps(C))])
def test_a_set_with_a_solver_can_be_copied(duplicate):
    for C in (CvxpySet(nonnegative, 2), Polyhedron(-np.eye(2), [0, 0])):
        twin = duplicate(C)
        close(twin.project([3, -2]), [3, 0], atol=1e-9)
        assert repr(twin) == repr(C)


def test_solver_noise_does_not_spoil_a_solution_at_the_origin():
    f = Quadratic(np.diag([1, 2, 3, 4]), np.full(4, 0.7))
    for C in (CvxpySet(nonnegative, 4), Polyhedron(-np.eye(4) - 0.1, np.zeros(4))):
        result = projected_gradient(f, C, np.zeros(4), max_iter=30)
        assert result.success, result.message
        close(result.x, np.zeros(4))


def test_a_vertex_beside_the_origin_is_not_taken_for_it():
    for bound in (1e-20, -1e-20):
        close(Polyhedron(np.eye(2), [bound, bound]).project([1, 2]), [bound, bound], rtol=1e-6)
