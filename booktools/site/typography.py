"""Small repairs to how the extensions set text."""

import re
from dataclasses import dataclass, field
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from booktools.site.patches import mark_works_as_list_items as mark_works_as_list_items


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ", sep2="; ", last_sep="; ")


@dataclass
class RoundCitations(AuthorYearReferenceStyle):
    """Beck and Teboulle (2009), as in the notebooks."""

    bracket_parenthetical: BracketStyle = field(default_factory=_round)
    bracket_textual: BracketStyle = field(default_factory=_round)


def keep_punctuation_with_maths(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Stop a line from breaking between a formula and the comma or full stop after it."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        index = parent.index(formula)
        after = parent.children[index + 1 : index + 2]
        if after and isinstance(after[0], nodes.Text):
            mark = re.match(r"[.,;:?!)”]+|-\w+", after[0])
            if mark:
                pair = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
                parent[index : index + 2] = [pair, nodes.Text(after[0][mark.end() :])]


def badge_exercises(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Set "Exercise 2.1 (A title (hard))" as the number, the title and a badge."""
    for title in list(doctree.findall(nodes.title)):
        match = re.fullmatch(r" \((.*) \((easy|medium|hard)\)\)", title.astext())
        if match and "exercise" in title.parent["classes"]:
            badge = nodes.inline("", match[2], classes=["difficulty", match[2]])
            title[:] = [nodes.Text(f" {match[1]} "), badge]


def badge_optional_sections(app: Sphinx, doctree: nodes.document) -> None:
    """Set a heading's "(optional)" as a badge, and keep it out of the section's address."""
    for section in doctree.findall(nodes.section):
        title: Any = section.children[0]
        if title.astext().endswith(" (optional)") and isinstance(title[-1], nodes.Text):
            words = nodes.Text(title[-1].removesuffix("(optional)"))
            title[-1:] = [words, nodes.inline("", "optional", classes=["optional"])]
            if (name := section["ids"][0].removesuffix("-optional")) not in doctree.ids:
                section["ids"][0], doctree.ids[name] = name, section


def setup(app: Sphinx) -> None:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "round", RoundCitations)
    app.connect("doctree-read", badge_optional_sections, priority=100)
    app.connect("doctree-resolved", keep_punctuation_with_maths)
    app.connect("doctree-resolved", badge_exercises)
