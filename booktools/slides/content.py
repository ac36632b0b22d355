"""Set what a slide holds as HTML: Markdown, mathematics and the decks' own directives."""

import re
from collections.abc import Callable
from html import escape
from typing import Any

from bs4 import Tag

from booktools.myst import parser
from booktools.myst.blocks import Block, SourceError
from booktools.slides.book import Book
from booktools.slides.controls import set_controls

_OPTIONS = {"take": {"set"}, "proof": {"keep"}}


class Content:
    """Converts blocks, looking up their labels in ``book``."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._markdown = parser.create(html=False, typographer=True).enable("smartquotes")

        def role(renderer: Any, tokens: Any, index: int, *_: Any) -> str:
            return self._reference(tokens[index].meta["name"], tokens[index].content)

        self._markdown.add_render_rule("myst_role", role)

    def inline(self, text: str) -> str:
        return _unbroken(self._markdown.renderInline(text))

    def block(self, block: Block) -> str:
        kinds: dict[str, Callable[[Block], str]] = {
            "text": lambda b: _unbroken(self._markdown.render(b.text)),
            "math": lambda b: f'<div class="math">\\[{escape(b.text)}\\]</div>',
            "take": self._take,
            "proof": self._proof,
            "quiz": self._quiz,
            "pitfall": lambda b: str(self.book.box_after(b.argument, "warning")),
            "ask": self._ask,
            "then": lambda b: f'<div class="fragment">{self._children(b)}</div>',
            "beside": self._beside,
            "homework": self._homework,
        }
        if block.kind not in kinds:
            raise SourceError(f"slides have no directive {block.kind!r}")
        if unknown := set(block.options) - _OPTIONS.get(block.kind, set()):
            raise SourceError(f"{block.kind} has no option {min(unknown)!r}")
        return kinds[block.kind](block)

    def notes(self, block: Block) -> str:
        if "$" in block.text:
            raise SourceError("the speaker's window cannot show TeX, so write notes in plain text")
        return self._children(block)

    def _children(self, block: Block) -> str:
        return "".join(map(self.block, block.children))

    def _reference(self, role: str, label: str) -> str:
        if role != "ref":
            raise SourceError(f"slides have no role {role!r}: write {{ref}}`{label}`")
        number = escape(self.book.number(label))
        return f'<a class="unbroken" href="{self.book.address(label)}">{number}</a>'

    def _take(self, block: Block) -> str:
        taken = self.book.take(block.argument)
        if "set" in block.options:
            set_controls(taken, block.options["set"])
        if taken.select_one(".pgd-figure"):
            # The slide asks its own question, and the caption's room goes to the figure.
            taken.select(".caption-text")[0].decompose()
            taken["class"] = "live"
        return str(taken)

    def _beside(self, block: Block) -> str:
        figure = self.book.take(block.argument)
        if not figure.select_one("img"):
            raise SourceError(f"beside needs a still figure, and {block.argument} is not one")
        figure.select(".caption-text")[0].decompose()
        return f'<div class="beside">{figure}<div>{self._children(block)}</div></div>'

    def _proof(self, block: Block) -> str:
        """One step for each paragraph, with the displays that it leads to."""
        steps: list[str] = []
        for child in self.book.proof(block.argument).find_all(True, recursive=False)[1:]:
            if not steps or (child.name == "p" and not _continues_a_sentence(child)):
                steps.append("")
            steps[-1] += str(child)
        statement = self.book.take(block.argument)
        displays = [d for d in statement.select("div.math") if not d.find_parent("template")]
        numbered = {str(i): display for i, display in enumerate(displays, 1)}
        keep = block.options.get("keep", "").split()
        if not set(keep) <= set(numbered):
            raise SourceError(f"keep counts the displays of {block.argument}: {len(displays)}")
        claim = "".join(str(numbered[i]) for i in keep) + self._children(block)
        *early, last = steps
        return (
            f'<div class="claim">{self._reference("ref", block.argument)}<div>{claim}</div></div>'
            + "".join(f'<div class="step fragment">{step}</div>' for step in early)
            + f'<div class="step last fragment">{last}</div>'
        )

    def _quiz(self, block: Block) -> str:
        quiz = self.book.box_after(block.argument, "quiz")
        question = "".join(map(str, quiz.select(":scope > :not(details, .admonition-title)")))
        answers = ""
        for answer in quiz.select("details"):
            # The wrong answers are explained together, and then the right one.
            right = "right" in answer.get_attribute_list("class")
            answers += (
                f"<li>{answer.select('.sd-summary-text')[0].decode_contents()}"
                f'<div class="fragment {"right" if right else "wrong"}" '
                f'data-fragment-index="{int(right)}">'
                f"{answer.select('.sd-summary-content')[0].decode_contents()}</div></li>"
            )
        return f'<div class="ask">{question}</div><ol class="answers" type="A">{answers}</ol>'

    def _ask(self, block: Block) -> str:
        answer = f'<div class="answer fragment">{self._children(block)}</div>'
        question = f'<div class="ask"><p>{self.inline(block.argument)}</p></div>'
        return question + (answer if block.children else "")

    def _homework(self, block: Block) -> str:
        items = "".join(
            f"<li>{self._reference('ref', label)} {escape(self.book.title(label))}</li>"
            for label in block.text.split()
        )
        return f'<ul class="homework">{items}</ul>'


def _continues_a_sentence(paragraph: Tag) -> bool:
    """Whether it finishes the sentence that a display interrupted."""
    return paragraph.get_text()[:1].islower()


def _unbroken(html: str) -> str:
    """Keep punctuation on the line of the formula before it."""
    formula = r'<span class="math inline">[^<]*</span>(?:[.,;:?!)]+|-\w+)'
    return re.sub(formula, r'<span class="unbroken">\g<0></span>', html)
