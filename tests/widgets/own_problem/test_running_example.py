"""The running example's figure, given a reader's own objective or set."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from pgdbook.widgets import _scenery, _static
from pgdlib import problems


def area(ring):
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [(pgd.ParabolaAndLine(), 4.5), (pgd.L2Ball(), np.pi), (pgd.L1Ball(), 2), (pgd.Simplex(), 0)],
)
def test_a_set_is_outlined_from_its_projection_alone(constraint, expected):
    ring = _scenery.outline(SimpleNamespace(project=constraint.project), problems.STANDARD_VIEW)
    assert area(ring) == pytest.approx(expected, abs=0.01)
    assert_allclose([constraint.project(point) for point in ring], ring, atol=1e-3)


def test_contours_are_level_and_skip_where_the_objective_fails():
    def value(x):
        if x[0] < -1.9:
            raise ValueError("undefined here")
        return x @ x

    levels = _scenery.contours(SimpleNamespace(value=value), ((-2, 2), (-2, 2)))
    [ring] = levels[3]
    assert np.ptp(np.linalg.norm(ring, axis=1)) < 0.01


def test_the_step_suits_the_objective_and_the_run_is_pgdlibs():
    f, C = pgd.Quadratic(np.diag([4000, 100]), [0, -300]), pgd.Box(-1, 1)
    figure = widgets.RunningExample(f, C, start=(1, -1))
    assert 0 < figure.step < 1 / f.L
    figure.step = 2.2 / f.L
    run = pgd.projected_gradient(
        f, C, (1, -1), step=figure.step, tol=0, max_iter=10, keep_iterates=True
    )
    assert_allclose(figure.data["iterates"], run.iterates)
    assert_allclose(figure.data["mapping_norms"], run.mapping_norms)
    assert_allclose(figure._spec["scene"]["x_star"], [0, 1], atol=1e-6)
    assert widgets.RunningExample(f, C, step=7).step == 7
    assert widgets.RunningExample().step == 0.1


def test_a_cycle_goes_on():
    f = pgd.Quadratic(np.eye(2), [0, 0])
    figure = widgets.RunningExample(f, pgd.Box(-1, 1), start=(1, 0), step=2, iterations=40)
    assert_allclose(figure.data["iterates"][:, 0], (-1) ** np.arange(41))


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"objective": pgd.Objective(lambda x: 1 / 0, lambda x: x)}, "ZeroDivisionError"),
        ({"objective": pgd.Objective(lambda x: 0.0, lambda x: [1, 2, 3])}, "shape"),
        ({"constraint": SimpleNamespace(project=lambda y: None)}, "project must return"),
        ({"constraint": SimpleNamespace(project=lambda y: y), "cvxpy": True}, "no CVXPY model"),
    ],
)
def test_a_failure_goes_to_the_view_and_stops_a_build(problem, message):
    figure = widgets.RunningExample(**problem)
    assert message in figure._frame["error"]
    with pytest.raises((ValueError, ZeroDivisionError)):
        _static.html(figure)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"objective": np.sum}, "objective needs value"),
        ({"constraint": "box"}, "method project"),
        ({"view": (0, 1)}, "view must be"),
        ({"view": ((1, 0), (0, 1))}, "view must be"),
        ({"start": (9, 9)}, r"start must be 2 numbers in \[-3, 2.5\] × \[-1, 5\]"),
    ],
)
def test_bad_arguments_are_named(keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        widgets.RunningExample(**keywords)


@pytest.mark.parametrize(
    ("centre", "constraint", "shown"),
    [
        ([1e3, 2e3], pgd.L2Ball(50, [900, 2100]), [(850, 2050), (950, 2150)]),
        ([1, 1], pgd.L1Ball(1e-3), [(-1e-3, -1e-3), (1e-3, 1e-3)]),
        ([-40, 70], pgd.NonnegativeOrthant(), [(0, 0), (0, 70)]),
        ([500, 500], pgd.Box(-np.inf, np.inf), [(498, 498), (502, 502)]),
    ],
)
def test_the_view_shows_the_problem_and_little_else(centre, constraint, shown):
    figure = widgets.RunningExample(pgd.LeastSquares(np.eye(2), centre), constraint)
    low, high = np.transpose(figure._spec["scene"]["view"])
    assert np.all((low < shown) & (shown < high))
    assert np.max(high - low) < 3 * np.ptp(shown, axis=0).max() + 1e-3
    assert np.all((low <= figure.start) & (figure.start <= high))
    figure.start = (-1.5, 2.25)  # What the book's view allows is always allowed.


def test_copied_code_keeps_the_problem():
    valley = pgd.Quadratic(np.diag([1, 5]), [-1, 0])
    figure = widgets.RunningExample(valley, constraint=pgd.Box(-1, 0.5))
    written = figure._spec["arguments"]
    assert (written["objective"], written["constraint"]) == ("valley", "pgd.Box(-1, 0.5)")
    assert widgets.RunningExample(**{"objective": valley})._spec["arguments"] == {
        "objective": "valley"
    }
    assert widgets.RunningExample()._spec["arguments"] == {}
