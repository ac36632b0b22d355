"""Add the slides, the PDF and the course pack to the site. The downloads directive lists two."""

import os
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from booktools import slides
from booktools.build import NO_PDF, PACK, PDF, is_whole_book, try_pdf
from booktools.notebooks import pack

logger = logging.getLogger(__name__)


class Downloads(SphinxDirective):
    """Link to the course pack. The link to the PDF is put in once that has been printed."""

    def run(self) -> list[nodes.Node]:
        if not self.config.pgd_preview:
            self.env.note_reread()  # The page may link to the last build's PDF.
        link = f'<a href="../{PACK}">The course pack</a>'
        items = [NO_PDF, f"{link}: the notebooks without their solutions, and pgdlib."]
        listed = "".join(f"<li><p>{item}</p></li>" for item in items)
        return [nodes.raw("", f'<ul class="screen-only">{listed}</ul>', format="html")]


def finish(app: Sphinx, error: Exception | None) -> None:
    root, site = Path(app.srcdir), Path(app.outdir)
    if error or app.builder.name != "html" or not is_whole_book(root) or app.config.pgd_preview:
        return
    (site / PDF).unlink(missing_ok=True)
    logger.info("making the slides and the course pack")
    slides.build(site, root / "slides")
    pack.build(site / PACK, root=root)
    if os.environ.get("PGD_PDF") != "later":
        try_pdf(site, root)


def setup(app: Sphinx) -> None:
    app.add_directive("downloads", Downloads)
    # After the theme and the extensions have copied their files.
    app.connect("build-finished", finish, priority=900)
