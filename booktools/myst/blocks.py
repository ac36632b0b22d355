"""Split MyST text into a tree of blocks, each of which knows its lines."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

import yaml
from markdown_it.token import Token

from booktools import UserError
from booktools.myst.parser import Mention, block_tokens, mentions

#: The directives whose content is not MyST.
LITERAL = ("code-cell", "code-block", "code", "eval-rst", "playground", "math", "raw")


class SourceError(UserError):
    """A chapter holds something that the tools cannot convert."""


@dataclass
class Block:
    """A piece of a page.

    ``kind`` is "text" (a paragraph, list, table or listing), "heading", "math", or a directive's
    name. A gated pair such as solution-start … solution-end is one block, of kind "solution".

    Lines count from 0 in the file. ``lines`` are all of the block's, with its target and fences.
    ``prose`` has those outside its children that may hold a role. ``items`` has those of each
    item of a list, or each row of a table below its head.
    """

    kind: str
    text: str = ""
    argument: str = ""
    label: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    children: list[Block] = field(default_factory=list)
    lines: range = range(0)
    prose: list[range] = field(default_factory=list)
    items: list[range] = field(default_factory=list)
    is_closed: bool = True  # False for a fence that only the end of its surroundings closes.

    def walk(self) -> Iterator[Block]:
        """Yield this block and all that it holds, in reading order."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def figure(self) -> dict[str, str]:
        """The name and caption of a code cell that draws a figure; otherwise empty."""
        return dict(self.options.get("mystnb", {}).get("figure", {}))

    @property
    def level(self) -> int:
        """A heading's number of # signs, and 0 for any other block."""
        return len(self.text) - len(self.text.lstrip("#")) if self.kind == "heading" else 0


def walk(blocks: list[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from block.walk()


def parse(text: str, first: int = 0) -> list[Block]:
    """Split MyST text into blocks, passing over any front matter. Its first line is ``first``.

    The blocks are shared with later calls, so copy what you change.
    """
    return list(_parsed(text, first))


@functools.lru_cache(maxsize=8192)  # A build reads each chapter many times.
def _parsed(text: str, first: int) -> list[Block]:
    return _paired(_flat(text, first))


def _paired(blocks: list[Block]) -> list[Block]:
    """Make one block of each gated pair and what lies between its ends."""
    open_blocks = [Block("page")]
    for block in blocks:
        if block.kind == "text":
            block.children = _paired(block.children)
        if block.kind.endswith("-end"):
            opened = open_blocks.pop()
            if opened.kind != block.kind.removesuffix("-end"):
                raise SourceError(f"{block.kind} has no matching start")
            opened.lines = range(opened.lines.start, block.lines.stop)
            continue
        open_blocks[-1].children.append(block)
        if block.kind.endswith("-start"):
            block.kind = block.kind.removesuffix("-start")
            open_blocks.append(block)
    if len(open_blocks) > 1:
        raise SourceError(f"{open_blocks[-1].kind}-start {open_blocks[-1].argument} never ends")
    return open_blocks[0].children


def mentions_in(text: str) -> list[Mention]:
    """The roles and links in all the prose of some blocks, with their places in ``text``."""
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    found = []
    for passage in sorted((p for b in walk(parse(text)) for p in b.prose), key=lambda p: p.start):
        start = starts[passage.start]
        for one in mentions(text[start : starts[passage.stop]]):
            found.append(replace(one, start=start + one.start, end=start + one.end))
    return found


def split_yaml(text: str) -> tuple[dict[str, Any], str]:
    """The settings between two lines of dashes, if the text starts with those, and the rest."""
    match = re.match(r"---\n(.*?)\n---(\n|$)", text, re.DOTALL)
    return (yaml.safe_load(match[1]) or {}, text[match.end() :]) if match else ({}, text)


def _flat(text: str, first: int) -> list[Block]:
    """The blocks, with the two ends of a gated pair still apart."""
    source, blocks = text.split("\n"), list[Block]()
    label, labelled = "", None
    for token in block_tokens(text):
        if not token.map or token.type in ("myst_line_comment", "front_matter"):
            continue
        lines = range(first + token.map[0], first + token.map[1])
        if token.level:
            _add_inner(blocks[-1], token, lines)
        elif token.type == "myst_target":
            label, labelled = token.content, lines.start if labelled is None else labelled
        else:
            block = _block(token, "\n".join(source[slice(*token.map)]).rstrip(), lines)
            block.label = block.label or label
            block.lines = range(lines.start if labelled is None else labelled, lines.stop)
            blocks.append(block)
            label, labelled = "", None
    return blocks


def _add_inner(block: Block, token: Token, lines: range) -> None:
    """Note a part of a paragraph, a list, a table or a quotation."""
    if token.type == "inline" and lines not in block.prose:
        block.prose.append(lines)
    elif (token.type, token.level) in (("list_item_open", 1), ("tr_open", 2)):
        if token.type == "list_item_open" or lines.start > block.lines.start + 1:
            block.items.append(lines)
    elif token.type.endswith("fence"):
        block.children.append(_block(token, token.content, lines))


def _block(token: Token, raw: str, lines: range) -> Block:
    directive = re.fullmatch(r"\{(\S+)\}(\s.*)?", token.info.strip())
    if token.type == "heading_open":
        block = Block("heading", raw, raw.lstrip("# "))
    elif token.type.startswith("math_block"):
        block = Block("math", token.content.strip(), label=token.info)
    elif token.type.endswith("fence") and directive:
        block = _directive(directive[1].lower(), (directive[2] or "").strip(), token.content, lines)
    elif token.type == "colon_fence":
        block = Block("text", raw, children=parse(token.content, lines.start + 1))
    else:
        block = Block("text", raw, prose=[lines] if token.type == "html_block" else [])
    block.lines = lines
    if token.type.endswith("fence"):
        inside = token.content.count("\n") + (token.content[-1:] not in "\n")
        block.is_closed = len(lines) == inside + 2
    return block


def _directive(name: str, argument: str, content: str, lines: range) -> Block:
    options, body = split_yaml(content)
    while option := re.match(r" *:([\w-]+):(.*)(\n|$)", body):
        value = option[2].strip()
        options[option[1]] = yaml.safe_load(value) if name == "code-cell" else value
        body = body[option.end() :]
    first = lines.start + 1 + content.count("\n") - body.count("\n")
    block = Block(name, body.strip("\n"), argument, options=options)
    block.label = options.get("label") or block.figure.get("name", "")
    block.prose = [range(n, n + 1) for n in range(lines.start, first)]  # A title, or a caption.
    if name not in LITERAL:
        block.children = parse(body, first)
    return block
