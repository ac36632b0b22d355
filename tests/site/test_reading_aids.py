"""References shown in place, links that land, figures that travel, and the practice page."""

import io
import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import yaml
from PIL import Image
from playwright.sync_api import expect

from booktools import ROOT, practice
from booktools.html.pages import article
from tests.browser.accessibility import serious_violations
from tests.browser.figures import LiveFigure, address, layout_faults, show
from tests.browser.waiting import at_rest
from tests.widgets.cases import NAMES, each_figure

PHONE = {"width": 360, "height": 740}
MOVED = yaml.safe_load((ROOT / "chapters" / "moved.yml").read_bytes())


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ('a[href="#lem-projection"]', "Lemma 2."),
        ('a[href="01-constrained-problems.html#lem-optimality"]', "Lemma 1."),
        ('a.reference[href*="#equation-"]', "(2."),
        ('a[href^="bibliography.html#"]', "20"),
    ],
)
def test_a_reference_shows_its_target_on_hover_and_on_focus(page, site_dir, link, words):
    page.goto((site_dir / "chapters/02-projection.html").as_uri())
    reference, box = page.locator(f"article {link}").first, page.locator(".book-preview")
    reference.scroll_into_view_if_needed()
    at_rest(page)
    reference.hover()
    expect(box).to_contain_text(words)
    expect(box).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    expect(box).to_be_hidden()
    page.mouse.move(0, 0)
    reference.focus()
    expect(box).to_be_visible()
    assert "\\" not in box.inner_text()


def test_a_first_tap_shows_a_reference_and_a_second_follows_it(open_page, site):
    with open_page(viewport=PHONE, has_touch=True) as page:
        page.goto(here := f"{site}chapters/02-projection.html")
        reference = page.locator('article a[href$="html#lem-optimality"]').first
        reference.scroll_into_view_if_needed()
        at_rest(page)
        reference.tap()
        expect(page.locator(".book-preview mjx-container").first).to_be_in_viewport()
        assert page.url == here
        reference.tap()
        expect(page.locator("#lem-optimality")).to_be_in_viewport()


def test_every_reference_has_something_to_show(site_dir):
    known = {p.stem: p.read_text("utf-8") for p in site_dir.glob("_static/previews/*.js")}
    script = (ROOT / "booktools/js/previews.js").read_text("utf-8")
    is_shown = re.compile(re.search(r"TARGET = /(.*)/;", script)[1]).search
    for path in site_dir.glob("chapters/[01]*.html"):
        for link in article(path).select("a.reference.internal[href*='#']"):
            file, _, target = link["href"].partition("#")
            if re.match(r"\(\d|(Lemma|Theorem|Proposition|Corollary|Definition) \d", link.text):
                assert is_shown(target), link
                assert f'"{target}": ' in known[file.removesuffix(".html") or path.stem], link


@pytest.mark.parametrize("target", ["prop-nuclear-ball", "ex-nuclear-ball", "prop-parabola-line"])
def test_a_link_far_into_a_page_lands_on_its_target(page, site, target):
    page.goto(f"{site}chapters/04-computing-projections.html#{target}")
    at_rest(page)
    expect(page.locator(f"#{target} > .admonition-title")).to_be_in_viewport()
    is_at_end = page.evaluate("scrollY + innerHeight >= document.documentElement.scrollHeight - 1")
    assert is_at_end or page.locator(f"#{target}").bounding_box()["y"] < 200


def test_no_script_measures_the_sections_far_from_the_screen(page, site):
    page.clock.install()
    page.add_init_script("""
        const { get } = Object.getOwnPropertyDescriptor(Element.prototype, "scrollWidth");
        window.measured = new Set();
        Object.defineProperty(Element.prototype, "scrollWidth", {
            get() { return measured.add(this), get.call(this); },
        });""")
    page.goto(f"{site}chapters/04-computing-projections.html")
    page.wait_for_function("measured.size")
    page.evaluate("document.querySelector('article').append(document.createElement('p'))")
    at_rest(page)
    page.clock.fast_forward(10_000)  # The theme measures a while after each change.
    at_rest(page)
    assert 0 < page.evaluate("measured.size") < page.locator("article pre").count() / 3


def test_formulas_show_with_scripts_off_and_have_mathml(open_page, browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"{site}chapters/02-projection.html")
        formula = page.locator("#thm-projection-exists div.math")
        formula.scroll_into_view_if_needed()
        assert formula.locator("mjx-math").bounding_box()["width"] > 100
        assert formula.locator("mjx-assistive-mml math mi").count() > 3


def test_the_addresses_of_renamed_headings_still_work(page, site, site_dir):
    for name, moves in MOVED.items():
        html = (site_dir / f"{name}.html").read_text("utf-8")
        assert [new for new in moves.values() if f'id="{new}"' not in html] == []
    old, new = next(iter(MOVED["chapters/07-proximal-view"].items()))
    page.goto(f"{site}chapters/07-proximal-view.html#{old}")
    expect(page.locator(f"#{new} > h2")).to_be_in_viewport()
    old, new = next(iter(MOVED["slides/lecture2"].items()))
    page.goto(f"{site}slides/lecture2.html#/{old}")
    expect(page.locator("section.present")).to_have_id(new, timeout=60_000)


def saved(figure, format):
    with figure.page.expect_download() as download:
        figure.root.locator(f'[data-action="{format}"]').click()
    assert download.value.suggested_filename == f"{figure.name}.{format}"
    return download.value.path().read_bytes()


@each_figure
def test_a_figure_is_saved_and_has_a_bare_page(page, site_dir, name):
    page.goto((site_dir / "figures" / f"{name}.html").as_uri())
    figure = LiveFigure(page, name)
    svg = saved(figure, "svg").decode()
    assert len(list(ElementTree.fromstring(svg).iter())) > 20
    assert not re.search(r"class=|color\(|color-mix|currentcolor|foreignObject", svg)


def test_a_saved_figure_is_the_picture_as_it_stands(page):
    figure = show(page, "running-example")
    before = saved(figure, "svg")
    figure.set(step=0.3)
    assert saved(figure, "svg") != before
    shot = Image.open(io.BytesIO(figure.root.locator(".pgd-picture").screenshot())).convert("L")
    png = Image.open(io.BytesIO(saved(figure, "png"))).convert("L")
    ours = png.crop((24, 24, png.width - 24, png.height - 24)).resize((60, 40), Image.BOX)
    theirs = shot.resize((60, 40), Image.BOX)
    assert max(abs(a - b) for a, b in zip(ours.tobytes(), theirs.tobytes(), strict=True)) < 25


def test_the_copied_iframe_shows_the_figure_in_its_state(page, site):
    page.goto(f"{site}chapters/03-algorithm.html?running-example.step=0.3")
    page.evaluate("navigator.clipboard.writeText = async (text) => { window.copied = text }; 0")
    LiveFigure(page, "running-example").click("embed")
    page.set_content(page.evaluate("window.copied"))
    expect(page.frame_locator("iframe").locator('[data-control="step"]')).to_have_value("0.3")


@each_figure
def test_lettering_on_a_slide_is_large_and_clear(page, name):
    page.set_viewport_size({"width": 1040, "height": 1400})
    page.goto(address(name, before='<div class="reveal" style="--column: 1000px">'))
    figure = LiveFigure(page, name)
    sizes = figure.root.locator("text.pgd-tick, text.pgd-label").evaluate_all(
        "all => all.map((text) => Number(text.getAttribute('font-size')))"
    )
    assert min(sizes, default=16) >= 16
    assert layout_faults(figure.root) == []


HOSTS = {
    "dark VS Code": '<body class="vscode-dark" style="--jp-layout-color0: #fff; background: #fff">',
    "dark Colab": '<html theme="dark"><body style="background: #383838; color: #d5d5d5">',
    "an unknown dark host": '<body style="background: #000; color: #fff; color-scheme: dark">',
}


@pytest.mark.parametrize("host", HOSTS)
def test_a_figure_is_legible_on_any_host(page, host):
    page.goto(address(NAMES[0], before=HOSTS[host]))
    root = LiveFigure(page, NAMES[0]).root
    assert "rgba" not in root.evaluate("root => getComputedStyle(root).backgroundColor")
    assert serious_violations(page, ".pgd-figure", runOnly=["color-contrast"]) == []


def test_a_practice_problem_is_asked_judged_and_explained(open_page, site_dir):
    with open_page(viewport=PHONE) as page:
        page.goto((site_dir / "chapters/practice.html").as_uri())
        form = page.locator("form.practice")
        form.locator("select").select_option("project-simplex")
        expect(form).to_have_attribute("data-kind", "project-simplex")
        problem = practice.generate("project-simplex", int(form.get_attribute("data-seed")))
        fields, feedback = form.locator("input").all(), form.locator(".practice-feedback")
        for field, (_, value) in zip(fields, problem.answers, strict=True):
            field.fill(str(Fraction(value).limit_denominator(100)))
        fields[0].press("Enter")
        expect(feedback).to_have_text("✓ That is right.")
        fields[1].fill("99,5")
        fields[1].press("Enter")
        expect(feedback).to_have_text("p1: not right yet.")
        form.get_by_role("button", name="Show the solution").click()
        expect(form.locator(".practice-solution")).to_contain_text("The threshold")
        question = form.locator(".practice-question").text_content()
        form.get_by_role("button", name="Another problem").click()
        expect(form.locator(".practice-question")).not_to_have_text(question)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
