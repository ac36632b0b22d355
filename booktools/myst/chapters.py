"""The book's pages, in the order of its contents and as the course's edition has them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from booktools import ROOT
from booktools.myst import course
from booktools.myst.blocks import Block, SourceError, parse, split_yaml, walk


@dataclass
class Page:
    """One file of chapters/. ``number`` is 0 for a page that is not a numbered chapter."""

    name: str
    number: int
    is_notebook: bool
    blocks: list[Block]

    def walk(self) -> Iterator[Block]:
        """Yield every block of the page, in reading order."""
        return walk(self.blocks)

    @property
    def title(self) -> str:
        return next(block.argument for block in self.blocks if block.kind == "heading")


def read_chapters(root: Path = ROOT, edition: course.Course | None = None) -> list[Page]:
    """Read the pages that _toc.yml lists, in its order. The edition is course.yml's by default."""
    edition = edition or course.load(root)
    toc = edition.contents()
    pages, count = [read_page(root / f"{toc['root']}.md", 0, edition)], 0
    for part in toc["parts"]:
        for entry in part["chapters"]:
            numbered = bool(part.get("numbered"))
            count += numbered
            pages.append(read_page(root / f"{entry['file']}.md", count * numbered, edition))
    return pages


def read_page(path: Path, number: int = 0, edition: course.Course | None = None) -> Page:
    """Read one MyST file, by default as in the public edition."""
    text = (edition or course.Course()).text(path)
    try:
        return Page(path.stem, number, "kernelspec" in split_yaml(text)[0], parse(text))
    except SourceError as error:
        raise SourceError(f"{path.name}: {error}") from None
