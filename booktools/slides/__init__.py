"""Turn slides/*.md into reveal.js decks that quote the built book. See docs/slides.md."""

import importlib.resources
import shutil
from pathlib import Path

from booktools import ROOT
from booktools.myst import course
from booktools.myst.blocks import SourceError
from booktools.myst.chapters import read_page
from booktools.slides.book import Book
from booktools.slides.deck import render

_STATIC = Path(__file__).parent / "static"
_FONT = "dist/theme/fonts/source-sans-pro"
# Of the reveal.js in sphinx-revealjs, only these are loaded. Its themes fetch fonts from the web.
_REVEAL = {
    "LICENSE": "LICENSE",
    "dist/reveal.js": "reveal.js",
    "dist/reveal.css": "reveal.css",
    "plugin/notes/notes.js": "notes.js",
    f"{_FONT}/LICENSE": "LICENSE-font",
    f"{_FONT}/source-sans-pro-regular.woff": "regular.woff",
    f"{_FONT}/source-sans-pro-italic.woff": "italic.woff",
    f"{_FONT}/source-sans-pro-semibold.woff": "semibold.woff",
}


def build(site: Path, sources: Path = ROOT / "slides") -> None:
    """Write ``site``/slides from the chapters in ``site``. A fault leaves the old decks alone."""
    book, decks, edition = Book(site), {}, course.load(sources.parent)
    for path in sorted(sources.glob("*.md")):
        blocks = read_page(path, 0, edition).blocks  # None, if its chapters are left out.
        try:
            decks[f"{path.stem}.html"] = render(blocks, book, edition.heading) if blocks else ""
        except SourceError as error:
            raise SourceError(f"{sources.name}/{path.name}: {error}") from None

    folder = site / "slides"
    shutil.copytree(_STATIC, folder, dirs_exist_ok=True)
    (folder / "reveal").mkdir(exist_ok=True)
    reveal = importlib.resources.files("sphinx_revealjs") / "_static" / "revealjs"
    for source, name in _REVEAL.items():
        (folder / "reveal" / name).write_bytes((reveal / source).read_bytes())
    for name, page in decks.items():
        if page:
            (folder / name).write_text(page, "utf-8")
        else:
            (folder / name).unlink(missing_ok=True)
