"""Keep the reference page's addresses from when ``pgdlib`` held the modules of ``pgdbook``."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def add_released_ids(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for element in doctree.findall(nodes.Element):
        moved = [name for name in element["ids"] if re.match(r"(module-)?pgdbook\.", name)]
        element["ids"] += [name.replace("pgdbook", "pgdlib", 1) for name in moved]


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", add_released_ids)
