"""Read the pages of a built site."""

import functools
from pathlib import Path

from bs4 import BeautifulSoup

from booktools.html.maths import untypeset


def article(path: Path) -> BeautifulSoup:
    """A page's own content, with its formulas as TeX. It is shared, so copy what you change."""
    return _parsed(path, path.stat().st_mtime_ns)


@functools.lru_cache(maxsize=32)
def _parsed(path: Path, modified: int) -> BeautifulSoup:
    page = path.read_text("utf-8")
    content = page[page.find("<article") : page.rfind("</article>")]
    return BeautifulSoup(untypeset(content), "html.parser")
