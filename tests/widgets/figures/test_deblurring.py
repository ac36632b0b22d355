"""The deblurring figure draws the iterates that it is given."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import PIXELS, LiveFigure, page_for

STEPS, WINDOW = [0, 3, 10, 40], np.s_[4:36, 10:58]


def pixels(figure, mark):
    """The picture as the browser decodes it, in RGBA."""
    return np.reshape(figure.root.locator(f'[data-mark="{mark}"]').evaluate(PIXELS), (32, 48, 4))


def blur(x):
    return ndimage.uniform_filter1d(x, 9, axis=1)


def test_each_step_shows_its_iterates(page):
    original = np.kron(np.random.default_rng(0).integers(0, 3, (10, 16)), np.ones((4, 4))) / 2
    b = blur(original)
    f = pgd.Objective(lambda x: np.sum((blur(x) - b) ** 2) / 2, lambda x: blur(blur(x) - b), L=1)
    methods = {"plain": pgd.projected_gradient, "fast": pgd.accelerated_projected_gradient}
    iterates = {
        name: method(f, pgd.Box(0, 1), b, max_iter=40, keep_iterates=True).iterates
        for name, method in methods.items()
    }
    runs = {name: {k: xs[k] for k in STEPS} for name, xs in iterates.items()}
    page.goto(page_for(widgets.Deblurring(runs, original, window=WINDOW, k=0)))
    figure = LiveFigure(page, "deblurring")

    figure.input("k").fill("2")
    figure.settle()
    for i, xs in enumerate(iterates.values()):
        errors = 255 * np.sqrt(np.mean((xs[STEPS[:3]] - original) ** 2, axis=(1, 2)))
        assert_allclose(figure.drawn(f"errors-{i}")[:, 1], errors, atol=0.01)
        assert_allclose(figure.number(f"run-{i}"), errors[-1], atol=0.051)
        # The picture is lossy, but near this iterate and no other.
        distances = np.abs(255 * xs[STEPS][:, *WINDOW] - pixels(figure, f"picture-{i}")[..., 0])
        assert distances.mean(axis=(1, 2)).argmin() == 2
        assert distances[2].mean() < 4

    figure.set(show="bounds")
    x, marks = iterates["fast"][10], pixels(figure, "marks-1")
    assert_array_equal(marks[..., 0] == 255, x[WINDOW] == 0)
    assert_array_equal(marks[..., 2] == 255, x[WINDOW] == 1)
    assert_allclose(figure.number("run-1"), 100 * np.isin(x, [0, 1]).mean(), atol=0.0051)
    assert figure.number("run-1") > 5

    figure.set(show="original")
    assert np.abs(pixels(figure, "picture-0")[..., 0] - 255 * original[WINDOW]).mean() < 4
