"""Print the built site as one PDF, with Chromium."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from booktools import ROOT, UserError, settings
from booktools.browser import with_browser
from booktools.myst import course
from booktools.pdf.pages import for_print
from booktools.serve import serving

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page

_HERE = Path(__file__).parent
_PAGE = """\
<!doctype html>
<html lang="en-GB" data-theme="light">
<meta charset="utf-8">
<link rel="stylesheet" href="_static/pygments.css">
<link rel="stylesheet" href="_static/pgd-figures.css">
<link rel="stylesheet" href="_static/mathjax/maths.css">
<style>{style}</style>
<body>{body}
"""
OPTIONS: dict[str, Any] = {"prefer_css_page_size": True, "print_background": True}


class PdfError(UserError):
    """Something on a page cannot be printed whole."""


def open_sheet(browser: Browser, address: str, body: str = "") -> Page:
    """Open a page in the book's style for print, within the site that is served at ``address``.

    The browser is given no file's name, since a snap's Chromium cannot see most folders.
    """
    page = browser.new_page()
    page.emulate_media(media="print")
    shell = _PAGE.format(style=(_HERE / "print.css").read_text("utf-8"), body=body)
    page.route("**/print", lambda route: route.fulfill(body=shell, content_type="text/html"))
    page.goto(f"{address}print", timeout=300_000)
    return page


def build(site: Path, root: Path = ROOT) -> Path:
    """Write ``site``/downloads/book.pdf, and return its path."""

    def print_book(browser: Browser) -> bytes:
        from booktools.pdf.binding import bind, page_numbers

        with serving(site) as address:
            book, page = _book(site, root), open_sheet(browser, address)
            page.add_script_tag(content=(_HERE / "print.js").read_text("utf-8"))
            layout = page.evaluate("book => printing.layOut(book)", book)
            if layout["faults"]:
                raise PdfError("\n".join(["The PDF cannot show these:", *layout["faults"]]))
            whole = page.pdf(**OPTIONS)
            # Chromium cannot count pages for the contents, so those few are printed again.
            page.evaluate("numbers => printing.numberContents(numbers)", page_numbers(whole))
            front = page.pdf(**OPTIONS)
        return bind(whole, front, layout["headings"], book["title"], book["author"])

    target, content = site / "downloads" / "book.pdf", with_browser(print_book)
    target.parent.mkdir(exist_ok=True)
    target.write_bytes(content)
    return target


def _book(site: Path, root: Path) -> dict[str, Any]:
    """What print.js needs: the words of the title page, and the pages in order."""
    config = settings.config(root)
    edition = course.load(root)
    toc = edition.contents()
    parts = {Path(toc["root"]).name: ""}
    for part in toc["parts"]:
        parts |= {Path(entry["file"]).name: part.get("caption", "") for entry in part["chapters"]}
    return {
        "title": config["title"],
        "author": config["author"],
        "course": edition.heading,
        "notice": f"© {config['copyright']}. {config['html']['extra_footer']}",
        "address": config["repository"]["url"] or "",
        "pages": [
            {"part": part, "html": for_print(site, name, list(parts))}
            for name, part in parts.items()
        ],
    }
