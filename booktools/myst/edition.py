"""Take out of the sources what a course withholds or leaves out."""

import functools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import urlsplit

from booktools.myst import prose
from booktools.myst.blocks import Block, SourceError, mentions_in, parse, walk
from booktools.myst.parser import REFERENCES, Mention

#: A deck's directives that quote the book.
_QUOTING = ("take", "proof", "quiz", "pitfall", "beside")
PART = re.compile(r"## (.+) \((\d+) min\)")


def read(path: Path) -> str:
    return path.read_text("utf-8-sig")


def slug(title: str) -> str:
    """A part's address in its deck, which follows "#/"."""
    return "-".join(re.findall(r"[a-z0-9]+", title.lower()))


class Edition:
    """The book less some chapters' solutions, and less some chapters."""

    def __init__(self, root: Path, withheld: frozenset[str], left_out: frozenset[str]) -> None:
        self.root, self.withheld, self.left_out = root, withheld, left_out
        self._parts = functools.cache(self._parts_of)

    def text(self, path: Path) -> str:
        text = read(path)
        try:
            if path.stem in self.withheld:
                text = _without_solutions(text)
            if path.parent.name == "slides":
                text = self._deck(text)
            elif not path.stem[0].isdigit():
                text = self._appendix(text)
            return self._reworded(text, may_shorten=not path.stem[0].isdigit())
        except SourceError as error:
            raise SourceError(f"{path.name}: {error}") from None

    @functools.cached_property
    def _gone(self) -> dict[str, Block]:
        """What each label that this edition lacks stood on."""
        gone: dict[str, Block] = {}
        for name in self.left_out | self.withheld:
            try:
                blocks = parse(read(self.root / "chapters" / f"{name}.md"))
            except SourceError as error:
                raise SourceError(f"{name}.md: {error}") from None
            lost = blocks if name in self.left_out else _solutions(blocks)
            gone |= {block.label: block for block in walk(lost) if block.label}
        return gone

    def _deck(self, text: str) -> str:
        """Drop each part that quotes what is gone, and the deck if no part quotes what is left."""
        blocks, lines, dropped = parse(text), text.split("\n"), list[range]()
        is_kept = False
        for part in _sections(blocks, 2):
            quoted = {block.argument for block in walk(part) if block.kind in _QUOTING}
            if quoted & self._gone.keys():
                dropped.append(_span(part))
            else:
                is_kept |= bool(quoted)
        for slide in _sections(blocks, 3):
            for homework in (block for block in walk(slide) if block.kind == "homework"):
                if set(homework.text.split()) <= self._gone.keys():
                    dropped.append(_span(slide))
                for n in homework.lines[1:-1]:
                    lines[n] = " ".join(w for w in lines[n].split() if w not in self._gone)
        return _without(lines, dropped) if is_kept else ""

    def _appendix(self, text: str) -> str:
        """Drop the rows and the items whose links all lead nowhere, and what only held those."""
        blocks, lines = parse(text), text.split("\n")

        def is_dead(item: range) -> bool:
            found = mentions_in("\n".join(lines[item.start : item.stop]))
            links = [m for m in found if m.kind in (*REFERENCES, "a")]
            return bool(links) and all(map(self._is_dead, links))

        dropped = [item for block in walk(blocks) for item in block.items if is_dead(item)]

        def is_emptied(passage: list[Block]) -> bool:
            items = [item for block in walk(passage) for item in block.items]
            return bool(items) and all(item in dropped for item in items)

        for section in _sections(blocks, 2):
            lecture = re.match(r"Lecture (\d+):", section[0].argument)
            if is_emptied(section) or (lecture and self._parts(f"lecture{lecture[1]}") == []):
                dropped.append(_span(section))
        for before, block in zip([Block("text"), *blocks], blocks, strict=False):
            if is_emptied([block]):  # A paragraph that starts in bold is the title of its list.
                dropped.append(_span([before, block] if before.text[:2] == "**" else [block]))
        return _without(lines, dropped)

    def _reworded(self, text: str, may_shorten: bool) -> str:
        lines = text.split("\n")
        passages = [passage for block in walk(parse(text)) for passage in block.prose]
        for passage in sorted(passages, key=lambda passage: -passage.start):
            old = "\n".join(lines[passage.start : passage.stop])
            new = prose.reworded(old, self._gone, self._is_dead, may_shorten)
            lines[passage.start : passage.stop] = [new]
        return "\n".join(lines)

    def _is_dead(self, mention: Mention) -> bool:
        if mention.kind != "a":
            return mention.kind in REFERENCES and mention.target in self._gone
        address = urlsplit(mention.target)
        name = "" if address.scheme else Path(address.path).stem
        if (parts := self._parts(name)) is None:
            return name in self.left_out
        return address.fragment.lstrip("/") not in parts if address.fragment else not parts

    def _parts_of(self, deck: str) -> list[str] | None:
        """The addresses of the parts that a deck keeps, or None if there is no such deck."""
        if not (path := self.root / "slides" / f"{deck}.md").is_file():
            return None
        titles = (PART.fullmatch(block.text) for block in parse(self._deck(read(path))))
        return [slug(title[1]) for title in titles if title]


def _solutions(blocks: list[Block]) -> list[Block]:
    return [block for block in walk(blocks) if block.kind == "solution"]


def _without_solutions(text: str) -> str:
    solutions = _solutions(parse(text))
    # With a fence left open, the solution ends too early or takes the text after it.
    for block in (block for block in walk(solutions) if not block.is_closed):
        raise SourceError(
            f"a solution cannot be withheld, since the fence on line {block.lines.start + 1} is "
            "not closed. A fence that holds others must be longer than they are."
        )
    return _without(text.split("\n"), (block.lines for block in solutions), blank=True)


def _sections(blocks: list[Block], level: int) -> Iterator[list[Block]]:
    """Each heading of this level, with what follows it up to the next of that level or above."""
    ends = [i for i, block in enumerate(blocks) if 0 < block.level <= level]
    for start, end in zip(ends, [*ends[1:], len(blocks)], strict=False):
        if blocks[start].level == level:
            yield blocks[start:end]


def _span(blocks: list[Block]) -> range:
    return range(blocks[0].lines.start, blocks[-1].lines.stop)


def _without(lines: list[str], dropped: Iterable[range], *, blank: bool = False) -> str:
    """Join the other lines. A ``blank`` line in each one's place keeps its neighbours apart."""
    gone = {n for span in dropped for n in span}
    # A list's last item takes the empty line that follows it, which must stay.
    ends = {n for n in gone if n + 1 not in gone and not lines[n].strip()}
    kept = (n for n in range(len(lines)) if blank or n in ends or n not in gone)
    return "\n".join("" if n in gone else lines[n] for n in kept)
