"""The running example draws what pgdlib computes."""

import pytest
from numpy.testing import assert_allclose

from pgdlib import problems
from tests.browser.figures import LiveFigure, show
from tests.browser.runs import P, assert_draws_run

NAME = "running-example"


def test_dragging_and_sliding(page):
    figure = show(page, NAME)
    figure.drag("start", (-2.5, 0.5))
    figure.set(step=0.07, k=4)
    start = figure.value("start")
    assert_allclose(start, (-2.5, 0.5), atol=0.02)
    run = assert_draws_run(figure, start, 0.07)
    x, x_next = run.iterates[3:5]
    target = x - 0.07 * P.objective.gradient(x)
    assert_allclose(figure.drawn("move"), [x, target], atol=1e-3)
    assert_allclose(figure.drawn("projection"), [target, x_next], atol=1e-3)
    assert_allclose(figure.drawn("gaps")[:, 1], run.values[:5] - P.f_star, rtol=1e-3)
    assert_allclose(figure.drawn("norms")[:, 1], run.mapping_norms[:5], rtol=1e-3)
    assert_allclose(figure.number("x"), x_next, atol=1e-4)


def test_presets_and_cvxpy_overlay(page):
    figure = show(page, NAME, overlay=True, k=10, step=0.5)
    assert "three standard runs" in figure.note()
    for i, start in enumerate(problems.STANDARD_STARTS):
        figure.click(i)
        assert_draws_run(figure, start, 0.1)
        assert_allclose(figure.drawn("overlay"), figure.drawn("iterates"), atol=1e-3)
        assert figure.number("difference") < 1e-7
        assert figure.drawn("gaps")[-1, 1] == 0


@pytest.mark.parametrize("from_disk", [False, True])
def test_dragging_on_the_built_site(page, site, site_dir, from_disk):
    page.goto(f"{site_dir.as_uri() + '/' if from_disk else site}chapters/index.html")
    figure = LiveFigure(page, NAME)
    figure.drag("start", (-1.8, 3.6))
    figure.set(step=0.2)
    assert_allclose(figure.value("start"), (-1.8, 3.6), atol=0.02)
    assert_draws_run(figure, figure.value("start"), 0.2)
    figure.input("step").press("ArrowRight")  # The theme turns the page on this key.
    figure.settle()
    assert_draws_run(figure, figure.value("start"), 0.21)
    page.wait_for_url("**/index.html?*running-example.step=0.21*")
