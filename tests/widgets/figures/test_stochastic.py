"""The noise ball and the regret, worked as a reader would work them."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import layout_faults, page_for, show

X_STAR = np.array([1, 0.2])


def test_a_quarter_of_the_step_size_halves_the_noise_ball(page):
    figure, spreads = show(page, "noise-ball"), []
    for step in (0.16, 0.04):
        figure.set(step=step)
        cloud, radius = figure.drawn("cloud"), 2 * step**0.5
        spreads.append(np.sqrt(np.mean(norm(cloud - X_STAR, axis=1) ** 2)))
        assert np.abs(cloud).max() <= 1.001
        assert figure.number("spread") == pytest.approx(spreads[-1], rel=0.01)
        assert_allclose(norm(figure.drawn("ball") - X_STAR, axis=1), radius, atol=1e-3)
        assert np.all(figure.drawn("squares")[:, 1] <= figure.drawn("bound")[:, 1])
        assert "have reached the ball" in figure.note()
    assert spreads[0] / spreads[1] == pytest.approx(2, rel=0.2)
    figure.set(step=0.005)
    assert "approach it slowly" in figure.note()


def test_without_noise_the_run_is_projected_gradient_descent(page):
    figure = show(page, "noise-ball", sigma=0)
    figure.drag("start", (-0.5, 1.2))
    f = pgd.Quadratic([[1.5, 0.5], [0.5, 1.5]], [-1.8, -0.8])
    run = pgd.projected_gradient(
        f, pgd.Box(-1, 1), figure.value("start"), step=0.08, tol=0, max_iter=200, keep_iterates=True
    )
    assert_allclose(figure.drawn("path")[:30], run.iterates[:30], atol=1e-3)
    assert_allclose(figure.drawn("cloud") - X_STAR, 0, atol=1e-3)
    assert "no noise" in figure.note()


def test_the_noise_ball_of_a_reader_s_problem(page):
    centre = np.array([30.0, 40.0])
    known = widgets.NoiseBall(pgd.Quadratic(50 * np.eye(2), -50 * centre), pgd.L2Ball(45))
    assert known.data["radius"] == pytest.approx(known.sigma * (known.step / 50) ** 0.5)
    assert np.all(known.data["mean_squares"] <= known.data["bound"])
    assert norm(known.data["cloud"], axis=1).max() <= 45 + 1e-9

    unknown = widgets.NoiseBall(pgd.Objective(lambda x: np.sum(x**4), lambda x: 4 * x**3))
    assert unknown.data["bound"] is None
    page.goto(page_for(known, unknown))
    stills = page.locator("figure")
    assert "have reached the ball" in stills.nth(0).inner_text()
    assert "No bound is drawn" in stills.nth(1).inner_text()
    assert [layout_faults(still) for still in stills.all()] == [[], []]


@pytest.mark.parametrize("slopes", ["alternate", "change"])
def test_the_drawn_regret_belongs_to_the_drawn_points(page, slopes):
    figure, k = show(page, "online-regret"), np.arange(100)
    s = np.where(k < 30, 1, -1) if slopes == "change" else np.where(k, (-1) ** k, 0.5)
    final = {}
    for c in (0.1, 1, 3):
        figure.set(c=c, slopes=slopes)
        x = figure.drawn("points")[:, 1]
        assert_allclose(x[1:], np.clip(x - 2 * c / np.sqrt(k + 1) * s, -1, 1)[:-1], atol=1e-3)
        regret = np.cumsum(s * x) - np.minimum(np.cumsum(s), -np.cumsum(s))
        assert_allclose(figure.drawn("regret")[1:, 1], regret, atol=0.05)
        assert figure.number("bound") == pytest.approx(10 / c + 20 * c, rel=0.01)
        assert regret[-1] <= figure.number("bound")
        final[c] = figure.number("regret")
    assert min(final, key=final.get) == (3 if slopes == "change" else 0.1)
    assert figure.number("leader") == (99.5 if slopes == "alternate" else 2)
