"""Number the book's statements, equations, figures and exercises as Sphinx does."""

from collections import Counter
from dataclasses import dataclass

from booktools.myst.blocks import Block, SourceError
from booktools.myst.chapters import Page


@dataclass(frozen=True)
class Target:
    """What a label points at. A heading has neither ``noun`` nor ``number``."""

    page: Page
    block: Block
    noun: str = ""
    number: str = ""

    @property
    def name(self) -> str:
        """How the text refers to it: "Lemma 2.3", "(2.1)", or a heading's words."""
        if self.block.kind == "math":
            return f"({self.number})"
        return f"{self.noun} {self.number}" if self.number else self.block.argument


def is_statement(block: Block) -> bool:
    return block.kind.startswith("prf:") and block.kind != "prf:proof"


def collect(pages: list[Page]) -> dict[str, Target]:
    """Map every label to its target, in reading order."""
    targets: dict[str, Target] = {}
    for page in pages:
        counts: Counter[str] = Counter()
        for block in page.walk():
            noun, number = _noun(block), ""
            if noun and not block.label:
                raise SourceError(f"{page.name}: {noun} {block.argument!r} needs a label")
            if noun:
                counter = "statement" if is_statement(block) else noun
                counts[counter] += 1
                number = f"{page.number}.{counts[counter]}".removeprefix("0.")
            if block.label in targets:
                raise SourceError(f"{page.name}: the label {block.label} is used twice")
            if block.label:
                targets[block.label] = Target(page, block, noun, number)
    return targets


def proofs(pages: list[Page]) -> dict[str, list[Block]]:
    """Map each statement's label to the proofs that follow it before the next statement."""
    found: dict[str, list[Block]] = {}
    for page in pages:
        latest: list[Block] = []
        for block in page.blocks:
            if is_statement(block):
                latest = found[block.label] = []
            elif block.kind == "prf:proof":
                latest.append(block)
    return found


def _noun(block: Block) -> str:
    if is_statement(block):
        return block.kind.removeprefix("prf:").title()
    if block.kind == "math" and block.label:
        return "Equation"
    if block.kind == "exercise":
        return "Exercise"
    return "Fig." if block.figure else ""
