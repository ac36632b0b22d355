"""The results-map directive: which result feeds which, read from the references in the proofs."""

import html
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools.myst import labels
from booktools.myst.blocks import mentions_in
from booktools.myst.chapters import Page, read_chapters

_ROW, _GUTTER = 30, 300  # Pixels: a row's height, and the width that the arcs may take.


def dependencies(pages: list[Page]) -> dict[str, list[str]]:
    """Map each result, in reading order, to the results that its proofs cite.

    Citing an equation counts as citing the result that states or derives it.
    """
    targets, proofs = labels.collect(pages), labels.proofs(pages)
    results = [
        label
        for label in proofs
        if targets[label].noun in ("Lemma", "Proposition", "Theorem", "Corollary")
    ]
    owner = {
        block.label: label
        for label in results
        for part in (targets[label].block, *proofs[label])
        for block in part.walk()
    }
    graph = {}
    for label in results:
        cited = {owner.get(m.target) for proof in proofs[label] for m in mentions_in(proof.text)}
        graph[label] = [other for other in results if other in cited and other != label]
    return graph


class ResultsMap(SphinxDirective):
    """An arc diagram, then the same links as a table."""

    def run(self) -> list[nodes.Node]:
        if not self.config.pgd_preview:
            self.env.note_reread()
        pages = read_chapters(Path(self.env.srcdir))
        graph, targets = dependencies(pages), labels.collect(pages)
        users = {label: [user for user in graph if label in graph[user]] for label in graph}

        def links(chosen: list[str]) -> str:
            return ", ".join(f"{{prf:ref}}`{label}`" for label in chosen) or "—"

        rows = [
            f"| {links([label])} | {links(graph[label])} | {links(users[label])} |"
            for label in graph
        ]
        table = "\n".join(["| Result | Its proof uses | It is used by |", "|---|---|---|", *rows])
        diagram = nodes.raw("", _diagram(graph, targets), format="html")
        return [diagram, *self.parse_text_to_nodes(table)]


def _diagram(graph: dict[str, list[str]], targets: dict[str, labels.Target]) -> str:
    rows: list[str] = []
    middle: dict[str, float] = {}
    page = None
    for label in graph:
        target = targets[label]
        if target.page is not page:
            page = target.page
            rows.append(f'<div class="map-chapter">{page.number}. {html.escape(page.title)}</div>')
        middle[label] = (len(rows) + 0.5) * _ROW
        rows.append(
            f'<a class="map-result" href="{page.name}.html#{label}" data-label="{label}">'
            f"<b>{target.name}</b> {html.escape(target.block.argument)}</a>"
        )
    height = len(rows) * _ROW
    arcs = []
    for label, used in graph.items():
        for source in used:
            top, bottom = middle[source], middle[label]
            bulge = _GUTTER * (1 - 1.3 * (abs(bottom - top) / height) ** 0.6)
            arcs.append(
                f'<path data-from="{source}" data-to="{label}" '
                f'd="M{_GUTTER} {top}C{bulge:.0f} {top} {bulge:.0f} {bottom} {_GUTTER} {bottom}"/>'
            )
    return (
        f'<div class="results-map" style="--row: {_ROW}px">'
        f'<svg viewBox="0 0 {_GUTTER} {height}" height="{height}" preserveAspectRatio="none" '
        f'aria-hidden="true">{"".join(arcs)}</svg><div>{"".join(rows)}</div></div>'
    )


def setup(app: Sphinx) -> None:
    app.add_directive("results-map", ResultsMap)
