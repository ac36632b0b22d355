"""The figures in a running JupyterLab, where pgdlib computes them. One session serves all tests."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from benchmarks import lab
from tests.browser.figures import LiveFigure
from tests.browser.runs import assert_draws_run
from tests.widgets.cases import NAMES, controls, each_figure

OWN_PROBLEM = """
class Disc:
    def project(self, y):
        return y / max(1, np.linalg.norm(y))

def gradient(x):
    time.sleep(delay)
    if x[1] < -0.5:
        raise ArithmeticError("<b>too low</b>")
    return np.array([2, 8]) * (x - [1, 2])

delay, starts = 0, []
f = pgd.Objective(lambda x: (x[0] - 1) ** 2 + 4 * (x[1] - 2) ** 2, gradient)
own = widgets.RunningExample(f, Disc(), view=((-2, 2), (-2, 2)), step=0.05)
own.observe(lambda change: starts.append(change.new), "start")
own
"""


@pytest.fixture(scope="module")
def page(open_page):
    cells = [
        "import json, time, numpy as np, pgdlib as pgd\nfrom pgdbook import widgets\nfigures = {}",
        *(
            f"figures['{n}'] = widgets.{n.title().replace('-', '')}()\nfigures['{n}']"
            for n in NAMES
        ),
        OWN_PROBLEM,
    ]
    with open_page(viewport={"width": 1300, "height": 1000}) as page, lab.notebook(page, cells):
        page.set_default_timeout(60_000)
        page.locator(".pgd-live").nth(len(NAMES)).wait_for(state="attached", timeout=180_000)
        for name in NAMES:  # Once each has its height, none moves another.
            LiveFigure(page, name)
        yield page


def evaluate(page, expression):
    return json.loads(lab.execute(page, f"print(json.dumps({expression}))"))


@pytest.fixture
def example(page):
    lab.execute(page, "example = figures['running-example']; example.reset()")
    return LiveFigure(page, "running-example")


def test_dragging_reaches_python(page, example):
    example.drag("start", (-1.8, 3.6), steps=10)
    example.input("step").press("ArrowRight")
    example.settle()
    start, step = evaluate(page, "[example.start, example.step]")
    assert_allclose(start, (-1.8, 3.6), atol=0.02)
    assert step == 0.11
    assert_draws_run(example, start, step)
    example.press("start", "ArrowDown")
    assert evaluate(page, "example.start") == pytest.approx([start[0], start[1] - 0.1])


def test_python_moves_the_picture(page, example):
    lab.execute(page, "example.start = (0, 0.5); example.step = 0.123")
    example.root.locator('[aria-valuetext="0.123"]').wait_for()
    example.settle()
    assert_draws_run(example, (0, 0.5), 0.123)


def test_the_switch_makes_cvxpy_project(page, example):
    lab.execute(
        page,
        "from unittest import mock\nfrom pgdlib import reference\n"
        "spy = mock.patch.object(reference, 'project', wraps=reference.project).start()",
    )
    example.set(step=0.2)
    assert evaluate(page, "spy.call_count") == 0
    example.set(cvxpy=True)
    assert evaluate(page, "spy.call_count") > 0
    assert_draws_run(example, example.value("start"), 0.2)


def test_own_problem_and_its_exception(page):
    own = LiveFigure(page, "running-example", copy=1)
    own.drag("start", (-0.5, 0.25))
    f = pgd.Quadratic(np.diag([2, 8]), [-2, -16], 17)
    assert_draws_run(own, own.value("start"), 0.05, f, pgd.L2Ball())

    error = own.root.locator(".pgd-error")
    own.drag("start", (0, -0.9))
    assert error.inner_text() == "ArithmeticError: <b>too low</b>"
    own.drag("start", (0.3, 0.1))
    assert error.is_hidden()
    assert_draws_run(own, own.value("start"), 0.05, f, pgd.L2Ball())


def test_a_slow_kernel_skips_stale_positions(page):
    own = LiveFigure(page, "running-example", copy=1)
    own.set(start=(-1.5, 0.5))
    lab.execute(page, "delay = 0.04; starts.clear()")
    own.drag("start", (1.5, 1.5), steps=20)
    starts = evaluate(page, "starts")
    lab.execute(page, "delay = 0")
    assert len(starts) < 20
    assert_allclose(starts[-1], (1.5, 1.5), atol=0.03)


def test_the_theme_is_followed(page, example):
    def colour():
        return example.root.evaluate("root => getComputedStyle(root).color")

    assert colour() == "rgb(31, 41, 51)"
    page.evaluate(
        "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
    )
    page.locator("body[data-jp-theme-light=false]").wait_for(state="attached")
    page.locator("#jupyterlab-splash").wait_for(state="detached")
    assert colour() == "rgb(229, 231, 235)"


@each_figure
def test_a_control_moves_the_figure(page, name):
    lab.execute(page, f"figures['{name}'].reset()")
    figure = LiveFigure(page, name)
    before = figure.picture()
    sliders = {key: c for key, c in controls(name).items() if c.kind in ("slider", "player")}
    if sliders:
        key = max(sliders, key=lambda key: sliders[key].computed)
        stops = sliders[key].stops()
        value = stops[0] if figure.value(key) != stops[0] else stops[-1]
    else:
        key, point = next((k, c) for k, c in controls(name).items() if c.kind == "point")
        value = [high for _, high in point.limits]
    figure.set(**{key: value})
    assert evaluate(page, f"figures['{name}'].{key}") == value
    assert figure.root.locator(".pgd-error").is_hidden()
    assert figure.picture() != before
