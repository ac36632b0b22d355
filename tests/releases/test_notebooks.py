"""The notebooks that students have from each release still run, in Jupyter and in the page."""

import nbformat
import pytest

from booktools.notebooks import seal
from booktools.notebooks.kernels import run_all
from tests.browser.cells import PageCell
from tests.browser.figures import LiveFigure

IMPORTS = "import numpy as np\nimport pgdlib as pgd\nfrom pgdlib import exercises, plots, widgets"


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def printed(cell):
    texts = (o.get("text") or o.data.get("text/plain", "") for o in cell.outputs)
    return "".join(texts)


def test_their_seals_are_read(release):
    assert not [path.name for path in release.glob("notebooks/*.ipynb") if seal.is_edited(path)]


@pytest.mark.heavy
@pytest.mark.parametrize("names", ["02-*", pytest.param("*", marks=pytest.mark.slow)])
def test_they_run_in_a_kernel(release, names):
    stored = {p.name: nbformat.read(p, 4) for p in release.glob(f"notebooks/{names}.ipynb")}
    assert len(list(run_all(stored))) == len(stored) > 0
    text = "".join(map(printed, code(stored["02-projection.ipynb"])))
    assert "<live figure: projection-lemma" in text and "segment: passed all" in text


@pytest.mark.usefixtures("python_in_page")
def test_their_imports_work_in_the_page(page, site):
    page.goto(f"{site}chapters/02-projection.html")
    try:
        PageCell(page, 0).write(IMPORTS)
        cell = PageCell(page, 1)
        assert "passed all" in cell.run('import pgdlib.exercises as e\ne.check("box", np.clip)')
        assert cell.run("pgd.widgets.RunningExample(step=0.3)") == ""
        assert LiveFigure(page, "running-example").value("step") == 0.3
        assert cell.run("ax = plots.curves({'a': [3, 2, 1]})") == ""
        assert cell.output.locator("img.for-light").count() == 1
    finally:
        page.evaluate("localStorage.clear()")
