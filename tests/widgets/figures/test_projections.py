"""The figures of projections draw pgdlib's numbers, and answer their captions' questions."""

import base64
import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import pgdlib as pgd
from pgdbook import widgets
from pgdbook.widgets.figures.nuclear_ball import _Y
from pgdlib import thresholds
from tests.browser.figures import layout_faults, page_for, show


def gallery(r):
    return {
        "box": pgd.Box(-r, r),
        "l2": pgd.L2Ball(r),
        "l1": pgd.L1Ball(r),
        "simplex": pgd.Simplex(r),
        "solid": pgd.SolidSimplex(r),
    }


def holds(polygon, points):
    """Which of the points are in a convex polygon that runs anticlockwise."""
    edges = np.roll(polygon, -1, axis=0) - polygon
    offsets = points[:, None] - polygon
    return (edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0] > -1e-3).all(axis=1)


# No point of this grid is within 0.01 of a region's edge at the radius 0.8 or the weight 1.1.
GRID = np.mgrid[-2.95:3:0.2, -2.88:3:0.2].reshape(2, -1).T


def test_gallery_draws_each_projection(page):
    figure = show(page, "projection-gallery")
    figure.drag("y", (-1.7, 0.5))
    figure.set(radius=1.5, large="solid")
    y = figure.value("y")
    assert_allclose(y, (-1.7, 0.5), atol=0.03)
    for name, C in gallery(1.5).items():
        assert_allclose(figure.drawn(f"{name}-nearest"), [C.project(y)], atol=1e-3)
        assert_allclose(figure.number(name), C.project(y), atol=0.0051)
    assert figure.note().endswith("an edge of the solid simplex. The two simplices disagree.")


def test_gallery_shades_exactly_what_lands_on_each_corner(page):
    figure = show(page, "projection-gallery", radius=0.8)
    for name, count in {"box": 4, "l1": 4, "simplex": 2, "solid": 3}.items():
        feet = np.array([gallery(0.8)[name].project(y) for y in GRID])
        corners = figure.drawn(name)
        assert len(corners) == count
        for i, corner in enumerate(corners):
            lands = np.linalg.norm(feet - corner, axis=1) < 1e-3
            assert lands.any()
            assert (holds(figure.drawn(f"{name}-cone-{i}"), GRID) == lands).all(), (name, i)


def test_gallery_reaches_a_corner_as_the_radius_shrinks_unless_on_a_diagonal(page):
    figure = show(page, "projection-gallery", y=(2, 1.4))
    assert "an edge" in figure.note()
    figure.set(radius=0.55)
    assert "one corner" in figure.note()
    figure.set(y=(2, -2), radius=0.1)
    assert "an edge" in figure.note()


def test_water_stands_at_the_threshold(page):
    figure = show(page, "water-level")
    figure.drag("y", (3, 0.8), index=2)
    y = np.array(figure.value("y"))
    assert y[2] == pytest.approx(0.8, abs=0.01)
    levels = []
    for total in (0.5, 1.5, 3):
        figure.set(total=total)
        bars = figure.drawn("land")[:, 1]
        assert_allclose(bars[1::4] - bars[::4], pgd.Simplex(total).project(y), atol=1e-3)
        levels.append(thresholds.by_sorting(y, total))
        assert_allclose(figure.drawn("level")[:, 1], levels[-1], atol=1e-3)
        assert_allclose(figure.drawn("reach"), [(total, levels[-1])], atol=1e-3)
    assert levels[0] > levels[1] > 0 > levels[2]
    assert "below zero" in figure.note()


def test_each_trial_keeps_the_half_that_holds_the_threshold(page):
    figure = show(page, "water-level", total=1.3)
    y = np.array(figure.value("y"))
    tau, low, verdict = thresholds.by_sorting(y, 1.3), y.max() - 1.3, "The first interval"
    for trial in range(1, 9):
        figure.set(trial=trial)
        length = 1.3 / 2 ** (trial - 1)
        middle = low + length / 2
        assert_allclose(figure.drawn("brackets")[-4:-2, 1], [low, low + length], atol=1e-4)
        assert_allclose(figure.drawn("level")[:, 1], middle, atol=1e-4)
        assert figure.number("dry") == pytest.approx(np.maximum(y - middle, 0).sum(), abs=1e-4)
        assert verdict in figure.note()
        low, verdict = (middle, "upper half") if tau > middle else (low, "lower half")


def test_nuclear_ball_draws_the_projection_and_its_singular_values(page):
    figure = show(page, "nuclear-ball")
    for radius in (10, 50, 110):
        figure.set(radius=radius)
        X = pgd.NuclearBall(radius).project(_Y)
        rank = np.linalg.matrix_rank(X)
        bars = figure.drawn("kept")[:, 1]
        assert_allclose(bars[1::4] - bars[::4], np.linalg.svd(X, compute_uv=False), atol=5e-3)
        assert_allclose(figure.drawn("stairs")[0], (radius, rank), atol=0.01)
        assert figure.number("norm") == pytest.approx(np.linalg.norm(X, "nuc"))

        uri = figure.root.locator('[data-mark="projection"]').get_attribute("href")
        pixels = np.array(Image.open(io.BytesIO(base64.b64decode(uri.split(",")[1])))) / 255
        entries = np.sign(pixels[..., 2] - pixels[..., 0]) * pixels[..., 3]
        assert_allclose(entries, X / np.abs(_Y).max(), atol=0.003)


def test_the_stairs_are_the_ranks_and_half_the_norm_keeps_under_half_of_them(page):
    figure = show(page, "nuclear-ball", radius=0)
    radii, ranks = figure.drawn("stairs").T
    for radius in range(1, 110, 6):
        rank = np.linalg.matrix_rank(pgd.NuclearBall(radius).project(_Y))
        assert ranks[np.searchsorted(radii, radius)] == pytest.approx(rank, abs=0.01)
    assert widgets.NuclearBall(radius=50).data["rank"] < 10 < widgets.NuclearBall().data["rank"]


def test_soft_thresholding_beside_the_projection(page):
    figure = show(page, "soft-threshold")
    figure.drag("y", (-2.8, 0.9))
    figure.set(radius=0.8, weight=1.1)
    y = figure.value("y")
    assert_allclose(figure.drawn("constraint"), [pgd.L1Ball(0.8).project(y)], atol=1e-3)
    prox = pgd.L1Norm(1.1).prox(y, 1)
    assert_allclose(figure.drawn("penalty"), [prox], atol=1e-3)
    matching = pgd.L1Ball(figure.drawn("matching").max())
    assert_allclose(matching.project(y), prox, atol=1e-3)
    for i in range(2):
        zero = pgd.soft_threshold(GRID, 1.1)[:, i] == 0
        assert (holds(figure.drawn(f"strip-{i}"), GRID) == zero).all()


def test_only_the_penalty_gives_zero_and_one_weight_makes_them_agree(page):
    figure = show(page, "soft-threshold", y=(0.5, -0.3))
    assert_allclose(figure.drawn("penalty"), [(0, 0)], atol=1e-3)
    assert_allclose(figure.drawn("constraint"), [(0.5, -0.3)], atol=1e-3)
    figure = show(page, "soft-threshold")
    assert "agree" not in figure.note()
    figure.set(weight=figure.number("constraint-tau"))
    assert_allclose(figure.drawn("penalty"), figure.drawn("constraint"), atol=1e-3)
    assert figure.note().startswith("They agree")


def still(page, figure):
    """With a reader's problem a static page has no twin, and shows the figure's first state."""
    page.goto(page_for(figure))
    root = page.locator("figure")
    assert layout_faults(root) == []
    return root


@pytest.mark.parametrize("width", [360, 900])
@pytest.mark.parametrize("make", [widgets.ProjectionGallery, widgets.SoftThreshold])
def test_a_readers_set_and_objective_are_drawn(page, make, width):
    page.set_viewport_size({"width": width, "height": 900})
    disc, f = pgd.L2Ball(5, [40, 30]), pgd.LeastSquares(np.eye(2), [46, 38])
    root = still(page, make(f, disc, y=(46, 38)))
    assert "(43.00, 34.00)" in root.text_content()
    assert root.locator(".pgd-contours path").count() > 5
    assert "radius" not in root.text_content()
    root = still(page, make(pgd.LeastSquares(np.eye(2), [2, 1]), radius=1, y=(2, 0.5)))
    assert "(1.00, 0.00)" in root.text_content()
    assert root.locator(".pgd-contours path").count() > 5
