"""Copy parts of the built pages: what each reference shows in place, and each live figure alone."""

import html
import json
from pathlib import Path

from bs4 import Tag
from sphinx.application import Sphinx

from booktools.html import maths
from booktools.html.excerpts import excerpt
from booktools.html.pages import article

_QUOTED = "div.proof[id], div.exercise[id], div.math[id], figure[id], div.citation[id]"
_UNWANTED = ".cell, details, .label, .pgd-figure, img, script"
_BARE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="../_static/favicon.svg">
<link rel="stylesheet" href="../_static/pgd-figures.css">
<style>body {{ margin: 8px; background: #fff; }} p {{ margin: 4px; font: 12px sans-serif; }}</style>
<script defer src="../_static/pgd-figures.js"></script>
<main data-embed>{figure}
<p><a href="../chapters/{source}" target="_blank">From <i>{book}</i></a> (CC BY 4.0)</p></main>
</html>
"""


def _excerpt(original: Tag, page: str) -> str:
    tag = excerpt(original, page, without=_UNWANTED)
    tag.attrs.pop("role", None)  # A work's entry is no longer in a list.
    return maths.typeset(str(tag))


def write(app: Sphinx, error: Exception | None) -> None:
    site = Path(app.outdir)
    previews, figures = site / "_static" / "previews", site / "figures"
    for path in [] if error else sorted(site.glob("chapters/*.html"), reverse=True):
        script = previews / f"{path.stem}.js"
        if (
            app.config.pgd_preview
            and script.exists()
            and script.stat().st_mtime > path.stat().st_mtime
        ):
            continue
        content = article(path)
        excerpts = {tag["id"]: _excerpt(tag, path.name) for tag in content.select(_QUOTED)}
        previews.mkdir(exist_ok=True)
        script.write_text(
            f"(window.pgdPreviews ??= {{}})[{json.dumps(path.stem)}] = {json.dumps(excerpts)};\n",
            "utf-8",
        )
        # Pages go from last to first, so a figure that is shown twice is taken where it is taught.
        for data in content.select("figure[id] .pgd-figure > script"):
            spec, place = json.loads(data.string or ""), data.find_parent("figure")
            assert place is not None
            figures.mkdir(exist_ok=True)
            (figures / f"{spec['name']}.html").write_text(
                _BARE.format(
                    title=html.escape(spec["title"]),
                    figure=data.parent,
                    source=f"{path.name}#{place['id']}",
                    book=html.escape(app.config.project),
                ),
                "utf-8",
            )


def setup(app: Sphinx) -> None:
    app.connect("build-finished", write)
