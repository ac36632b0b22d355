"""The figures of bounds, cones, angles and fields draw what pgdlib computes.

Each test also checks the answer to the question that the figure's caption asks.
"""

import numpy as np
import pytest
from matplotlib.path import Path
from numpy.linalg import norm
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from pgdlib import problems
from tests.browser.figures import show

EXAMPLE = problems.running_example()
f, C = EXAMPLE.objective, EXAMPLE.constraint
DISC, SQUARE = pgd.L2Ball(1.5, (-0.5, 2)), pgd.Box((-1.8, 0.7), (0.8, 3.3))


def unit(v):
    return v / norm(v)


def is_drawn(figure, mark):
    return figure.root.locator(f'[data-mark="{mark}"]').count() > 0


def test_quadratic_bounds(page):
    rippled = pgd.Objective(
        lambda x: x[0] ** 2 + 1.5 * (1 - np.cos(x[0])), lambda x: 2 * x + 1.5 * np.sin(x)
    )
    figure = show(page, "quadratic-bounds")
    figure.drag("x", (-1, 0))
    figure.set(L=3, mu=1)
    x = np.array([figure.value("x")])
    assert x == -1
    value, [slope] = rippled.value(x), rippled.gradient(x)
    for mark, curvature in [("upper", 3), ("lower", 1)]:
        z, height = figure.drawn(mark)[1:-1].T
        assert_allclose(height, value + slope * (z - x) + curvature * (z - x) ** 2 / 2, atol=5e-3)
    z, height = figure.drawn("f").T
    assert_allclose(height, [rippled.value(point) for point in z[:, None]], atol=5e-3)

    for x, fails in [(0, [True, False]), (4, [False, True]), (1.6, [False, False])]:
        figure.set(x=x)
        assert [is_drawn(figure, f"{side}-fails") for side in ("upper", "lower")] == fails


def test_quadratic_bounds_fail_where_f_bends_most_and_least():
    figure = widgets.QuadraticBounds()
    xs = np.array(type(figure).x.stops())
    found = []
    for figure.x in xs:
        found.append([figure.data[key] for key in ("least", "most", "slope")])
    least, most, slopes = np.transpose(found)
    assert_allclose([least.min(), most.max()], [figure.mu, figure.L], atol=1e-3)
    assert xs[most.argmax()] == 0
    assert abs(xs[least.argmin()]) == pytest.approx(np.pi, abs=0.03)
    assert most[np.abs(slopes).argmax()] < 3


def test_normal_cone(page):
    figure = show(page, "normal-cone")
    widths = []
    for to, corner, holds in [((-2.03, 3.97), (-2, 4), False), ((0.97, 1.01), (1, 1), True)]:
        figure.drag("x", to)
        assert_allclose(figure.drawn("x"), [corner], atol=1e-3)
        start, tip = figure.drawn("downhill")
        assert_allclose(unit(tip - start), unit(-f.gradient(corner)), atol=1e-3)
        assert (figure.number("distance") == 0) == holds == ("optimal" in figure.note())

        # The cone is what projects to the corner, and a degree more on either side does not.
        rim = (figure.drawn("cone")[1:] - corner) @ [1, 1j]
        first, last = np.unwrap(np.angle(rim))[[0, -1]]
        degree = np.radians(1)
        for angle in [first - degree, first + degree, last - degree, last + degree]:
            landed = C.project(corner + np.array([np.cos(angle), np.sin(angle)]))
            assert np.array_equal(landed, corner) == (first < angle < last)
        widths.append(last - first)
    assert widths[0] / widths[1] == pytest.approx(2, abs=0.1)

    figure.drag("x", (1.2, -0.4))
    y = np.array(figure.value("x"))
    start, end = figure.drawn("cone")
    assert_allclose(start, C.project(y), atol=1e-3)
    assert_allclose(unit(end - start), unit(y - C.project(y)), atol=1e-3)


def test_normal_cone_distance_is_the_norm_of_a_short_steps_mapping():
    figure = widgets.NormalCone()
    for figure.x in np.mgrid[-3:3:0.4, -1:5:0.4].reshape(2, -1).T:
        x, distance = figure.data["x"], figure.data["distance"]
        assert distance == pytest.approx(norm(pgd.gradient_mapping(f, C, x, 1e-7)), abs=1e-4)
        assert (distance == 0) == np.array_equal(x, EXAMPLE.x_star)


@pytest.mark.parametrize(
    ("shape", "constraint", "to", "right"),
    [
        ("disc", DISC, (1.6, 1), False),
        ("square", SQUARE, (1.6, 1), True),
        ("parabola", C, (-1, 4), True),
    ],
)
def test_projection_lemma(page, shape, constraint, to, right):
    figure = show(page, "projection-lemma")
    figure.set(shape=shape)
    figure.drag("y", (1.7, 2.9))
    figure.drag("z", to)
    y = np.array(figure.value("y"))
    p, z = constraint.project(y), constraint.project(figure.value("z"))
    assert norm(z - p) > 1
    assert_allclose([figure.drawn("projection"), figure.drawn("z")], [[p], [z]], atol=1e-3)
    assert_allclose((figure.drawn("supporting-line") - p) @ unit(y - p), 0, atol=1e-3)
    assert figure.number("inner") == pytest.approx((y - p) @ (z - p), abs=6e-3)
    degrees = np.degrees(np.arccos(unit(y - p) @ unit(z - p)))
    assert figure.number("angle") == pytest.approx(degrees, abs=0.06)
    assert is_drawn(figure, "right-angle") == right == (figure.text("angle") == "90°")

    figure.drag("y", (-0.5, 2))
    assert (figure.text("angle"), figure.number("inner")) == ("none", 0)


def test_nonexpansive(page):
    figure = show(page, "nonexpansive")
    figure.drag("x", (-3, 1))
    x, y = (np.array(figure.value(name)) for name in "xy")
    for shape, constraint in [("disc", DISC), ("parabola", C), ("square", SQUARE)]:
        figure.set(shape=shape)
        p, q = constraint.project(x), constraint.project(y)
        assert_allclose(figure.drawn("projections"), [p, q], atol=1e-3)
        heights = [figure.drawn(bar)[1, 1] for bar in ("bar-before", "bar-after")]
        assert_allclose(heights, [norm(x - y), norm(p - q)], atol=1e-3)
        assert figure.number("inner") == pytest.approx((p - q) @ (x - y), abs=1e-3)

    figure.set(x=(2, 1), y=(2, 3))
    assert (figure.number("ratio"), "unchanged" in figure.note()) == (1, True)
    figure.set(x=(1.5, 4.4), y=(2.5, 3.6))
    assert (figure.number("ratio"), "zero" in figure.note()) == (0, True)

    figure.set(shape="two-discs", x=(-0.6, 3), y=(-0.4, 3))
    discs = [pgd.L2Ball(1, centre) for centre in [(-2.3, 2), (1.3, 2)]]
    nearest = [
        min((disc.project(point) for disc in discs), key=lambda p, point=point: norm(p - point))
        for point in [(-0.6, 3), (-0.4, 3)]
    ]
    assert_allclose(figure.drawn("projections"), nearest, atol=1e-3)
    assert figure.number("ratio") > 9
    assert "grows" in figure.note()


def arrows(figure, mark):
    starts, tips = figure.drawn(mark).reshape(-1, 2, 2).transpose(1, 0, 2)
    return np.round(9 * starts) / 9, tips - starts  # The points are whole ninths.


def test_gradient_field(page):
    figure = show(page, "gradient-field")
    points, vectors = arrows(figure, "gradients")
    gradients = np.array([f.gradient(x) for x in points])
    scale = norm(vectors) / norm(gradients)
    assert_allclose(vectors, -scale * gradients, atol=1e-3)

    for step in [0.01, 0.3]:
        figure.set(step=step)
        for mark in ["same", "changed"]:
            points, vectors = arrows(figure, mark)
            mappings = np.array([pgd.gradient_mapping(f, C, x, step) for x in points])
            assert_allclose(vectors, -scale * mappings, atol=1e-3)
            for x, mapping in zip(points, mappings, strict=True):
                assert np.allclose(mapping, f.gradient(x)) == (mark == "same")

    figure.set(step=0.5)
    points, vectors = arrows(figure, "changed")
    assert len(points) == len(gradients)
    assert_allclose(vectors, scale * (EXAMPLE.x_star - points) / 0.5, atol=1e-3)

    figure.drag("x", (0.97, 1.01))
    for step in [0.01, 0.5, 1]:
        figure.set(step=step)
        assert figure.number("norm") == 0


@pytest.mark.parametrize("step", [0.01, 0.1, 0.2, 0.3, 0.34, 0.5, 0.8])
def test_gradient_field_shades_where_the_fields_agree(step):
    ring = widgets.GradientField(step=step).data["agreement"]
    points = np.random.default_rng(0).uniform((-2, 0), (1, 4), (1500, 2))
    agree = [C.contains(x) and C.contains(x - step * f.gradient(x)) for x in points]
    shaded = Path(ring).contains_points(points) if len(ring) else False
    assert np.sum(shaded != np.array(agree)) <= 1  # The outline is a polygon.
    assert any(agree) == bool(len(ring))
