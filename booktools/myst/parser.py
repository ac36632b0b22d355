"""MyST's own grammar, with the extensions that _config.yml gives to Sphinx."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline, html_inline
from markdown_it.token import Token
from mdit_py_plugins.myst_role.index import myst_role
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser

from booktools import settings

#: The roles that point at a label.
REFERENCES = ("ref", "prf:ref", "numref", "eq")
_Rule = Callable[[StateInline, bool], bool]


@dataclass(frozen=True)
class Mention:
    """A role or an HTML link, which fills ``text[start:end]``.

    A role is written ``{kind}`words <target>` `` or ``{kind}`target` ``. A link's kind is "a".
    """

    kind: str
    words: str
    target: str
    start: int
    end: int


def create(**options: Any) -> MarkdownIt:
    """A parser with these options of markdown-it. Its HTML has formulas for ``maths.typeset``."""
    extensions = set(settings.config()["parse"]["myst_enable_extensions"])
    parser = create_md_parser(MdParserConfig(enable_extensions=extensions), RendererHTML)
    parser.options.update(options)
    parser.inline.ruler.at("myst_role", _with_span(myst_role))
    parser.inline.ruler.at("html_inline", _with_span(html_inline))
    for kind in ("math_inline", "math_block", "math_block_label"):
        parser.add_render_rule(kind, _formula)
    return parser


def _with_span(rule: _Rule) -> _Rule:
    """The same rule, whose token records its place in the text."""

    def spanned(state: StateInline, silent: bool) -> bool:
        start = state.pos
        if (found := rule(state, silent)) and not silent:
            state.tokens[-1].meta["span"] = start, state.pos
        return found

    return spanned


def _formula(renderer: RendererHTML, tokens: list[Token], index: int, *_: Any) -> str:
    tex = escape(tokens[index].content.strip())
    if tokens[index].block:
        return f'<div class="math block">\\[{tex}\\]</div>\n'
    return f'<span class="math inline">\\({tex}\\)</span>'


PARSER = create()


def block_tokens(text: str) -> list[Token]:
    """The tokens of paragraphs, lists and fences. What is inside a line is left unread."""
    tokens: list[Token] = []
    PARSER.block.parse(text, PARSER, {}, tokens)
    return tokens


def inline_tokens(text: str) -> list[Token]:
    return PARSER.parseInline(text)[0].children or []


def split_reference(content: str) -> tuple[str, str]:
    """Split a role's "words <label>", or its bare "label", into the words and the label."""
    match = re.fullmatch(r"(.*?)\s*<([^<>]+)>", content, re.DOTALL)
    return (match[1], match[2]) if match else ("", content)


def mentions(text: str) -> list[Mention]:
    """The roles and HTML links of one paragraph, in order, but for any in code or a formula."""
    found, link = [], None
    for token in inline_tokens(text) if "}`" in text or "<a " in text else ():
        start, end = token.meta.get("span", (0, 0))
        if token.type == "myst_role":
            words, target = split_reference(token.content)
            found.append(Mention(token.meta["name"], words, target, start, end))
        elif token.type != "html_inline":
            continue
        elif address := re.match(r"""<a\s[^>]*?href=["']([^"']*)""", token.content):
            link = address[1], start, end
        elif token.content == "</a>" and link:
            found.append(Mention("a", text[link[2] : start], link[0], link[1], end))
            link = None
    return found


def replaced(text: str, changes: list[tuple[int, int, str]]) -> str:
    """Put each change's words in place of ``text[start:end]``. The changes must not overlap."""
    for start, end, words in sorted(changes, reverse=True):
        text = text[:start] + words + text[end:]
    return text
