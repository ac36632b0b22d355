"""The figures of Frank–Wolfe and mirror descent draw the methods, and bear out their captions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import rel_entr, softmax

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import show
from tests.widgets.cases import random_states

CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])


def in_simplex(points):
    """The points of the simplex that are drawn at these places."""
    return np.c_[points, np.ones(len(points))] @ np.linalg.inv(np.c_[CORNERS, np.ones(3)])


def test_three_geometries(page):
    figure = show(page, "three-geometries")
    figure.set(step=0.5, angle=270)
    figure.drag("x", (0.6, 0.2))
    [x], g = in_simplex([figure.value("x")]), np.array([-1, -1, 2]) / np.sqrt(6)
    assert_allclose(figure.value("x"), (0.6, 0.2), atol=0.02)
    for mark, expected in {
        "projected": pgd.Simplex().project(x - 0.5 * g),
        "frank-wolfe": (x + np.eye(3)[0]) / 2,
        "entropic": softmax(np.log(x) - 1.5 * g),
    }.items():
        assert_allclose(figure.drawn(mark), [expected @ CORNERS], atol=1e-3, err_msg=mark)
        assert_allclose(figure.number(mark), expected, atol=1e-3, err_msg=mark)
    assert "set an entry to zero" in figure.note()
    figure.set(angle=90)
    assert "farthest" in figure.note()


def test_each_step_is_the_best_point_of_its_region():
    for state in random_states("three-geometries", 20):
        data = widgets.ThreeGeometries(**state).data
        x, g = data["x"], data["g"]
        for step in data["steps"]:
            region = in_simplex(step["region"])
            assert region.min() > -1e-9
            assert -1e-9 <= (region @ g).min() - step["point"] @ g <= 0.03
        entropic = data["steps"][2]
        region = in_simplex(entropic["region"])
        inside = region[region.min(axis=1) > 1e-6]
        level = rel_entr(entropic["point"], x).sum()
        assert_allclose(rel_entr(inside, x).sum(axis=1), level, atol=1e-8)
        assert entropic["point"].min() > 0


def test_frank_wolfe(page):
    figure = show(page, "frank-wolfe")
    figure.drag("centre", (-0.43, 1.37))
    figure.set(k=9)
    centre, corners = np.array(figure.value("centre")), [(-1, -1), (-1, 1), (1, -1), (1, 1)]
    assert_allclose(centre, (-0.43, 1.37), atol=0.02)
    Q = np.array([[5, 3], [3, 5]]) / 8
    f = pgd.Quadratic(Q, -Q @ centre)
    points = [np.array(figure.value("start"))]
    for k in range(10):
        x = points[k]
        s = corners[np.argmin(corners @ f.gradient(x))]
        points.append((k * x + 2 * np.array(s)) / (k + 2))
    assert_allclose(figure.drawn("iterates"), points[:10], atol=1e-3)
    assert_allclose(figure.drawn("answer"), [s], atol=1e-3)
    assert figure.number("W") == pytest.approx(f.gradient(x) @ (x - s), rel=1e-3)
    gap = f.value(x) - f.value([centre[0] + 0.6 * (centre[1] - 1), 1])
    assert figure.number("gap") == pytest.approx(gap, rel=1e-3)
    assert_allclose(figure.drawn("bound")[:, 1], 16 / np.arange(3, 43), rtol=2e-3)

    figure.drag("centre", (1.4, 1.4))
    figure.set(k=1)
    assert figure.number("W") == 0
    assert "is a solution" in figure.note()


def test_the_first_run_zigzags_below_the_edge_that_holds_the_solution():
    data = widgets.FrankWolfe().data
    assert_allclose(data["x_star"], (0.1, 1))
    assert data["iterates"][2:, 1].max() < 1
    assert {tuple(s) for s in data["answers"][2:]} == {(-1, 1), (1, 1)}


def test_the_gap_can_rise_but_stays_under_both_bounds():
    assert np.diff(widgets.FrankWolfe().data["gaps"]).max() > 1e-3
    for state in random_states("frank-wolfe", 20):
        data = widgets.FrankWolfe(**state).data
        assert np.all(data["gaps"] <= data["certificates"] + 1e-12)
        assert np.all(data["gaps"][1:] <= data["bound"])


def test_frank_wolfe_finds_the_oracle_of_a_readers_set():
    f = pgd.Quadratic(np.diag([1, 3]), [-4, 2])
    data = widgets.FrankWolfe(f, pgd.L2Ball(2)).data
    gradients = np.array([f.gradient(x) for x in data["iterates"]])
    exact = -2 * gradients / np.linalg.norm(gradients, axis=1, keepdims=True)
    assert_allclose(data["answers"], exact, atol=1e-5)
    assert abs(data["gaps"][-1]) < 0.01


def test_frank_wolfe_stops_on_an_unbounded_set():
    data = widgets.FrankWolfe(constraint=pgd.Box(-np.inf, np.inf)).data
    assert data["last"] == 0
    assert np.isnan(data["certificates"][0])
