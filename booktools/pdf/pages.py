"""The site's pages as parts of one document for printing, with every fold open."""

import re
from pathlib import Path
from urllib.parse import SplitResult, unquote

from booktools.html import maths
from booktools.html.excerpts import excerpt
from booktools.html.pages import article

# A plot's own code is left out, as the site leaves it folded.
_UNPRINTED = (
    "script, .toctree-wrapper, .onlyprint, .launch-buttons, "
    ".cell:has(figure) > details.hide, details.hide > summary"
)


def for_print(site: Path, name: str, names: list[str]) -> str:
    """The HTML of the page ``name``, in a book that holds the pages ``names``."""

    def link(address: SplitResult) -> str | None:
        target = Path(address.path)
        if target.parent.name != "chapters" or target.stem not in names:
            return None  # The slides and the downloads are on the site only.
        return f"#{_id(target.stem, unquote(address.fragment))}"

    [whole] = article(site / "chapters" / f"{name}.html").select("article", limit=1)
    page = excerpt(
        whole, f"{name}.html", without=_UNPRINTED, rename=lambda old: _id(name, old), link=link
    )
    page.attrs = {"id": name}
    for fold in page.find_all("details"):
        fold.name, fold.attrs = "div", {"class": " ".join(fold.get_attribute_list("class"))}
        for summary in fold.find_all("summary", recursive=False):
            summary.name, summary.attrs = "p", {"class": "summary"}
    return maths.typeset(str(page), mathml=False)


def _id(page: str, name: str) -> str:
    """An id in the book. On the site, ids are unique only within their page."""
    return f"{page}--{re.sub(r'[^A-Za-z0-9_.-]', '_', name)}" if name else page
