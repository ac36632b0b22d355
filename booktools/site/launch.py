"""Buttons on each chapter's page: its notebook, and Binder and Colab once the book has an address.

The theme's own buttons would point at the MyST files, which neither service opens as notebooks.
"""

import html
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

from booktools import settings
from booktools.build import is_whole_book
from booktools.notebooks import generating, seal


def services(url: str, branch: str, notebook: str) -> dict[str, str]:
    """Map each service that can open a notebook of the repository at ``url`` to its link."""
    if not url:
        return {}
    parts, path = urlsplit(url), f"notebooks/{notebook}"
    name = parts.path.strip("/")
    on_github = parts.hostname in ("github.com", "www.github.com")
    if parts.scheme != "https" or not name or (on_github and name.count("/") != 1):
        raise ConfigError(
            f"repository.url in _config.yml must be like https://github.com/OWNER/NAME, not {url}"
        )
    source = f"gh/{name}" if on_github else f"git/{quote(url, safe='')}"
    ref = quote(branch, safe="")
    links = {"Binder": f"https://mybinder.org/v2/{source}/{ref}?urlpath=lab/tree/{path}"}
    if on_github:  # Colab reads from nowhere else.
        links["Colab"] = f"https://colab.research.google.com/github/{name}/blob/{ref}/{path}"
    return links


def add_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    root = Path(app.srcdir)
    if "kernelspec" not in app.env.metadata.get(page, {}):
        return
    name = f"{Path(page).name}.ipynb"
    buttons = [
        f'<a href="{html.escape(link)}">Open in {service}</a>'
        for service, link in services(*settings.repository(root), name).items()
    ]
    if is_whole_book(root):
        link = context["pathto"](f"notebooks/{name}", 1)
        buttons.insert(0, f'<a href="{link}" download>Download the notebook</a>')
    if buttons:
        row = f'</h1>\n<p class="launch-buttons">{" ".join(buttons)}</p>'
        context["body"] = context["body"].replace("</h1>", row, 1)
        app.add_css_file("launch.css")


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Write them afresh from the chapters, since those in notebooks/ may hold someone's edits."""
    root, folder = Path(app.srcdir), Path(app.outdir) / "notebooks"
    if not error and is_whole_book(root) and not app.config.pgd_preview:
        folder.mkdir(exist_ok=True)
        for name, notebook in generating.generate(root).items():
            seal.write(notebook, folder / name)


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", add_buttons)
    app.connect("build-finished", write_notebooks)
