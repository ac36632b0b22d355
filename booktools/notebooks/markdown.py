"""Rewrite MyST blocks as the Markdown that stock JupyterLab shows."""

import html
import re

from pybtex.backends.plaintext import Backend
from pybtex.database import BibliographyData
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

from booktools.myst.blocks import Block, SourceError, mentions_in
from booktools.myst.chapters import Page
from booktools.myst.labels import Target, is_statement
from booktools.myst.parser import REFERENCES, Mention, inline_tokens, replaced
from booktools.myst.parser import split_reference as split_reference

ANCHOR = re.compile(r'<a id="([\w-]+)">')
_STYLE = Style()
_TAGS = {"strong_open": "<b>", "strong_close": "</b>", "em_open": "<i>", "em_close": "</i>"}
_BOXES = ("note", "tip", "warning", "admonition", "exercise")


class Converter:
    """Converts the blocks of one page, and remembers which works they cite."""

    def __init__(self, page: Page, targets: dict[str, Target], works: BibliographyData) -> None:
        self.page, self.targets, self.works = page, targets, works
        self.cited: set[str] = set()

    def block(self, block: Block) -> str:
        """Convert a block that holds no code cell."""
        if block.kind == "heading":
            is_title = block.text.startswith("# ") and self.page.number
            text = f"# {self.page.number}. {block.argument}" if is_title else block.text
            return f"{_anchor(block.label)}\n\n{text}".strip()
        if block.kind == "text":
            return f"{_anchor(block.label)}\n\n{self.inline(block.text)}".strip()
        if block.kind == "math":
            tag = f" \\tag{{{self.targets[block.label].number}}}" if block.label else ""
            return f"{_anchor(block.label)}\n\n$$\n{block.text}{tag}\n$$".strip()
        return self.wrap(block, "\n\n".join(map(self.block, block.children)))

    def wrap(self, block: Block, body: str, *, continued: bool = False) -> str:
        """Put a directive's title and frame around ``body``, which may be a later part of it."""
        title = self._title(block)
        if block.kind in ("dropdown", "solution") or block.options.get("class") == "dropdown":
            title += ", continued" if continued else ""
            title = _as_html(title if block.kind == "dropdown" else f"**{title}**")
            body += self._end_mark(block)
            return f"<details>\n<summary>{title}</summary>\n\n{body}\n\n</details>"
        if block.kind == "prf:proof":
            return f"**{title}.**\n\n{body}{self._end_mark(block)}"
        if not continued:
            body = f"{_anchor(block.label)}**{title}**\n\n{body}"
        # A tag, since the "> " of a Markdown quotation would end up inside the mathematics.
        return f"<blockquote>\n\n{body}\n\n</blockquote>"

    def caption(self, cell: Block) -> str:
        words = self.inline(cell.figure["caption"].strip())
        return f"{_anchor(cell.label)}**{self.targets[cell.label].name}** {words}"

    def inline(self, text: str) -> str:
        roles = [mention for mention in mentions_in(text) if mention.kind != "a"]
        return replaced(text, [(role.start, role.end, self._role(role)) for role in roles])

    def references(self) -> str:
        """List the works cited so far."""
        entries = _STYLE.format_entries([self.works.entries[key] for key in sorted(self.cited)])
        items = [f"- {_anchor(entry.key)}{entry.text.render(Backend())}" for entry in entries]
        return "## Works cited\n\n" + "\n".join(items)

    def _title(self, block: Block) -> str:
        if is_statement(block):
            name = self.targets[block.label].name
            return f"{name} ({block.argument})" if block.argument else name
        if block.kind == "exercise":
            return f"{self.targets[block.label].name}: {block.argument}"
        if block.kind == "solution":
            return f"Solution to {self._target(block.argument).name}"
        if block.kind in (*_BOXES, "dropdown", "prf:proof"):
            return self.inline(block.argument) or block.kind.removeprefix("prf:").title()
        raise SourceError(f"{self.page.name}: notebooks cannot show the directive {block.kind}")

    def _end_mark(self, block: Block) -> str:
        return "\n\n∎" if block.kind == "prf:proof" else ""

    def _role(self, mention: Mention) -> str:
        role, words, label = mention.kind, mention.words, mention.target
        if role in ("cite:t", "cite:p"):
            works = [self._cite(key.strip(), role == "cite:t") for key in label.split(",")]
            return ", ".join(works) if role == "cite:t" else f"({'; '.join(works)})"
        if role not in REFERENCES:
            raise SourceError(f"{self.page.name}: notebooks cannot show the role {role}")
        target = self._target(label)
        words = words.replace("%s", target.number or str(target.page.number)) or target.name
        if not target.page.is_notebook:
            return f"*{words}* (on the book's website)"
        file = "" if target.page is self.page else f"{target.page.name}.ipynb"
        return f"[{words}]({file}#{label})"

    def _target(self, label: str) -> Target:
        if label not in self.targets:
            raise SourceError(f"{self.page.name}: nothing has the label {label}")
        return self.targets[label]

    def _cite(self, key: str, in_text: bool) -> str:
        if key not in self.works.entries:
            raise SourceError(f"{self.page.name}: references.bib has no entry {key}")
        self.cited.add(key)
        entry = self.works.entries[key]
        names = [
            str(Text.from_latex(" ".join(person.prelast_names + person.last_names)))
            for person in entry.persons["author"]
        ]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        year = entry.fields["year"]
        return f"[{authors} ({year})](#{key})" if in_text else f"[{authors}, {year}](#{key})"


def _anchor(label: str) -> str:
    return f'<a id="{label}"></a>' if label else ""


def _as_html(text: str) -> str:
    """A line for <summary>, where Markdown is not read. Links keep only their words."""
    parts = []
    for token in inline_tokens(text):
        if token.type == "math_inline":
            parts.append(f"${token.content}$")
        elif token.type == "code_inline":
            parts.append(f"<code>{html.escape(token.content)}</code>")
        else:
            parts.append(_TAGS.get(token.type) or html.escape(token.content, quote=False))
    return "".join(parts)


def as_text(words: str) -> str:
    """Write a user's words so that Markdown, HTML and MathJax all leave them as they are."""
    safe = re.sub(r"[^\w\s,;:'/·$]|_", lambda mark: f"&#{ord(mark[0])};", words)
    return safe.replace("$", "<span>&#36;</span>")
