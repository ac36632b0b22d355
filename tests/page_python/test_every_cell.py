"""Every cell that can run in the page gives its stored output, and every exercise passes there."""

import ast

import pytest

from booktools.myst.chapters import read_chapters
from booktools.myst.definitions import cells
from tests.browser.cells import PageCell, sources

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("python_in_page")]

CHAPTERS = [page for page in read_chapters() if page.is_notebook]


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda page: page.name)
def test_a_chapter(page, site, chapter):
    page.goto(f"{site}chapters/{chapter.name}.html")
    blocks = [block for block in chapter.walk() if block.kind == "code-cell"]
    listed, faults = sources(page), []
    # From the last to the first, so that each cell has only what it is found to need.
    for i, block in reversed(list(enumerate(blocks))):
        if not page.locator(f".pgd-cell-{i}").count():
            continue
        cell = PageCell(page, i)
        stored, text = cell.stored_text(), cell.run()
        if listed[i]["absent"]:
            assert f"needs {listed[i]['absent']}" in text
            assert cell.output.get_by_role("link").count() == 1
            continue
        is_timing = "nbval-ignore-output" in block.options.get("tags", [])
        if cell.output.locator(".book-error").count() or (
            text.split() != stored.split() and not is_timing
        ):
            faults.append(f"{block.text}\n--- stored\n{stored}\n--- in the page\n{text}")
        for kind in ("img.for-light", ".pgd-figure"):
            if cell.root.locator(f".cell_output {kind}").count():
                cell.output.locator(kind).first.wait_for()
        assert not cell.output.locator(".pgd-error:visible").count(), block.text

    for i, source in enumerate(listed):
        if source["exercise"]:
            solution = next(
                b
                for b in chapter.blocks
                if b.kind == "solution" and b.argument == source["exercise"]
            )
            body = ast.parse("\n".join(cells(solution))).body
            kept = [n for n in body if isinstance(n, ast.FunctionDef | ast.Import | ast.ImportFrom)]
            model = "\n".join(map(ast.unparse, kept)).replace("solved_", "my_")
            verdict = PageCell(page, i).run(f"{model}\n{source['original'].splitlines()[-1]}")
            if not page.locator(f"#{source['exercise']} .book-passed").count():
                faults.append(verdict)
    page.evaluate("localStorage.clear()")
    assert not faults, "\n\n".join(faults)
    assert sum(bool(source["absent"]) for source in listed) <= len(listed) / 3
