"""The path figure draws the solutions that it is given."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import LiveFigure, page_for

RADII = [0, 500, 1000, 1250.5, 2000, 2850, 3500]


@pytest.fixture(scope="module")
def paths():
    A, b = load_diabetes(return_X_y=True)
    f = pgd.LeastSquares(A, b - b.mean())
    return {
        name: np.array(
            [pgd.accelerated_projected_gradient(f, ball(r), np.zeros(10)).x for r in RADII]
        )
        for name, ball in [("LASSO", pgd.L1Ball), ("ridge", pgd.L2Ball)]
    }


def bars(figure):
    return np.array([figure.drawn(f"bar-{i}")[0, 0] for i in range(10)])


def test_each_radius_shows_its_solution(page, paths):
    page.goto(page_for(widgets.LassoPath(RADII, paths, load_diabetes().feature_names)))
    figure = LiveFigure(page, "lasso-path")

    figure.drag("radius", (1230, 0))
    assert_allclose(bars(figure), paths["LASSO"][3], atol=0.2)
    assert_allclose(figure.drawn("path-2").T, [RADII[:4], paths["LASSO"][:4, 2]], atol=0.2)
    assert figure.text("nonzero") == "4 of 10"

    figure.input("radius").fill("5")
    figure.settle()
    assert_allclose(bars(figure), paths["LASSO"][5], atol=0.2)
    assert figure.number("l1") == 2850
    assert figure.note().endswith("no longer selected: s3.")

    figure.set(path="ridge")
    figure.drag("radius", (500, 0))
    assert_allclose(bars(figure), paths["ridge"][1], atol=0.2)
    assert (figure.number("l2"), figure.text("nonzero")) == (500, "10 of 10")


def test_names_stay_text_and_stay_apart_on_a_phone(page, paths):
    names = ["<img src=x>", "a name that is much too long to fit", *"cdefghij"]
    page.set_viewport_size({"width": 360, "height": 1000})
    page.goto(page_for(widgets.LassoPath(RADII, paths, names, radius=3500)))
    figure = LiveFigure(page, "lasso-path")
    assert "<img src=x>" in figure.root.text_content()
    assert figure.root.locator("img").count() == 0
    assert not figure.layout_faults()
