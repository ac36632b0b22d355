"""The figures of one step, its model and its search, draw what pgdlib computes."""

import numpy as np
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdlib import problems
from tests.browser.figures import show


def test_quadratic_model(page):
    p = problems.running_example()
    figure = show(page, "quadratic-model")
    figure.drag("x", (-1.5, 0.2))
    figure.set(step=0.4)
    x = p.constraint.project(figure.value("x"))
    centre = x - 0.4 * p.objective.gradient(x)
    x_plus = x - 0.4 * pgd.gradient_mapping(p.objective, p.constraint, x, 0.4)
    assert_allclose(figure.drawn("move"), [x, centre], atol=1e-3)
    assert_allclose(figure.drawn("x-plus"), [x_plus], atol=1e-3)
    radii = np.linalg.norm(figure.drawn("touching") - centre, axis=1)
    assert_allclose(radii, np.linalg.norm(centre - x_plus), atol=1e-3)
    assert figure.number("model") > figure.number("value")

    figure.set(step=0.5)
    assert_allclose([figure.drawn(mark)[0, 1] for mark in ("model", "value")], p.f_star, atol=1e-2)
    assert "itself" in figure.note()


def test_backtracking(page):
    p = problems.ill_conditioned(2)
    figure = show(page, "backtracking")
    figure.drag("x", (0.2, 0.3))
    figure.set(initial=8, shrink=0.5)
    x = np.array(figure.value("x"))
    search = pgd.Backtracking(8, 0.5)
    run = pgd.projected_gradient(p.objective, p.constraint, x, step=search, max_iter=1)
    assert figure.number("step") == run.steps[0] == 1
    assert_allclose(figure.drawn("trial"), [run.x], atol=1e-3)
    failed = [p.constraint.project(x - step * p.objective.gradient(x)) for step in (8, 4, 2)]
    assert_allclose(figure.drawn("failed"), failed, atol=1e-3)

    figure.click("back")
    assert_allclose(figure.drawn("trial"), failed[-1:], atol=1e-3)
    (_, value), (_, model) = figure.drawn("test")
    assert value > model
    assert "Trial 3 fails" in figure.note()
