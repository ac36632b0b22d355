"""Cut a part out of a built page, for a reference's preview, a slide or the PDF."""

import copy
from collections.abc import Callable
from urllib.parse import SplitResult, urljoin, urlsplit

from bs4 import Tag

#: What only the page itself has a use for.
_OF_THE_PAGE = ".headerlink, .for-dark, .screen-only, .sd-summary-state-marker"


def excerpt(
    original: Tag,
    page: str,
    *,
    without: str = "",
    rename: Callable[[str], str] | None = None,
    link: Callable[[SplitResult], str | None] = lambda address: f"..{address.geturl()}",
) -> Tag:
    """Copy a part of the ``page`` of chapters/, so that it can stand in another document.

    ``without`` selects more that is left out. Ids are dropped, unless ``rename`` gives new ones;
    those inside a drawing stay, since it refers to them. ``link`` gets each address within the
    site, as from "/", and gives the new one or None. By default that suits any folder of the site.
    """
    tag = copy.copy(original)
    for unwanted in tag.select(", ".join(filter(None, [_OF_THE_PAGE, without]))):
        unwanted.extract()
    waiting = [tag]
    while waiting:
        element = waiting.pop()
        if (name := element.attrs.pop("id", None)) and rename:
            element["id"] = rename(str(name))
        if element.name != "svg":
            waiting += [child for child in element.children if isinstance(child, Tag)]
        key = "src" if element.name == "img" else "href"
        if key in element.attrs:
            address = urlsplit(urljoin(f"/chapters/{page}", str(element[key])))
            if not (address.scheme or address.netloc):
                new = f"..{address.path}" if key == "src" else link(address)
                del element[key]
                element.attrs |= {} if new is None else {key: new}
    return tag
