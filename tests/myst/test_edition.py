"""What an edition takes out of a source, and how it words what is left."""

import re

import pytest

from booktools import ROOT
from booktools.myst.blocks import SourceError, parse, walk
from booktools.myst.course import Course

SOLUTIONS = {
    "plain": ":::{solution} ex\nOkapi.\n:::\n",
    "a space": "::: {solution} ex\nOkapi.\n:::\n",
    "capitals": ":::{Solution} ex\nOkapi.\n:::\n",
    "tildes": "~~~{solution} ex\nOkapi.\n~~~\n",
    "a longer closing fence": ":::{solution} ex\nOkapi.\n:::::\n",
    "indented": "  ```{solution} ex\n  Okapi.\n  ```\n",
    "a fence inside": "::::{solution} ex\n:::{note}\nOkapi.\n:::\nOkapi.\n::::\n",
    "a target": "(okapi)=\n:::{solution} ex\nOkapi.\n:::\n",
    "in a box": "::::{note}\n:::{solution} ex\nOkapi.\n:::\n::::\n",
    "in a box with options": "::::{note}\n:class: a\n\n:::{solution} ex\nOkapi.\n:::\n::::\n",
    "in a plain fence": "::::a\n:::{solution} ex\nOkapi.\n:::\n::::\n",
    "in a list": "- One.\n\n  :::{solution} ex\n  Okapi.\n  :::\n",
    "in a quotation": "> :::{solution} ex\n> Okapi.\n> :::\n",
    "gated, listed": "1. ```{solution-start} ex\n   ```\n   Okapi.\n   ```{solution-end}\n   ```\n",
    "gated": "``` {solution-start} ex\n```\nOkapi.\n\n```{code-cell}\nokapi\n```\n"
    ":::{solution-end}\n::::\n",
}
GONE = """\
(ch-gone)=
# Far away

:::{prf:lemma} Big one
:label: lem-gone
$$
a
$$ (eq-gone)
:::

:::{exercise} Try (easy)
:label: ex-gone
:::

(sec-gone)=
## A corner (optional)
"""


def edition_of(root, text, name="chapters/01-one.md"):
    for file, content in {name: text, "chapters/08-gone.md": GONE}.items():
        (root / file).parent.mkdir(exist_ok=True)
        (root / file).write_bytes(content.encode())
    withheld = frozenset({"01-one"} if "01" in name else ())
    return Course(root, withheld=withheld, left_out=frozenset({"08-gone"})).text(root / name)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("form", SOLUTIONS)
def test_a_solution_goes_and_its_neighbours_stay(tmp_path, form, ending):
    solution, later = SOLUTIONS[form], "After.\n\n:::{note}\nKept.\n:::\n\n"
    source = f"Before.\n\n{solution}\n{later}{solution.rstrip()}"
    text = edition_of(tmp_path, source.replace("\n", ending))
    assert "okapi" not in text.lower()
    assert text.startswith("Before.\n") and later in text


@pytest.mark.parametrize(
    "source",
    [
        ":::{solution} ex\nOkapi.\n\n## Next",
        "::::{solution} ex\nOkapi.\n:::\n\n::::{note}\nKept.\n::::\n",
        ":::{solution} ex\n\n:::{note}\nAside.\n:::\n\nOkapi.\n:::\n",
        "```{solution} ex\n```python\nx\n```\nOkapi.\n```\n",
        "```{solution-start} ex\n```\nOkapi.",
        "- ```{solution-start} ex\n  ```\n\nOkapi.\n\n```{solution-end}\n```",
    ],
)
def test_a_solution_whose_end_is_in_doubt_is_an_error(tmp_path, source):
    with pytest.raises(SourceError, match=r"01-one\.md: .*(not closed|never ends)"):
        edition_of(tmp_path, source)


def test_code_and_formulas_are_left_as_they_are(tmp_path):
    text = "````text\n:::{solution} ex\n{ref}`ch-gone`\n:::\n````\n\nWrite ``{ref}`ch-gone` ``.\n"
    assert edition_of(tmp_path, text) == text


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Read chapters <gone> and <a>, and try:", "Read chapter <a>, and try:"),
        ("Read chapters <a>, <gone> and <b>.", "Read chapters <a> and <b>."),
        ("Chapters <gone> and <a> show it.", "Chapter <a> and the chapter “Far away” # show it."),
        ("Use chapters <a> to <gone>.", "Use chapter <a> to the chapter “Far away” #."),
        ("So. Chapter <gone> shows it.", "So. The chapter “Far away” # shows it."),
        ("As in {numref}`chapter %s\n<ch-gone>`.", "As in the chapter “Far away” #."),
        ("{ref}`The next one <ch-gone>` has it.", "The chapter “Far away” # has it."),
        ("See the {ref}`section <sec-gone>`.", "See the section “A corner” #."),
        ("By {prf:ref}`lem-gone` and {eq}`eq-a`.", "By the lemma “Big one” # and {eq}`eq-a`."),
        ("- {eq}`eq-gone` holds.", "- A formula # holds."),
        ("Try {ref}`ex-a`, {ref}`ex-b` and {ref}`ex-gone`.", "Try {ref}`ex-a` and {ref}`ex-b`."),
        ("See <a>, and {ref}`ex-gone` too.", "See <a>, and the exercise “Try” # too."),
        ("We see that {eq}`eq-gone` holds.", "We see that a formula # holds."),
        ("A way (chapter <gone>).", "A way (the chapter “Far away”, not in this course)."),
        ('<a href="08-gone.html?k=1#x">A link</a>.', "A link #."),
    ],
)
def test_what_is_left_reads_as_prose(tmp_path, source, expected):
    def written(text):
        return re.sub(r"<(gone|a|b)>", r"{ref}`ch-\1`", text).replace(" #", " (not in this course)")

    assert edition_of(tmp_path, written(source)) == written(expected)


def test_a_title_and_a_caption_are_reworded_too(tmp_path):
    cell = (
        "```{code-cell}\n---\nmystnb:\n  figure:\n    caption: |\n      By {eq}`eq-gone`.\n---\n```"
    )
    first, second = parse(edition_of(tmp_path, f":::{{note}} On {{eq}}`eq-gone`\n:::\n\n{cell}"))
    assert first.argument == "On a formula (not in this course)"
    assert second.figure["caption"].strip() == "By a formula (not in this course)."


def test_an_appendix_loses_only_the_entries_that_lead_nowhere(tmp_path):
    source = (
        "**Title.**\n\n- {ref}`ch-gone`\n\nText.\n\n- {ref}`ch-a`\n- {ref}`ex-gone`\n  more\n\n"
        "Next.\n\n| A |\n|---|\n| {ref}`ch-gone` |\n\n| B |\n|---|\n| {eq}`eq-gone` |\n| b |\n"
    )
    blocks = parse(edition_of(tmp_path, source, "chapters/terms.md"))
    assert [b.text for b in blocks] == ["Text.", "- {ref}`ch-a`", "Next.", "| B |\n|---|\n| b |"]


def test_homework_loses_a_sentence_that_only_sets_what_is_gone(tmp_path):
    source = "**Homework.** {ref}`ex-a`. In code,\n{ref}`ex-gone`. Then {ref}`ex-b`."
    expected = "**Homework.** {ref}`ex-a`. Then {ref}`ex-b`."
    assert edition_of(tmp_path, source, "chapters/teaching.md") == expected


def test_the_real_homework_slide():
    edition = Course(left_out=frozenset({"08-lower-bounds", "13-nonconvex"}))
    texts = [block.text for block in walk(parse(edition.text(ROOT / "slides" / "lecture6.md")))]
    assert "Read chapter {ref}`ch-acceleration`, and try:" in texts
