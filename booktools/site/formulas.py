"""Set each page's formulas as it is written."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from booktools.html import maths

logger = logging.getLogger(__name__)


def typeset(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    for part in {"body", "toc"} & context.keys():
        try:
            context[part] = maths.typeset(context[part])
        except maths.TexError as error:
            logger.warning("%s", error, location=page)


def setup(app: Sphinx) -> None:
    app.add_css_file("mathjax/maths.css", priority=800)
    app.connect(
        "builder-inited", lambda app: maths.write_assets(Path(app.outdir, "_static/mathjax"))
    )
    app.connect("html-page-context", typeset, priority=400)
    app.connect("build-finished", lambda *_: maths.save_cache(), priority=950)
