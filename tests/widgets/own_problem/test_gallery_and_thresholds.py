"""The figures of chapters 4 and 7, given a reader's own set or objective."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets

each_set = pytest.mark.parametrize(
    "C",
    [pgd.L2Ball(50, [900, 2100]), pgd.L1Ball(1e-3), pgd.Simplex(), pgd.Halfspace([1, 1], -7)],
    ids=["far", "tiny", "segment", "unbounded"],
)


def shown(figure):
    return [control["name"] for control in figure._spec["controls"]]


@each_set
def test_the_gallery_projects_onto_the_readers_set_from_outside_its_view(C):
    figure = widgets.ProjectionGallery(constraint=SimpleNamespace(project=C.project))
    view, ring = (np.array(figure._spec["scene"][key]) for key in ("view", "ring"))
    figure.y = tuple(view[:, 1])
    assert_allclose(figure.data["nearest"]["own"], C.project(view[:, 1]))
    assert_allclose(figure.data["feet"], [C.project(point) for point in ring])
    assert np.all(((ring < view[:, 0]) | (ring > view[:, 1])).any(axis=1))
    assert shown(figure) == ["y"]


@each_set
def test_soft_thresholding_beside_the_readers_set_has_a_weight_to_suit_it(C):
    figure = widgets.SoftThreshold(constraint=SimpleNamespace(project=C.project))
    assert_allclose(figure.data["constraint"]["answer"], C.project(figure.y))
    assert_allclose(figure.data["penalty"]["answer"], pgd.soft_threshold(figure.y, figure.weight))
    assert figure.data["penalty"]["norm"] > 0
    figure.weight = figure._controls()["weight"].high
    assert figure.data["penalty"]["norm"] == 0
    assert shown(figure) == ["weight", "y"]


def test_soft_thresholding_keeps_the_keys_that_older_programs_read():
    figure = widgets.SoftThreshold(radius=2, weight=0.5)
    figure.y = (3, -2)
    wall, price = (dict(figure.data)[key] for key in ("wall", "price"))
    assert_allclose([*wall["answer"], wall["tau"], wall["norm"]], [1.5, -0.5, 1.5, 2])
    assert_allclose([*price["answer"], price["tau"], price["norm"]], [2.5, -1.5, 0.5, 4])


@pytest.mark.parametrize("make", [widgets.ProjectionGallery, widgets.SoftThreshold])
def test_an_objective_alone_adds_contours_and_keeps_the_books_sets(make):
    figure = make(pgd.LeastSquares(np.eye(2), [2, 1]))
    assert len(figure._spec["scene"]["contours"]) > 5
    assert shown(figure) == shown(make())
    assert make()._spec["scene"]["contours"] == []


@pytest.mark.parametrize("make", [widgets.ProjectionGallery, widgets.SoftThreshold])
def test_a_faulty_projection_is_named(make):
    figure = make(constraint=SimpleNamespace(project=lambda y: None))
    assert "project must return" in figure._frame["error"]
