"""The figures of cones, angles and single steps, given a reader's own objective or set."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from pgdbook.widgets import _static
from pgdlib import problems

VALLEY, SQUARE = pgd.Quadratic(np.diag([1, 10]), [-2, -5]), pgd.Box(-1, 1)
ROSENBROCK = pgd.Objective(
    lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2,
    lambda x: np.array(
        [-400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)]
    ),
)
LOGARITHM = pgd.Objective(lambda x: x.sum() - math.log(x[0]) - math.log(x[1]), lambda x: 1 - 1 / x)
PROBLEMS = {
    "objective alone": (VALLEY, None),
    "set alone": (None, SimpleNamespace(project=pgd.L1Ball(2).project)),
    "far": (pgd.LeastSquares(np.eye(2), [1e3, 2e3]), pgd.L2Ball(50, [900, 2100])),
    "tiny": (pgd.LeastSquares(np.eye(2), [2e-3, 1e-3]), pgd.L2Ball(1e-3)),
    "segment": (ROSENBROCK, pgd.Simplex()),
    "whole plane": (VALLEY, pgd.Box(-np.inf, np.inf)),
    "domain": (LOGARITHM, pgd.Box(0.1, 3)),
}
FIGURES = ["NormalCone", "ProjectionLemma", "Nonexpansive", "QuadraticModel", "Backtracking"]


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS.keys())
@pytest.mark.parametrize("name", FIGURES)
def test_the_picture_has_no_broken_number(name, problem):
    html = _static.html(getattr(widgets, name)(*problem))
    assert "<svg" in html
    assert [word for word in ("NaN", "Infinity", "undefined") if word in html] == []


@pytest.mark.parametrize(
    ("constraint", "x", "shape", "normals"),
    [
        (SQUARE, (-0.5, 0), "origin", []),
        (SQUARE, (-1.2, 0), "ray", [(-1, 0)]),
        (SQUARE, (-1.2, 1.2), "wedge", [(0, 1), (-1, 0)]),
        (pgd.L2Ball(), (-0.9, -1.2), "ray", [(-0.6, -0.8)]),
        (pgd.Box([-1, 0], [1, 0]), (-1.2, 0), "wedge", [(0, 1), (0, -1)]),
        (pgd.Box([0, -1], [0, 1]), (0, -0.5), "line", [(1, 0), (-1, 0)]),
        (pgd.L2Ball(0), (1, 1), "plane", []),
    ],
)
def test_the_normal_cone_is_found_from_the_projection(constraint, x, shape, normals):
    data = widgets.NormalCone(VALLEY, SimpleNamespace(project=constraint.project), x=x).data
    assert data["shape"] == shape
    found = sorted(data["normals"], key=lambda v: -v[0]) if shape == "line" else data["normals"]
    assert_allclose(found, normals, atol=1e-4)


def test_the_measured_cone_is_the_exact_one_on_the_running_example():
    problem = problems.running_example()
    exact, measured = widgets.NormalCone(), widgets.NormalCone(problem.objective)
    for x in [(2, 1), (-2.5, 5), (0, 3), (1.2, -0.4), (-2, 1), (0, 1)]:
        exact.x = measured.x = x
        assert measured.data["shape"] == exact.data["shape"]
        for key in ("x", "normals", "normal_part", "distance"):
            assert_allclose(measured.data[key], exact.data[key], atol=1e-3)


@pytest.mark.parametrize("objective", [None, problems.running_example().objective])
def test_the_normal_part_and_the_distance_each_have_two_names(objective):
    data = widgets.NormalCone(objective, x=(0, 2)).data
    for part, distance in [("normal_part", "distance"), ("resisted", "gap")]:
        assert_allclose(data[part], [1, 1], atol=1e-3)
        assert data[distance] == pytest.approx(3 * math.sqrt(2), abs=1e-3)


def test_the_running_example_starts_a_known_L_at_half_the_safe_step_size():
    assert widgets.RunningExample(VALLEY).step == pytest.approx(0.5 / VALLEY.L)


@pytest.mark.parametrize("name", ["far", "tiny", "whole plane", "domain"])
def test_only_the_minimiser_has_the_arrow_in_the_cone(name):
    figure = widgets.NormalCone(*PROBLEMS[name])
    scene = figure._spec["scene"]
    figure.x = tuple(np.add(scene["x_star"], 0.02 * scene["scale"]))
    assert figure.data["distance"] == 0
    figure.x = tuple(np.add(scene["x_star"], 0.3 * scene["scale"]))
    assert figure.data["distance"] > 0


def test_the_projection_figures_use_the_readers_set():
    lemma = widgets.ProjectionLemma(constraint=SQUARE, y=(1.5, 0), z=(0, 1))
    assert_allclose(lemma.data["projection"], [1, 0])
    assert lemma.data["degrees"] == pytest.approx(135)
    pair = widgets.Nonexpansive(constraint=SQUARE, x=(1.5, 0), y=(0, 1.5))
    assert_allclose(pair.data["projections"], [[1, 0], [0, 1]])
    for figure in (lemma, pair):
        assert "shape" not in figure._spec["defaults"]


def test_an_acute_angle_is_reported():
    circle = SimpleNamespace(project=lambda y: y / (norm(y) or 1))
    figure = widgets.ProjectionLemma(constraint=circle, y=(0.5, 0), z=(0, 1))
    assert figure.data["degrees"] == pytest.approx(45)
    assert "The angle is acute" in _static.html(figure)


def test_the_model_is_the_readers():
    figure, x = widgets.QuadraticModel(VALLEY, SQUARE, x=(0.9, -1), step=0.1), np.array([0.9, -1])
    assert_allclose(figure.data["x_plus"], x - 0.1 * pgd.gradient_mapping(VALLEY, SQUARE, x, 0.1))
    assert np.all(np.subtract(figure.data["models"], figure.data["values"]) >= -1e-12)
    assert widgets.QuadraticModel(VALLEY, SQUARE).step < 1 / VALLEY.L


@pytest.mark.parametrize("shrink", [0.5, 0.9])
def test_the_search_is_pgdlibs(shrink):
    figure = widgets.Backtracking(ROSENBROCK, SQUARE, x=(-0.5, 0.8), initial=1, shrink=shrink)
    search = pgd.Backtracking(1, shrink)
    run = pgd.projected_gradient(ROSENBROCK, SQUARE, (-0.5, 0.8), step=search, max_iter=1)
    accepted = figure.data["trials"][-1]
    assert accepted["step"] == pytest.approx(run.steps[0])
    assert_allclose(accepted["point"], run.x)
    assert figure.trial >= figure.data["last"] > 5
    assert figure.data["arc"][0]["step"] < accepted["step"]


@pytest.mark.parametrize("name", ["NormalCone", "QuadraticModel", "Backtracking"])
@pytest.mark.parametrize(
    ("objective", "message"),
    [
        (SimpleNamespace(value=np.sum, gradient=lambda x: np.ones(3)), "shape (2,)"),
        (SimpleNamespace(value=lambda x: np.nan, gradient=lambda x: x), "not finite at x"),
    ],
)
def test_a_faulty_objective_is_named(name, objective, message):
    assert message in getattr(widgets, name)(objective)._frame["error"]
