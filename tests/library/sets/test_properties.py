"""What every projection must satisfy, on points that Hypothesis chooses."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pgdlib import sets
from tests.library.sets.cases import EXAMPLES, close, each_example, each_scalable, shape_for

quick = settings(max_examples=30, derandomize=True, database=None, deadline=None)


def points(entries):
    return st.lists(entries, min_size=6, max_size=6).map(np.array)


# Small integers bring ties, and points exactly on a boundary.
moderate = points(st.floats(-20, 20) | st.integers(-2, 2).map(float))
any_size = points(st.floats(-1e307, 1e307))


def fit(y, shape):
    return y[: np.prod(shape)].reshape(shape)


def test_every_set_has_an_example():
    assert {type(C).__name__ for C, _ in EXAMPLES.values()} == set(sets.__all__)


@each_example
@quick
@given(y=moderate, w=moderate)
def test_the_four_properties_of_a_projection(C, shape, y, w):
    y, w = fit(y, shape), fit(w, shape)
    p, q = C.project(y), C.project(w)
    assert C.contains(p), "feasible"
    close(C.project(p), p, atol=1e-13)
    assert np.vdot(y - p, q - p) <= 1e-11, "the projection lemma"
    assert np.vdot(p - q, p - q) <= np.vdot(p - q, y - w) + 1e-11, "firmly nonexpansive"


@each_scalable
@quick
@given(y=any_size, exponent=st.integers(-300, 300))
def test_projections_are_feasible_whatever_the_magnitudes(make, y, exponent):
    C = make(10.0**exponent)
    assert C.contains(C.project(fit(y, shape_for(C))))


@quick
@given(y=any_size)
def test_the_parabola_projection_is_feasible_whatever_the_magnitudes(y):
    C = sets.ParabolaAndLine()
    assert all(C.contains(C.project(pair), tol=0) for pair in y.reshape(3, 2))
