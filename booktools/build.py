"""Build the website, unless nothing has changed since the last good build."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from booktools import ROOT
from booktools.browser import BrokenBrowserError, NoBrowserError, with_browser
from booktools.myst import course
from booktools.page_python import carriers

PDF, PACK = "downloads/book.pdf", "downloads/course-pack.zip"
NO_PDF = "The PDF is not in this copy of the site. In a clone, run <code>python run.py pdf</code>."
# Sphinx makes millions of nodes and keeps them, so searching often for garbage only costs time.
_SPHINX = """
import gc
gc.set_threshold(200_000)
from jupyter_book.cli.main import main
try:
    main()
finally:
    gc.freeze()
"""
_INPUTS = (
    "_config.yml", "_toc.yml", "course.yml", "pyproject.toml", "requirements.txt",
    "LICENSE", "LICENSE-TEXT",
    "booktools", "chapters", "notebooks", "pgdbook", "pgdlib", "slides",
)  # fmt: skip


def fingerprint(paths: Iterable[Path]) -> str:
    """Hash the names and contents of some files and folders."""
    digest = hashlib.sha256()
    for top in paths:
        for path in sorted([top, *top.rglob("*")]):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def is_whole_book(root: Path) -> bool:
    """Whether ``root`` is the project, and not a trial book that has no slides, PDF or pack."""
    return (root / "pyproject.toml").is_file()


def browser_trouble() -> str:
    """Say why no browser starts, or nothing if one does."""
    try:
        return with_browser(lambda browser: "")
    except NoBrowserError as error:
        return str(error)


def build(root: Path = ROOT, *, pdf: bool = True) -> None:
    """Build ``root``/_build/html. Any warning fails the build."""
    course.load(root)  # A mistake there is best told before Sphinx starts.
    stamp, site = root / "_build" / "fingerprint", root / "_build" / "html"
    pyodide = carriers.pyodide_setting(root)
    recipe = fingerprint(root / name for name in _INPUTS) + pyodide

    def lacking() -> list[str]:
        return carriers.lacking(site / "python", pyodide) if is_whole_book(root) else []

    is_current = site.is_dir() and stamp.is_file() and stamp.read_text("utf-8") == recipe
    if is_current and lacking():  # A download failed. Try it again, and rebuild if that helps.
        is_current = carriers.unavailable(pyodide, root) == lacking()
    if is_current:
        print("The site is up to date.", flush=True)
    else:
        stamp.unlink(missing_ok=True)
        # --all rereads every page, or a warning would be reported once and then forgotten.
        command = ["build", str(root), "--all", "--warningiserror", "--keep-going"]
        later = os.environ | {"PGD_PDF": "later"}
        subprocess.run([sys.executable, "-c", _SPHINX, *command], check=True, env=later)
        stamp.write_text(recipe, "utf-8")
    if pdf and is_whole_book(root) and not (site / PDF).is_file():
        try_pdf(site, root)


def try_pdf(site: Path, root: Path) -> None:
    """Add the PDF to the site, or say why not. Under CI=true, only having no browser is excused."""
    try:
        add_pdf(site, root)
    except Exception as error:
        is_absent = isinstance(error, NoBrowserError) and not isinstance(error, BrokenBrowserError)
        if os.environ.get("CI", "").lower() == "true" and not is_absent:
            raise
        print(f"The site is complete, but has no PDF. {error}", flush=True)


def add_pdf(site: Path, root: Path) -> None:
    """Print the PDF, and only then let the site link to it."""
    from booktools import pdf

    print("Printing the PDF.", flush=True)
    pdf.build(site, root)
    link = f'<a href="../{PDF}">The book as a PDF</a>: proofs and solutions unfolded, and a still '
    link += "picture of each live figure."
    for path in site.glob("chapters/[a-z]*.html"):
        if NO_PDF in (page := path.read_text("utf-8")):
            path.write_text(page.replace(NO_PDF, link), "utf-8")
    print(f"The PDF is {site / PDF}", flush=True)
