"""The two figures that take the reader's own results refuse bad ones, and say why."""

import numpy as np
import pytest

from pgdbook import widgets

PATH, GREY = np.ones((2, 3)), np.full((4, 6), 0.5)
RUNS = {"run": {0: GREY, 5: GREY}}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 1],), "both radii and paths"),
        (([0, 1], PATH), "give each path a name"),
        (([1, 0], {"a": PATH}), "increasing order"),
        (([0, 1], {"a": PATH.T}), "a row for each of the 2 radii"),
        (([0, 1], {"a": PATH * np.nan}), "contains NaN"),
        (([0, 1], {"a": PATH, "b": PATH[:, :2]}), "same number of variables"),
        (([0, 1], {"a": PATH}, ["x"]), "3 variables, but 1 names"),
    ],
)
def test_bad_paths(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        widgets.LassoPath(*arguments)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"original": None}, "both runs and the original"),
        ({"original": 255 * GREY}, "divide 8-bit pixels by 255"),
        ({"original": np.ones((4, 6, 3))}, "grey, 2-D picture"),
        ({"original": GREY.T}, r"has shape \(4, 6\), but the original"),
        ({"runs": {"run": [GREY, GREY]}}, "iterates by step"),
        ({"runs": RUNS | {"other": {0: GREY, 4: GREY}}}, "share at least two steps"),
        ({"window": (0, 2)}, "two slices"),
        ({"window": np.s_[9:, :]}, "holds no pixel"),
        ({"k": 3}, r"one of \[0, 5\]"),
    ],
)
def test_bad_pictures(change, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        widgets.Deblurring(**{"runs": RUNS, "original": GREY} | change)


def test_a_figure_keeps_its_own_copy_and_its_own_controls():
    path = PATH.copy()
    first, second = widgets.LassoPath([0, 1], {"a": path}), widgets.LassoPath([2, 7], {"b": path})
    path[:] = 9
    assert np.array_equal(first.data["paths"][0]["solutions"], PATH)
    assert (first.state, second.state) == ({"radius": 0, "path": "a"}, {"radius": 2, "path": "b"})
