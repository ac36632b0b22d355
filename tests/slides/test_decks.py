"""The slide builder on a tiny site, and the teaching guide's timings."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from booktools import ROOT, slides
from booktools.myst.blocks import SourceError
from booktools.myst.chapters import read_page
from booktools.slides.deck import outline, slug
from booktools.slides.formulas import joined

GUIDE = (ROOT / "chapters" / "teaching.md").read_text("utf-8")
SPEC = {
    "name": "dial",
    "controls": [
        {"kind": "slider", "name": "step", "limits": [[0, 1]], "values": None},
        {"kind": "player", "name": "k", "limits": [[0, 9]], "whole": True},
        {"kind": "slider", "name": "size", "limits": [[0, 1]], "values": None},
    ],
    "defaults": {"step": 0.5, "k": 0, "size": 0},
    "frames": {"axes": [["size", [0, 1]]]},
}
CHAPTER = f"""<article>
<div class="proof" id="lem-bare"><p class="admonition-title">
<span class="caption-number">Lemma 1.1 </span> (Bare)</p></div>
<div class="proof" id="lem-one"><p class="admonition-title">
<span class="caption-number">Lemma 1.2 </span> (One)</p><p>The claim.</p></div>
<div class="proof-block"><p class="admonition-title">Proof</p>
<p>Since</p><div class="math">\\[a = b\\]</div><p>we may begin.</p>
<p>Use <a href="#lem-bare">Lemma 1.1</a>.</p></div>
<figure id="fig-dial"><div class="pgd-figure"><script>{json.dumps(SPEC)}</script></div>
<span class="caption-number">Fig. 1.1</span><span class="caption-text">A dial.</span></figure>
</article>"""


def build(folder, slide):
    for name, text in {
        "chapters/01-one.html": CHAPTER,
        "decks/talk.md": f"# A talk\n\n## A part (5 min)\n\n### A slide\n\n{slide}\n",
    }.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    slides.build(folder, folder / "decks")
    return BeautifulSoup((folder / "slides/talk.html").read_text("utf-8"), "html.parser")


def test_a_deck_quotes_the_chapter(tmp_path):
    deck = build(tmp_path, "```{take} lem-one\n```\n\n```{proof} lem-one\n```\n\nIf a <b> c.")
    assert "The claim." in deck.select_one("#a-part .proof").text
    first, second = deck.select(".step")
    assert first.text.endswith("we may begin.")
    assert second.a["href"] == "../chapters/01-one.html#lem-bare"
    assert second.a["data-title"] == "Bare"
    assert "If a <b> c." in deck.text


def test_a_deck_sets_a_figures_controls(tmp_path):
    deck = build(tmp_path, "```{take} fig-dial\n:set: step=0 k=2 size=1\n```")
    spec = json.loads(deck.select_one(".pgd-figure script").string)
    assert spec["defaults"] == {"step": 0, "k": 2, "size": 1}


@pytest.mark.parametrize(
    ("slide", "cause"),
    [
        ("```{take} lem-none\n```", "talk.md: on the slide 'A slide': nothing .* 'lem-none'"),
        ("See {ref}`lem-none`.", "'lem-none'"),
        ("See {eq}`lem-one`.", "no role 'eq'"),
        ("```{proof} lem-bare\n```", "lem-bare has no proof"),
        ("```{proof} fig-dial\n```", "fig-dial has no proof"),
        ("```{proof} lem-one\n:keep: 1\n```", "displays of lem-one"),
        ("```{quiz} lem-one\n```", "no quiz follows"),
        ("```{taek} lem-one\n```", "no directive 'taek'"),
        ("```{take} fig-dial\n:sett: step=1\n```", "no option 'sett'"),
        ("```{take} fig-dial\n:set: eta=1\n```", "no control 'eta'"),
        ("```{take} fig-dial\n:set: step=2\n```", "cannot take step=2"),
        ("```{take} fig-dial\n:set: k=2.5\n```", "cannot take k=2.5"),
        ("```{take} fig-dial\n:set: size=0.5\n```", "cannot take size=0.5"),
        ("```{take} lem-one\n:set: step=1\n```", "only a live figure"),
        ("```{beside} fig-dial\n```", "needs a still figure"),
        (":::{notes}\nSay $x$.\n:::", "plain text"),
        ("## A part with no time", "is neither"),
    ],
)
def test_a_fault_is_named_and_leaves_the_old_deck(tmp_path, slide, cause):
    build(tmp_path, "The old slide.")
    with pytest.raises(SourceError, match=cause):
        build(tmp_path, slide)
    assert "The old slide." in (tmp_path / "slides/talk.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (r"& a \\ & \quad \le b \\ & \qquad {} - c", r"a \le b - c"),
        (r"a &\le b \\ &= c", r"a \le b = c"),
        (r"a &= b, \\ c &= d \\ &+ e", r"\begin{gathered}a = b, \\ c = d + e\end{gathered}"),
        (r"a &= b, \\ c &= d", None),
        (r"& a = b, \\ & -c = d", None),
        (r"& a \\ & \left( b \right)", None),
        (r"& a \\ &= \begin{pmatrix} 1 & 2 \end{pmatrix}", None),
    ],
)
def test_only_the_rows_of_one_equation_are_joined(rows, expected):
    tex = rf"\begin{{aligned}}{rows}\end{{aligned}}"
    assert joined(tex).split() == (expected or tex).split()


@pytest.mark.parametrize("number", range(1, 7))
def test_the_guide_has_each_decks_timing_and_homework(number):
    path = ROOT / "slides" / f"lecture{number}.md"
    cover, parts = outline(read_page(path).blocks)
    section = GUIDE.split(f"\n## {cover.title}\n")[1].split("\n## ")[0]
    timing = re.findall(rf'\| (\d+) \| <a href="../slides/{path.stem}.html#/([\w-]+)"', section)
    assert timing == [(str(part.minutes), slug(part.title)) for part in parts]
    assert sum(part.minutes for part in parts) == 75
    exercise = r"\bex-[\w-]+"
    assert re.findall(exercise, section) == re.findall(exercise, path.read_text("utf-8"))


def test_the_numbers_of_the_studies_are_the_chapters():
    deck = (ROOT / "slides" / "lecture5.md").read_text("utf-8")
    studies = deck.split("### Which measurements matter?")[1].split("\n## ")[0]
    number = r"(?<![\w.(])\d\d+%?"  # Not a year in brackets.
    quoted = set(re.findall(number, studies))
    chapter = (ROOT / "chapters" / "10-applications.md").read_text("utf-8")
    assert len(quoted) > 10
    assert quoted <= set(re.findall(number, chapter))
