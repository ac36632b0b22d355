"""The playground reads mathematics as it is written, and a link carries nothing else."""

import functools
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from booktools import ROOT
from pgdbook import widgets
from pgdbook._javascript import Engine
from pgdbook.widgets._bundle import joined
from tests.browser.accessibility import serious_violations
from tests.browser.cells import PageCell
from tests.browser.figures import LiveFigure


@functools.cache
def engine():
    folder = ROOT / "booktools" / "js" / "formula"
    return Engine(*(joined(folder / f"{name}.js", name) for name in ("parse", "write", "sets")))


def written(text, is_set=False):
    call = "sets.region(parse.chains(t))" if is_set else "write.python(parse.formula(t))"
    return engine().call(
        f"(t) => {{ try {{ return {call} }} catch (e) {{ return e.message }} }}", text
    )


@pytest.mark.parametrize(
    ("text", "f"),
    [
        ("x^2 + 3(y - 1)^2", lambda x, y: x**2 + 3 * (y - 1) ** 2),
        ("f(x, y) = x1 x2 − x₁²", lambda x, y: x * y - x**2),
        ("exp(x) + e^-y + 2e-3x", lambda x, y: np.exp(x) + np.exp(-y) + 0.002 * x),
        ("|x| + 2|y - |x|||x|", lambda x, y: abs(x) + 2 * abs(y - abs(x)) * abs(x)),
        ("-x^2^y - (x - y) - -1", lambda x, y: -(x ** (2**y)) - x + y + 1),
        ("x/(2y)/3 + 2xy^2", lambda x, y: x / (6 * y) + 2 * x * y**2),
        ("max(x, y, 1)ln(y) + sin(πx)^2", lambda x, y: y * np.log(y) + np.sin(np.pi * x) ** 2),
        ("min x ln x + ln|y|", lambda x, y: x * np.log(x) + np.log(y)),
        ("np.exp(x[0]) + (x[1] - 3)**2", lambda x, y: np.exp(x) + (y - 3) ** 2),
    ],
)
def test_a_formula(text, f):
    assert eval(written(text), {"np": np, "x": [0.7, 1.3]}) == pytest.approx(f(0.7, 1.3))


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("x + y <= 1, x >= 0", lambda x, y: x + y <= 1 and x >= 0),
        ("x, y ≥ 0 and x^2 + y^2 ≤ 4", lambda x, y: min(x, y) >= 0 and x**2 + y**2 <= 4),
        ("-1 <= x - y <= 1, y >= x^2", lambda x, y: abs(x - y) <= 1 and y >= x**2),
        ("|x| + 2|y - 1| <= 2", lambda x, y: abs(x) + 2 * abs(y - 1) <= 2),
        ("max(|x|, |y|) <= 1.5", lambda x, y: max(abs(x), abs(y)) <= 1.5),
        ("sqrt((x - 1)^2 + y^2) <= 2, x^2 + xy + 4y^2 <= 4", lambda x, y: (x - 1) ** 2 + y**2 <= 4 and x**2 + x * y + 4 * y**2 <= 4),  # noqa: E501
        ("y >= x^2 - 2, x >= y^2 - 2, y <= 2 - x^2", lambda x, y: x**2 - 2 <= y <= 2 - x**2 and x >= y**2 - 2),  # noqa: E501
    ],
)  # fmt: skip
def test_a_set_and_its_projection(text, inside):
    region, rng = eval(written(text, is_set=True), {"widgets": widgets}), np.random.default_rng(0)
    points = rng.uniform(-3, 3, (600, 2))
    assert [inside(*y) for y in points] == [(region.project(y) == y).all() for y in points]
    points[::3] *= 1e4
    feet = np.array([region.project(y) for y in points])
    members = np.array([y for y in points if inside(*y)])
    assert all(inside(*(p + 1e-7 * (members.mean(axis=0) - p))) for p in feet)
    for y, p in zip(points, feet, strict=True):  # The projection lemma.
        assert np.max((feet - p) @ (y - p)) <= 1e-8 * (1 + np.abs(y).max())


def test_sets_with_no_interior_and_an_empty_one():
    def region(text):
        return eval(written(text, is_set=True), {"widgets": widgets})

    assert region("x + y = 1, x, y >= 0").project([1, 0.5]) == pytest.approx([0.75, 0.25])
    assert region("x^2 + y^2 <= 1, x >= 1").project([0, 5]) == pytest.approx([1, 0], abs=1e-7)
    for size in (1, 1e14, 1e30):
        touching = region("x^2 + y^2 <= 1, (x - 2)^2 + y^2 <= 1").project([0, -size])
        assert touching == pytest.approx([1, 0], abs=1e-6)
    for text in ("x <= 0, x >= 1", "x^2 + y^2 <= -1", "x^2 + y^2 <= 1, x + y >= 2", "1 <= 0"):
        with pytest.raises(ValueError, match="No point satisfies"):
            region(text)


@pytest.mark.parametrize(
    ("text", "is_set", "advice"),
    [
        ("x^2 +", False, "after “+”"),
        ("(x + 1", False, "closing “)”"),
        ("sin 2x", False, "as in sin(x)"),
        ("||x||^2", False, "as sqrt(x^2 + y^2)"),
        ("x[-1]^2", False, "x[0] and x[1]"),
        ("x>=0 y>=0", True, "Put a comma"),
        ("0<=x,y<=1", True, "two meanings"),
        ("x^2 + z^2", False, "Write x and y"),
        ("y2", False, "as y^2"),
        ("0,5x", False, "with a point"),
        ("x + 9^9^9", False, "no finite number"),
        ("constructor(x)", False, "not known"),
        ("x + y < 1", True, "Write <="),
        ("x^2 + y^2 >= 1", True, "not convex"),
        ("x^2 + y^2 = 1", True, "not convex"),
        ("x^4 + y^4 <= 1", True, "degree 1 or 2, such as"),
        ("x + y", True, "Write inequalities"),
    ],
)
def test_a_slip_is_told_what_to_type(text, is_set, advice):
    assert advice in written(text, is_set)


@pytest.mark.usefixtures("python_in_page")
def test_on_a_phone_and_through_a_link(open_page, site):
    def race():
        page.get_by_role("button", name="Race the methods").tap()
        page.locator('[aria-busy="true"]').wait_for(state="attached")
        assert PageCell(page, 0).wait() == ""
        return LiveFigure(page, "race")

    with open_page(viewport={"width": 360, "height": 740}, has_touch=True) as page:
        page.goto(f"{site}chapters/index.html")
        link = page.locator("article").get_by_role("link", name="playground").first
        expect(link).to_be_in_viewport()
        link.tap()
        objective, constraint = page.get_by_label("The objective"), page.get_by_label("The set, as")
        expect(constraint).to_have_value("x^2 + y^2 <= 1")
        objective.fill("x^2 + 3(y - 1)^2")
        constraint.fill("x + y <= 0, x >= -3")
        assert page.locator("#playground-value msup").count() == 2
        figure = race()
        expect(figure.root.locator('[data-readout="minimiser"]')).to_have_text("(−0.75, 0.75)")
        before = figure.picture()
        figure.drag("start", (-2, -1), touch=True)
        assert figure.picture() != before and figure.root.locator(".pgd-error").is_hidden()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.get_by_role("button", name="Copy a link").tap()
        shared = page.locator("form.playground a").get_attribute("href")
        assert serious_violations(page, "form.playground") == []

        objective.fill("np.sum((x - 3)^2)")
        constraint.fill("pgd.Box([-1, 0], [1, 2])")
        expect(race().root.locator('[data-readout="minimiser"]')).to_have_text("(1, 2)")
        page.get_by_role("button", name="Copy a link").tap()
        expect(page.locator("form.playground")).to_contain_text("formulas and inequalities only")
        page.goto(shared)
        expect(objective).to_have_value("x^2 + 3(y - 1)^2")
        for text in ("np.sum(x)", "__import__('os')", "x\nimport os"):
            page.goto(f"{site}chapters/playground.html?{urlencode({'v': 1, 'f': text})}")
            expect(page.locator("form.playground")).to_contain_text("The link was not used")
            expect(objective).to_have_value("np.sum((x - 3)**2)")
        page.evaluate("localStorage.clear()")
