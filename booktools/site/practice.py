"""The practice directive: a choice among the kinds of problem. js/practice.js does the rest."""

import html
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools import practice
from booktools.myst.chapters import read_chapters


class Practice(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        groups = ""
        for page in read_chapters(Path(self.env.srcdir)):
            options = "".join(
                f'<option value="{name}">{html.escape(kind["title"])}</option>'
                for name, kind in practice.kinds().items()
                if page.name.startswith(f"{kind['chapter']:02}-")
            )
            label = html.escape(f"{page.number}. {page.title}")
            groups += f'<optgroup label="{label}">{options}</optgroup>' if options else ""
        form = (
            '<form class="practice screen-only"><noscript>The problems need JavaScript.</noscript>'
            f'<label>Kind of problem<select><option value="">Any kind</option>{groups}</select>'
            "</label></form>"
        )
        return [nodes.raw("", form, format="html")]


def setup(app: Sphinx) -> None:
    app.add_directive("practice", Practice)
