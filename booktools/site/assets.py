"""The scripts and styles of the website, all served from the site itself."""

import json
from pathlib import Path
from typing import Any

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from booktools import ROOT
from booktools.site.patches import drop_thebe as drop_thebe
from booktools.site.patches import drop_unneeded_scripts as drop_unneeded_scripts
from booktools.site.patches import spare_the_layout as spare_the_layout
from pgdbook.widgets import _bundle, site_assets

STATIC, SCRIPTS = ROOT / "booktools" / "static", ROOT / "booktools" / "js"
# Before the page is shown, this sends a link to a renamed heading on to its new name.
_MOVED = """\
{{
  const [, page] = location.pathname.match(/([^/]*\\/[^/]*?)(\\.html)?$/) ?? [];
  const [, slash, name] = location.hash.match(/^#(\\/?)(.*)/) ?? [];
  const now = new Map(Object.entries({moved}[page] ?? {{}})).get(name);
  if (now) location.replace(`#${{slash}}${{now}}`);
}}
"""


def configure(app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(STATIC)]
    for name in ("book.css", "cells.css"):
        app.add_css_file(name, priority=900)
    app.add_js_file("moved.js")
    app.add_js_file("book.js", loading_method="defer")
    if config.pgd_preview:
        app.add_js_file(None, body=config.pgd_preview)


def link(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if 'class="pgd-figure"' in context.get("body", ""):
        app.add_css_file("pgd-figures.css")
        app.add_js_file("pgd-figures.js", loading_method="defer")


def write(app: Sphinx) -> None:
    static, table = Path(app.outdir) / "_static", Path(app.srcdir) / "chapters" / "moved.yml"
    moved = yaml.safe_load(table.read_bytes()) if table.is_file() else {}
    files = site_assets() | {
        "book.js": _bundle.joined(SCRIPTS / "main.js"),
        "practice.js": _bundle.joined(SCRIPTS / "practice.js"),
        "moved.js": _MOVED.format(moved=json.dumps(moved)),
    }
    static.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (static / name).write_text(text, "utf-8")
    # Without this, GitHub Pages leaves out each folder whose name starts with an underscore.
    (static.parent / ".nojekyll").touch()


def setup(app: Sphinx) -> None:
    app.add_config_value("pgd_preview", "", "")  # The script that reloads a page, in a preview.
    app.connect("config-inited", configure)
    app.connect("builder-inited", write)
    app.connect("html-page-context", link)
