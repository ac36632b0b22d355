"""Build the teacher's own edition, as course.yml describes it."""

import html
from pathlib import Path
from typing import Any

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import SphinxError
from sphinx_exercise.nodes import solution_node, solution_start_node

from booktools.myst import course
from booktools.site import products


def choose_chapters(app: Sphinx, config: Config) -> None:
    edition, site = course.load(Path(app.srcdir)), Path(app.outdir)
    # When this changes, Sphinx reads every page again.
    config.pgd_edition = repr([edition.heading, sorted(edition.withheld), sorted(edition.left_out)])
    # An earlier build's pages, pictures and search index may hold what is now withheld.
    stamp = site.parent / f".edition-{site.name}"
    if not stamp.is_file() or stamp.read_text("utf-8") != config.pgd_edition:
        products.remove(site, Path(app.srcdir))
        stamp.write_text(config.pgd_edition, "utf-8")
    if edition.left_out:
        contents = site.parent / "contents.yml"
        contents.write_text(yaml.safe_dump(edition.contents()), "utf-8")
        config.external_toc_path = str(contents)
        config.exclude_patterns += [f"chapters/{name}.md" for name in sorted(edition.left_out)]


def read(app: Sphinx, docname: str, source: list[str]) -> None:
    source[0] = course.load(Path(app.srcdir)).text(Path(app.env.doc2path(docname)))


def refuse_leaks(app: Sphinx, doctree: nodes.document) -> None:
    """Fail if Sphinx finds a solution that was to be withheld, as one in an included file."""
    if Path(app.env.docname).name in course.load(Path(app.srcdir)).withheld:
        for node in doctree.findall(lambda n: isinstance(n, solution_node | solution_start_node)):
            raise SphinxError(
                f"{course.FILE} withholds the solutions of {app.env.docname}, but that of "
                f"{node['target_label']} is still there. Write it as MyST, in the chapter's file."
            )


def name_the_course(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if (heading := course.load(Path(app.srcdir)).heading) and "body" in context:
        line = f'<p class="course screen-only">{html.escape(heading)}</p>'
        context["body"] = line + context["body"]


def setup(app: Sphinx) -> None:
    app.add_config_value("pgd_edition", "", "env")
    app.connect("config-inited", choose_chapters, priority=100)
    app.connect("source-read", read)
    app.connect("doctree-read", refuse_leaks, priority=100)
    app.connect("html-page-context", name_the_course)
