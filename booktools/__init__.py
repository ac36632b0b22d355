"""Helpers that turn the chapters into a website, notebooks, slides, a PDF and a course pack."""

from pathlib import Path

from pgdbook._aliases import Aliases

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "_build" / "html"

#: The modules that were released under another name, which a teacher's script may import.
_MOVED = {
    "built": "html.pages",
    "course": "myst.course",
    "definitions": "myst.definitions",
    "edits": "notebooks.seal",
    "kernels": "notebooks.kernels",
    "labels": "myst.labels",
    "markdown": "notebooks.markdown",
    "maths": "html.maths",
    "pack": "notebooks.pack",
    "page_python.sources": "page_python.carriers",
    "problems": "practice",
    "site.edition": "site.course",
    "site.excerpts": "site.references",
    "site.proofs": "site.patches",
    "source": "myst.chapters",
}
Aliases(
    {f"booktools.{old}": f"booktools.{new}" for old, new in _MOVED.items()}
    | {"booktools.javascript": "pgdbook._javascript"}
).install()


class UserError(ValueError):
    """Something that the user can mend. The message says what, and needs no traceback."""
