"""The figures of chapter 13 draw the right runs, and the attacks that they are given."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import rosen, rosen_der

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import PIXELS, LiveFigure, page_for, show

COSINES = pgd.Objective(lambda x: np.cos(x).sum(), lambda x: -np.sin(x))
BOX = pgd.Box([-2, -1], [4, 4])
MINIMISERS = {"I.": (np.pi, np.pi), "II,": (-2, np.pi), "III,": (np.pi, -1), "IV,": (-2, -1)}


def test_each_basin_leads_to_its_own_minimiser(page):
    figure = show(page, "local-minima")
    for i, (name, minimiser) in enumerate(MINIMISERS.items()):
        figure.drag("start", 0.4 * np.sign(minimiser))
        xs = [np.array(figure.value("start"))]
        for _ in range(30):
            xs.append(BOX.project(xs[-1] - 0.5 * COSINES.gradient(xs[-1])))
        assert_allclose(figure.drawn("iterates"), xs, atol=1e-3)
        assert_allclose(figure.drawn("values")[:, 1], np.cos(xs).sum(axis=1), atol=1e-3)
        assert_allclose(figure.drawn(f"end-{i}"), [minimiser], atol=1e-3)
        assert_allclose(figure.number("x"), minimiser, atol=1e-2)
        assert f"ends at star {name}" in figure.note()


def test_a_start_between_basins_ends_at_a_saddle_point(page):
    figure = show(page, "local-minima", start=(0, 1))
    assert_allclose(figure.number("x"), (0, np.pi), atol=1e-2)
    assert "no thin path reaches" in figure.note()


def test_a_readers_double_well_has_its_two_ends(page):
    f = pgd.Objective(
        lambda x: (x[0] ** 2 - 1) ** 2 + x[1] ** 2,
        lambda x: np.array([4 * x[0] * (x[0] ** 2 - 1), 2 * x[1]]),
    )
    own = widgets.LocalMinima(f, pgd.Box([-0.8, -1], [1.5, 1]), start=(-0.2, 0.5))
    assert_allclose([end["x"] for end in own._ends], [(1, 0), (-0.8, 0)], atol=1e-3)
    assert own.data["end"] == 1
    page.goto(page_for(own))
    assert "ends at star II," in page.locator(".pgd-note").first.text_content().replace(
        "\u00a0", " "
    )


def test_a_slow_run_in_a_valley_is_not_taken_for_an_end():
    own = widgets.LocalMinima(pgd.Objective(rosen, rosen_der), pgd.Box(-2, 2), start=(-1, 1))
    assert not own.data["rests"]
    assert all(np.allclose(end["x"], 1, atol=0.01) for end in own._ends)


def linear_attack():
    rng = np.random.default_rng(0)
    original, weights = rng.uniform(0.3, 0.7, (4, 6)), rng.normal(size=(3, 4, 6))

    def scores(x):
        return np.sum(weights * (x - original), axis=(1, 2)) + np.array([0, 3, -1])

    radii = np.array([0, 0.02, 0.1, 0.25])
    return radii, original + radii[:, None, None] * np.sign(weights[0] - weights[1]), scores


def pixels(figure, mark):
    found = figure.root.locator(f'[data-mark="{mark}"]').evaluate(PIXELS)
    return np.reshape(found, (4, 6, 4))[..., :3]


def test_each_radius_shows_its_image_and_its_scores(page):
    radii, images, scores = linear_attack()
    attacks = {"up": images, "down": 2 * images[0] - images}
    page.goto(page_for(widgets.AdversarialDigit(radii, attacks, scores)))
    figure = LiveFigure(page, "adversarial-digit")
    for name, stop, answer in [("up", 1, 1), ("up", 3, 0), ("down", 3, 1)]:
        figure.set(attack=name)
        figure.input("radius").fill(str(stop))
        figure.settle()
        x = attacks[name][stop]
        assert_allclose(pixels(figure, "original")[..., 0], 255 * (1 - images[0]), atol=0.51)
        assert_allclose(pixels(figure, "result")[..., 0], 255 * (1 - x), atol=0.51)
        change = pixels(figure, "change")
        assert np.array_equal(change[..., 0] > change[..., 2], x > images[0])
        heights = [figure.drawn(f"score-{i}")[1, 1] for i in range(3)]
        assert_allclose(heights, scores(x), atol=0.01)
        assert figure.number("answer") == answer
        assert figure.number("size") == radii[stop]
        assert ("has changed from 1 to 0" in figure.note()) == (answer == 0)


def test_attacks_that_do_not_fit_are_refused():
    radii, images, scores = linear_attack()
    for arguments, error, words in [
        ((radii, {"a": images}), TypeError, "a function scores"),
        ((radii, images, scores), TypeError, "a name"),
        ((radii + 1, {"a": images}, scores), ValueError, "increasing from 0"),
        ((radii, {"a": images[:2]}, scores), ValueError, "each of the 4 radii"),
        ((radii, {"a": 16 * images}, scores), ValueError, "between 0 and 1"),
        ((radii, {"a": images}, np.sum), ValueError, "a vector"),
    ]:
        with pytest.raises(error, match=words):
            widgets.AdversarialDigit(*arguments)
