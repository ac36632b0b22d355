"""The notebooks' live figures work on what Colab has, and on the declared lower bounds."""

import ast
import os
import subprocess
import sys

import nbformat
import pytest

from booktools import ROOT
from booktools.myst.chapters import read_chapters
from booktools.notebooks import pack
from booktools.notebooks.kernels import ONE_THREAD
from booktools.page_python.worker import needs

pytestmark = pytest.mark.slow

COLAB = ["traitlets==5.7.1", "ipywidgets==7.7.1", "ipython==7.34.0", "ipykernel==6.17.1"]
RUN = """
import nbformat
from nbclient import NotebookClient
notebook = nbformat.read("figures.ipynb", 4)
nbformat.write(NotebookClient(notebook, kernel_name="python3").execute(), "figures.ipynb")
"""


def figure_cells():
    """The code of each cell that shows a live figure, after that of the cells which it needs."""
    for page in read_chapters():
        cells = [block.text for block in page.walk() if block.kind == "code-cell"]
        graph = needs.graph([unit for i, code in enumerate(cells) for unit in needs.split(i, code)])
        shown = [i for i, code in enumerate(cells) if "widgets." in code]
        wanted = {unit for i in shown for unit in needs.plan(graph, i)}
        yield from (
            ast.unparse(ast.Module(unit.statements, [])) for unit in graph if unit in wanted
        )


@pytest.mark.parametrize("versions", ["Colab", "lowest"])
def test_every_figure(versions, tmp_path):
    def run(*command):
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": "", "JUPYTER_PREFER_ENV_PATH": "1"}
        environment["PATH"] = f"{python.parent}{os.pathsep}{environment['PATH']}"
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr[-4000:]
        return done.stdout

    def install(*arguments):
        run(sys.executable, "-m", "uv", "pip", "install", "-p", python, *arguments)

    python, (name, wheel) = tmp_path / "env" / "bin" / "python", pack.wheel()
    (tmp_path / name).write_bytes(wheel)
    run(sys.executable, "-m", "uv", "venv", "-p", sys.executable, "env")
    if versions == "Colab":
        install(*COLAB, "nbclient")
    else:
        bounds = ["-r", ROOT / "pyproject.toml", "--extra", "notebooks"]
        install(*bounds, "nbclient>=0.8", "--resolution", "lowest-direct")
    before = set(run(sys.executable, "-m", "uv", "pip", "freeze", "-p", python).split())
    install(f"./{name}[notebooks]")
    assert before <= set(run(sys.executable, "-m", "uv", "pip", "freeze", "-p", python).split())
    assert set(COLAB) <= before

    cells = [nbformat.v4.new_code_cell(code) for code in figure_cells()]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "figures.ipynb")
    run(python, "-c", RUN)
    notebook = nbformat.read(tmp_path / "figures.ipynb", 4)
    kinds = [
        kind for cell in notebook.cells for out in cell.outputs for kind in out.get("data", ())
    ]
    [state] = notebook.metadata.widgets.values()
    frames = [m["state"]["_frame"] for m in state["state"].values() if "_frame" in m["state"]]
    assert kinds.count("application/vnd.jupyter.widget-view+json") == len(frames) >= 27
    assert [frame["error"] for frame in frames if frame["error"]] == []
