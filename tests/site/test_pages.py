"""Every page of the built site, as a reader gets it."""

import functools
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from booktools.html.maths import untypeset
from booktools.myst import labels
from booktools.myst.chapters import read_chapters
from tests.browser.accessibility import serious_violations
from tests.browser.fixtures import WINDOW

PAGES = read_chapters()
NAMES = [page.name for page in PAGES]

# TeX that MathJax refused, skipped or (an unknown macro) printed in red.
UNRENDERED = r"""() => [
  ...[...document.querySelectorAll('mjx-merror, mjx-mtext[style*="red"], .math:not(:has(mjx-container))')]
    .map(node => node.textContent),
  ...[...document.querySelectorAll('article :is(p, li, td, summary)')]
    .map(node => [...node.childNodes].filter(child => child.nodeType === 3).map(child => child.data).join(''))
    .filter(text => /\$|\\[a-z(]|:::|\{[a-z:]+\}/.test(text)),
]"""  # noqa: E501
WHOLE_PAGE = "* { transition: none !important; content-visibility: visible !important }"
UNFOLD = """() => {
  document.querySelectorAll('article details').forEach(fold => fold.open = true);
  document.querySelectorAll('.toggle-hidden').forEach(fold => fold.classList.remove('toggle-hidden'));
}"""  # noqa: E501
# axe is slow on thousands of tiny elements, and slowest at contrast. A formula's glyphs are hidden
# from it anyway, and without them the first inline formula stands for the rest. For contrast, one
# piece of text stands for all with its tags and classes, from itself up to the article, since those
# decide its colours. This is given the kinds that other pages have passed, and returns all of them.
THIN_OUT = """(passed) => {
  const formulas = [...document.querySelectorAll("mjx-math")].map(e => [e, e.offsetWidth]);
  for (const [formula, width] of formulas) {
    formula.replaceChildren();
    formula.style.width = `${width}px`;
  }
  document.querySelectorAll("mjx-assistive-mml math").forEach(e => e.replaceChildren());
  const inline = document.querySelectorAll("mjx-container:not([display]) > mjx-assistive-mml");
  [...inline].slice(1).forEach(e => e.remove());
  const kind = e => e.matches("article") ? "" : kind(e.parentElement) + (
    e.matches("section") ? "" : ` ${e.tagName}.${e.getAttribute("class")}`);
  const hasText = e => [...e.childNodes].some(node => node.nodeType === 3 && node.data.trim());
  const texts = [...document.querySelectorAll("article.bd-article *")]
    .filter(e => hasText(e) && e.checkVisibility()).map(e => [e, kind(e)]);
  const seen = new Set(passed);
  for (const [element, itsKind] of texts) {
    if (!seen.has(itsKind) || element.matches("h1")) element.dataset.sample = "";
    else if (element.matches("pre span")) element.replaceWith(element.textContent);
    seen.add(itsKind);
  }
  return [...seen];
}"""
# axe reads the whole page before it looks at the samples, so empty what holds none.
ONLY_SAMPLES = """() => {
  const empty = (e) => e.matches("[data-sample], .pgd-figure") || (
    e.querySelector("[data-sample]") ? [...e.children].forEach(empty) : e.replaceChildren());
  empty(document.querySelector("article.bd-article"));
}"""


@functools.cache
def soup(path):
    return BeautifulSoup(untypeset(path.read_text("utf-8")), "html.parser")


@functools.cache
def ids(path):
    return {node["id"] for node in soup(path).select("[id]")}


@pytest.fixture(scope="module")
def legible():
    return set()


@pytest.mark.parametrize("name", NAMES)
def test_page_renders_is_accessible_and_fits_a_phone(open_page, site, legible, name):
    with open_page(reduced_motion="reduce") as page:
        missing = []
        page.on("response", lambda reply: reply.status >= 400 and missing.append(reply.url))
        page.goto(f"{site}chapters/{name}.html")
        page.add_style_tag(content=WHOLE_PAGE)
        page.evaluate(UNFOLD)
        assert page.evaluate(UNRENDERED) == []
        assert page.locator("figcaption").count() == page.locator("figcaption:visible").count()
        kinds = page.evaluate(THIN_OUT, list(legible))
        violations = functools.partial(serious_violations, page, preload=False)
        all_but_contrast = {"color-contrast": {"enabled": False}}
        assert violations("article.bd-article", rules=all_but_contrast) == []
        page.set_viewport_size({"width": 360, "height": 740})
        page.wait_for_function("document.documentElement.scrollWidth <= 360", timeout=10_000)
        page.evaluate(ONLY_SAMPLES)
        page.set_viewport_size(WINDOW)
        for theme in ("light", "dark"):
            page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
            assert violations("[data-sample]", runOnly=["color-contrast"]) == []
        legible.update(kinds)
        assert missing == []


def test_the_samples_show_a_pale_colour(page, site):
    page.goto(f"{site}chapters/notation.html")
    page.add_style_tag(content=WHOLE_PAGE + " td p { color: #ddd !important }")
    for script in (THIN_OUT, ONLY_SAMPLES):
        page.evaluate(script)
    assert serious_violations(page, "[data-sample]", runOnly=["color-contrast"], preload=False)


def test_no_link_is_dead(site_dir):
    dead = []
    for path in site_dir.glob("chapters/*.html"):
        for node in soup(path).select("a[href], img[src]"):
            url = urlsplit(node.get("href") or node["src"])
            if url.scheme:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            has_anchor = target.parent == path.parent and url.fragment
            if not target.is_file() or (has_anchor and url.fragment not in ids(target)):
                dead.append((path.name, url.geturl()))
    assert dead == []


def test_the_notebooks_number_everything_as_the_site_does(site_dir):
    for label, target in labels.collect(PAGES).items():
        if target.number:
            element = f"equation-{label}" if target.block.kind == "math" else label
            node = soup(site_dir / "chapters" / f"{target.page.name}.html").find(id=element)
            assert node.select_one(".caption-number, .eqno").text.strip(" #") == target.name


@pytest.mark.parametrize("name", NAMES)
def test_still_plots_have_a_caption_alt_text_and_a_dark_twin(site_dir, name):
    for image in soup(site_dir / "chapters" / f"{name}.html").select(".cell_output > * img"):
        if not image.find_parent(class_="pgd-figure"):
            figure = image.find_parent("figure")
            assert figure.figcaption
            assert " " in image["alt"]
            assert len(figure.select(".for-light, .for-dark")) == 2


@pytest.mark.parametrize(
    ("words", "chapter"),
    [("gradient mapping", "05-gradient-mapping"), ("simplex", "04-computing-projections")],
)
def test_search_finds_the_chapter(page, site, words, chapter):
    page.goto(f"{site}search.html?q={words}")
    expect(page.locator(f"#search-results a[href*='{chapter}']").first).to_be_visible()


def test_a_quick_check_gives_its_reason_when_answered(page, site):
    page.goto(f"{site}chapters/02-projection.html")
    for kind, verdict in (("wrong", "No"), ("right", "Yes")):
        answer = page.locator(f".quiz details.{kind}").first
        expect(answer.locator(".sd-summary-content")).to_be_hidden()
        answer.locator("summary").click()
        expect(answer.locator(".sd-summary-content")).to_be_visible()
        expect(answer.locator(".sd-summary-content")).to_contain_text(verdict)


def test_the_map_marks_what_a_result_uses(page, site):
    page.goto(f"{site}chapters/results-map.html")
    page.locator("[data-label=prop-nonexpansive]").focus()
    expect(page.locator("[data-label=lem-projection]")).to_have_attribute("data-role", "used")
    expect(page.locator("[data-label=thm-contraction]")).to_have_attribute("data-role", "user")


def test_the_menu_opens_on_a_phone(open_page, site):
    with open_page(viewport={"width": 360, "height": 740}) as page:
        page.goto(f"{site}chapters/notation.html")
        page.locator(".primary-toggle:visible").click()
        expect(page.get_by_role("link", name="1. Constrained problems").first).to_be_in_viewport()
