"""The figure of momentum on a parabola, and the picture of a race on a reader's problem."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import LiveFigure, layout_faults, page_for, show
from tests.widgets.own_problem.race_cases import CASES, race


def largest_root(beta, kappa):
    return np.abs(np.roots([1, -(1 - 1 / kappa) * (1 + beta), (1 - 1 / kappa) * beta])).max()


def test_dragging_the_momentum(page):
    figure = show(page, "momentum")
    assert "Overdamped" in figure.note()
    figure.drag("beta", (0.95, 0.97))
    beta = figure.value("beta")
    assert beta == pytest.approx(0.95, abs=0.006)
    # The library's constant momentum is this β if it is told this μ.
    f = pgd.Objective(
        lambda x: x @ x / 200, lambda x: x / 100, L=1, mu=((1 - beta) / (1 + beta)) ** 2
    )
    run = pgd.accelerated_projected_gradient(f, None, [1], tol=0, max_iter=120, keep_iterates=True)
    assert_allclose(figure.drawn("iterates")[:, 1], run.iterates[:, 0], atol=1e-3)
    assert figure.number("factor") == pytest.approx(largest_root(beta, 100), abs=1e-4)
    assert "Underdamped" in figure.note()

    figure.set(kappa=16, beta=0.6)
    assert_allclose(figure.drawn("best"), [[0.6, 0.75]], atol=1e-3)
    assert figure.number("steps") == figure.number("fewest") == 8.0
    assert "Critical damping" in figure.note()


@pytest.mark.parametrize("kappa", [4, 100, 400])
def test_the_factor_is_the_largest_root_and_is_least_at_q(kappa):
    data = widgets.Momentum(kappa=kappa).data
    betas, factors = data["curve"].T
    assert_allclose(factors, [largest_root(beta, kappa) for beta in betas], atol=1e-7)
    assert_allclose(data["curve"][factors.argmin()], [data["q"], data["best"]])


def test_races_on_a_readers_problems(page):
    figures = {name: race(name) for name in CASES}
    figures["undefined"] = race("math.log", start=(-1, 1))
    figures["solved"] = race("tiny", start=(1e-3, 0))
    figures["early"] = race("rosenbrock", k=7)
    page.goto(page_for(*figures.values()))
    roots = dict(zip(figures, page.locator(".pgd-figure").all(), strict=True))
    assert {name: faults for name, root in roots.items() if (faults := layout_faults(root))} == {}
    for name, words in {
        "rosenbrock": "is not known",
        "wells": "another stationary point",
        "wrong L": "stopped early",
        "undefined": "not defined",
        "solved": "already a stationary point",
    }.items():
        assert words in roots[name].locator(".pgd-note").text_content(), name

    still = LiveFigure.__new__(LiveFigure)  # A reader's problem has no script, so it cannot settle.
    still.root = roots["early"]
    for name, run in figures["early"].data["runs"].items():
        assert_allclose(still.drawn(f"{name}-path"), run["iterates"][:8], atol=1e-3)
        assert_allclose(still.drawn(f"{name}-gaps")[:, 1], run["gaps"][:8], rtol=1e-2)
    arrival = figures["early"].data["runs"]["spectral"]["arrival"]
    assert still.number("spectral") == arrival
