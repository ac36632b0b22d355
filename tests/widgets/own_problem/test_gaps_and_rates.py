"""The figures of chapters 5 and 6, given a reader's own objective or set."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from pgdbook.widgets import _static
from pgdbook.widgets.own_problem.gap import minimiser
from pgdlib import bounds

PLANE = pgd.Box(-np.inf, np.inf)
VALLEY = pgd.Quadratic(np.diag([40.0, 8.0]), [0, -24])  # Least at (0, 1) on the square.
ROSENBROCK = pgd.Objective(
    lambda x: (1 - x[0]) ** 2 + 100 * (x[1] - x[0] ** 2) ** 2,
    lambda x: np.array([2 * (x[0] - 1), 0]) + 200 * (x[1] - x[0] ** 2) * np.array([-2 * x[0], 1]),
)
FIGURES = [widgets.GradientField, widgets.Subgradient, widgets.Rates]


def kinked(centre):
    """Return 2|x₁ − c₁| + |x₂ − c₂|."""
    weights = np.array([2, 1])
    return pgd.Objective(
        lambda x: weights @ abs(x - centre), lambda x: weights * np.sign(x - centre)
    )


@pytest.mark.parametrize(
    ("centre", "constraint", "expected"),
    [
        ([0.3, -0.7], PLANE, [0.3, -0.7]),
        ([5000, -300], PLANE, [5000, -300]),
        ([0.6, 3], pgd.L2Ball(), [0.6, 0.8]),
        ([0.25, 2], pgd.Simplex(), [0.25, 0.75]),
        ([1, 1], pgd.L1Ball(1e-3), [1e-3, 0]),
    ],
)
def test_cutting_planes_find_a_minimiser_at_a_kink(centre, constraint, expected):
    found = minimiser(kinked(centre), constraint)
    assert_allclose(found, expected, atol=1e-7 * norm(expected))


def test_cuts_that_miss_the_minimiser_are_not_trusted():
    assert_allclose(minimiser(ROSENBROCK, PLANE), [1, 1], atol=1e-5)


@pytest.mark.parametrize("figure", [widgets.Subgradient, widgets.Rates])
def test_a_problem_with_no_minimiser_has_no_gap(figure):
    slope = pgd.Objective(lambda x: x[0], lambda x: np.array([1.0, 0.0]))
    assert "no minimiser" in figure(slope, PLANE)._frame["error"]


@pytest.mark.parametrize("figure", FIGURES)
def test_an_error_in_the_objective_is_shown(figure):
    broken = pgd.Objective(lambda x: 1 / 0, lambda x: 1 / 0)
    assert "ZeroDivisionError" in figure(broken)._frame["error"]


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize(
    "problem",
    [
        {"objective": VALLEY},
        {"objective": ROSENBROCK},
        {"constraint": SimpleNamespace(project=pgd.Simplex().project)},
        {"objective": pgd.LeastSquares(np.eye(2), [1e3, 2e3]), "constraint": PLANE},
        {"objective": pgd.LeastSquares(np.eye(2), [1, 2]), "constraint": pgd.L2Ball(1e-3)},
        {
            "objective": pgd.Objective(lambda x: -np.log(x).sum(), lambda x: -1 / x),
            "constraint": pgd.Box(0.2, 3),
        },
        {"view": ((-3, 3), (-1, 5))},
    ],
    ids=["f", "rosenbrock", "segment", "far", "tiny", "domain", "view"],
)
def test_odd_problems_are_drawn(figure, problem):
    still = _static.html(figure(**problem))
    assert "<svg" in still
    assert "NaN" not in still and "undefined" not in still


def test_the_field_is_the_gradient_mapping_on_the_readers_set():
    ball = pgd.L2Ball()
    figure = widgets.GradientField(VALLEY, ball, step=0.02, x=(0.9, -0.9))
    points = np.array(figure._spec["scene"]["points"])
    radii = norm(points, axis=1)
    assert radii.max() <= 1 + 1e-12 and np.sum(radii > 0.999) >= 5 and np.sum(radii < 0.9) >= 10
    expected = [(x - ball.project(x - 0.02 * VALLEY.gradient(x))) / 0.02 for x in points]
    assert_allclose(figure.data["mappings"], expected, atol=1e-9)
    assert_allclose(figure.data["x"], ball.project([0.9, -0.9]))
    figure.x = (0.01, 1)
    assert norm(figure.data["mapping"]) < 1e-5 < norm(figure.data["gradient"])


def test_the_subgradient_method_runs_on_the_readers_problem():
    f, ball = kinked([0.6, 3]), pgd.L2Ball()
    data = widgets.Subgradient(f, ball, start=(-0.6, -0.8), K=16).data
    step = 2 / (np.sqrt(5) * 4)  # R = 2 and B = √5.
    run = pgd.projected_subgradient(
        f, ball, (-0.6, -0.8), step=step, max_iter=16, keep_iterates=True
    )
    assert_allclose(data["iterates"], run.iterates, atol=1e-6)
    assert_allclose(data["gaps"], run.values - 2.2, atol=1e-6)
    assert data["bound"] == pytest.approx(2 * np.sqrt(5) / 4)
    assert np.all(data["sweep_bounds"] >= data["sweep"][:, 1:].T)


def test_the_view_shows_a_distant_kink():
    scene = widgets.Subgradient(kinked([50, -30]), PLANE)._spec["scene"]
    low, high = np.transpose(scene["view"])
    assert np.all((low < [50, -30]) & (high > [50, -30])) and np.max(high - low) < 10


def test_the_rates_use_the_readers_constants():
    figure = widgets.Rates(VALLEY, pgd.Box(-1, 1), start=(1, -1), step=0.5)
    data, k = figure.data, np.arange(41)
    assert [control["name"] for control in figure._spec["controls"]] == ["step", "start"]
    assert_allclose(data["iterates"][1], [0.5, -0.6])
    assert_allclose(data["distances"], norm(data["iterates"] - [0, 1], axis=1), atol=1e-7)
    assert_allclose(data["gaps"], [VALLEY.value(x) + 20 for x in data["iterates"]], atol=1e-9)
    assert_allclose(data["contraction"], 0.9**k * np.sqrt(5), rtol=1e-6)
    value = bounds.strongly_convex_value(k, R=np.sqrt(5), step=1 / 80, mu=8)
    assert_allclose(data["short_step"]["value"], value, rtol=1e-6)


def test_the_rates_claim_no_more_than_the_objective_gives():
    quartic = pgd.Objective(lambda x: np.sum(x**4), lambda x: 4 * x**3, L=12)
    figure = widgets.Rates(quartic, pgd.Box([-1, 0.5], 1))
    data = figure.data
    assert data["short_step"]["value"] is None and data["rho"] == 1
    assert np.all(data["gaps"] <= data["short_step"]["smooth"]) and data["gaps"][0] > 0.5
    assert "A bound fails" not in _static.html(figure)
    wrong = pgd.Objective(VALLEY.value, VALLEY.gradient, L=15)
    assert "A bound fails" in _static.html(widgets.Rates(wrong))
