"""The decks as a lecturer meets them, and the teaching guide's links into the decks and figures."""

import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

from booktools import ROOT
from booktools.html.pages import article
from booktools.myst.blocks import parse
from booktools.slides.book import Book
from booktools.slides.deck import render
from tests.browser.figures import LiveFigure

DECKS = sorted(path.stem for path in ROOT.glob("slides/*.md"))
SCREEN = {"width": 1280, "height": 720}
GUIDE = (ROOT / "chapters" / "teaching.md").read_text("utf-8")
STATE_LINKS = [
    address.replace("&amp;", "&") for address in re.findall(r'<a href="([^"]*\?[^"]*)"', GUIDE)
]

# Shows a slide with all its fragments, and returns what leaves its frame or covers something else.
FAULTS = """async (index) => {
    Reveal.slide(index, 0, 999);
    const slide = Reveal.getCurrentSlide();
    const figure = slide.querySelector(".pgd-figure");
    while (figure && figure.dataset.status !== "ready") await new Promise(requestAnimationFrame);
    await Promise.all([...slide.querySelectorAll("img")].map((image) => image.decode()));
    const [frame, footer] = [slide, slide.querySelector("footer")]
        .map((node) => node.getBoundingClientRect());
    const faults = [];
    const parts = ":is(h2, .body, .body *):not(svg *, mjx-math *, mjx-assistive-mml *)";
    for (const node of slide.querySelectorAll(parts)) {
        const { left, right, top, bottom, width } = node.getBoundingClientRect();
        if (width && (left < 0 || right > 1280 || top < 0 || bottom > footer.top + 1)) {
            faults.push(`${node.localName} is outside`);
        }
        if (node.matches("div.math, .beside > div") && node.scrollWidth > node.clientWidth + 1) {
            faults.push("a formula is too wide");
        }
    }
    if (frame.width !== 1280 || frame.height !== 720) faults.push("it does not fill the screen");
    if (slide.querySelector(".fragment:not(.visible)")) faults.push("a fragment is hidden");
    if (figure && figure.getBoundingClientRect().width < 900) faults.push("its figure is small");
    return [...new Set(faults)].map((fault) => `${slide.querySelector("h2").innerText}: ${fault}`);
}"""
GO_TO = """(selector) => {
    const slide = document.querySelector(selector).closest("section");
    Reveal.slide(Reveal.getIndices(slide).h, 0, -1);
}"""
WORDS = """(nodes) => nodes.map((node) => {
    const copy = node.cloneNode(true);
    for (const part of copy.querySelectorAll(".math, .pgd-figure")) part.remove();
    return copy.textContent;
}).join(" ")"""
FONTS = "[...document.fonts].filter((f) => f.status === 'loaded').map((f) => f.family)"
PLACE = "Reveal.getIndices().h"


def start(page, address):
    page.goto(address)
    page.wait_for_selector(".loading", state="detached", timeout=120_000)
    return page


def overflows(page):
    count = page.evaluate("Reveal.getTotalSlides()")
    return [fault for i in range(count) for fault in page.evaluate(FAULTS, i)]


@pytest.fixture(scope="module")
def book(site_dir):
    return Book(site_dir)


@pytest.fixture(scope="module", params=DECKS)
def deck(request, open_page, site_dir):
    """Each deck in turn, opened from the disk."""
    with open_page(viewport=SCREEN) as page:
        missing = []
        page.on("requestfailed", lambda request: missing.append(request.url))
        yield start(page, (site_dir / "slides" / f"{request.param}.html").as_uri())
        assert not missing


@pytest.fixture(scope="module")
def lecture(open_page, site):
    """Lecture 2 on a touch screen, served from a subfolder and opened at one of its parts."""
    with open_page(viewport=SCREEN, has_touch=True) as page:
        start(page, f"{site}slides/lecture2.html#/how-long-a-step")
        assert page.locator("section.present").get_attribute("id") == "how-long-a-step"
        yield page


def test_no_slide_overflows(deck):
    assert deck.locator(".slides > section").count() > 20
    assert overflows(deck) == []


def test_mathematics_renders(deck):
    assert deck.locator(".math mjx-container").count() > 100
    assert deck.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert deck.locator("mjx-mtext[style*='red']").count() == 0  # An unknown command.
    assert not re.search(r"\\[a-z(\[]|\$", deck.locator(".body").evaluate_all(WORDS))
    loaded = deck.evaluate(FONTS)
    assert {"MJXTEX", "Slides"} <= set(loaded)


def test_proofs_are_whole_and_can_be_read(deck, book):
    check_proofs(deck, book)


def test_a_proof_that_has_grown_still_fits(open_page, site, book):
    source = "# Long\n## A part (5 min)\n### A proof\n```{proof} thm-tight\n:keep: 1\n```"
    with open_page(viewport=SCREEN) as page:
        html = render(parse(source), book)
        page.route("**/long.html", lambda route: route.fulfill(body=html, content_type="text/html"))
        start(page, f"{site}slides/long.html")
        assert page.locator("section.continued").count() >= 2
        assert overflows(page) == []
        check_proofs(page, book)


def check_proofs(deck, book):
    """However the browser has divided a proof, its steps have the chapter's words, in order."""
    links = deck.locator("section:not(.continued) .claim > a").all()
    assert links
    for link in links:
        label = urlsplit(link.get_attribute("href")).fragment
        steps = deck.locator(f'.claim:has(> a[href$="#{label}"]) ~ .step')
        proof = book.proof(label)
        for spare in proof.select("template"):
            spare.extract()
        formulas = len(proof.select(".math"))
        for part in proof.select(".math, .admonition-title"):
            part.extract()
        assert "".join(steps.evaluate_all(WORDS).split()) == "".join(proof.get_text().split())
        assert steps.locator("mjx-container").count() == formulas
        sizes = steps.evaluate_all("all => all.map((s) => parseInt(getComputedStyle(s).fontSize))")
        assert min(sizes) >= 28


def test_links_lead_somewhere(deck, site_dir):
    addresses = deck.locator(".slides a").evaluate_all("all => all.map((a) => a.href)")
    local = {address for address in addresses if address.startswith("file:")}
    assert len(local) > 20
    for address in map(urlsplit, local):
        page = site_dir.joinpath(*address.path.split("/")[-2:]).read_text("utf-8")
        assert not address.fragment or f'id="{address.fragment.lstrip("/")}"' in page, address


def test_the_overflow_check_can_fail(lecture):
    style = lecture.add_style_tag(content=".reveal .body { font-size: 90px }")
    try:
        assert any("is outside" in fault for fault in lecture.evaluate(FAULTS, 2))
    finally:
        style.evaluate("style => style.remove()")


def test_a_proof_unfolds_step_by_step(lecture):
    lecture.evaluate(GO_TO, ".step")
    steps = lecture.locator(".present .step")
    assert steps.count() > 1
    for shown in range(steps.count()):
        assert lecture.locator(".present .step.visible").count() == shown
        assert steps.nth(shown).evaluate("step => getComputedStyle(step).visibility") == "hidden"
        lecture.keyboard.press("ArrowRight")


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_dragging_moves_the_figure_and_not_the_slide(lecture, touch):
    lecture.evaluate(GO_TO, '[data-figure="running-example"]')
    figure, place = LiveFigure(lecture, "running-example"), lecture.evaluate(PLACE)
    for target in [(1, 0.5), (-2.5, 0.5)]:
        figure.drag("start", target, touch=touch, steps=6)
        assert_allclose(figure.value("start"), target, atol=0.03)
        assert lecture.evaluate(PLACE) == place
    if touch:  # The same movement does turn the slide when it starts on the title.
        figure.swipe((900, 45), (500, 45), touch=True, steps=6)
        assert lecture.evaluate(PLACE) == place + 1


def test_arrow_keys_move_the_figure_and_page_down_the_slide(lecture):
    lecture.evaluate(GO_TO, '[data-figure="quadratic-model"]')
    figure, place = LiveFigure(lecture, "quadratic-model"), lecture.evaluate(PLACE)
    (across, up), step = figure.value("x"), figure.value("step")
    figure.press("x", "ArrowRight")
    figure.input("step").press("ArrowLeft")
    figure.settle()
    assert_allclose(figure.value("x"), (across + 0.1, up))
    assert figure.value("step") < step
    assert lecture.evaluate(PLACE) == place
    lecture.keyboard.press("PageDown")
    assert lecture.evaluate(PLACE) == place + 1
    lecture.keyboard.press("ArrowLeft")
    assert lecture.evaluate(PLACE) == place


def test_a_figure_starts_as_the_deck_sets_it(lecture):
    lecture.evaluate(GO_TO, '[data-figure="nuclear-ball"]')
    assert LiveFigure(lecture, "nuclear-ball").value("radius") == 100


def test_the_speaker_sees_the_notes(lecture):
    lecture.evaluate(GO_TO, "#the-method h2")
    # Its two previews are whole decks, which would double the time of these tests.
    lecture.context.route(re.compile(r"\?receiver"), lambda route: route.fulfill(body=""))
    with lecture.expect_popup() as opened:
        lecture.keyboard.press("s")
    opened.value.get_by_text("The method: minutes 0 to").wait_for()
    opened.value.close()


@pytest.fixture(scope="module")
def bare_page(open_page, site_dir):
    """A page that gets only the live figures of a chapter. The rest is slow, and sets none."""

    def figures_of(route):
        chapter = article(site_dir / "chapters" / Path(urlsplit(route.request.url).path).name)
        figures = [root.find_parent("figure") or root for root in chapter.select(".pgd-figure")]
        head = '<meta charset="utf-8"><script defer src="../_static/pgd-figures.js"></script>'
        route.fulfill(body=head + "".join(map(str, figures)), content_type="text/html")

    with open_page() as page:
        page.route(re.compile("/chapters/"), figures_of)
        yield page


@pytest.mark.parametrize("address", STATE_LINKS)
def test_a_link_in_the_guide_sets_its_controls(bare_page, site, address):
    page = bare_page
    page.goto(f"{site}chapters/{address}")
    link = urlsplit(address)
    for key, text in parse_qsl(link.query):
        name, control = key.split(".")
        assert page.locator(f'#{link.fragment} [data-figure="{name}"]').count() == 1
        figure = LiveFigure(page, name)
        inputs = figure.input(control)
        if inputs.first.get_attribute("type") == "radio":
            assert inputs.and_(page.locator(":checked")).input_value() == text
        else:
            assert_allclose(figure.value(control), [float(part) for part in text.split(",")])


def test_the_guide_links_to_every_deck_and_to_real_parts(site_dir):
    guide = BeautifulSoup((site_dir / "chapters/teaching.html").read_text("utf-8"), "html.parser")
    links = [urlsplit(a["href"]) for a in guide.select('article a[href^="../slides/"]')]
    assert {link.path for link in links} == {f"../slides/{name}.html" for name in DECKS}
    for link in links:
        deck = (site_dir / "chapters" / link.path).read_text("utf-8")
        assert not link.fragment or f'<section id="{link.fragment[1:]}"' in deck, link
    assert len(guide.select('article a[href*=".html?"]')) == len(STATE_LINKS) >= len(DECKS)
