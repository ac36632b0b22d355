"""The committed notebooks are current, self-contained and portable, and nbval checks them."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from booktools import ROOT, notebooks

STORED = {path.name: nbformat.read(path, 4) for path in sorted(ROOT.glob("notebooks/*.ipynb"))}


def prose(name):
    return "\n".join(cell.source for cell in STORED[name].cells if cell.cell_type == "markdown")


def test_the_notebooks_match_the_chapters():
    assert not notebooks.stale(), "Regenerate them: python run.py notebooks"


@pytest.mark.parametrize("name", STORED)
def test_no_myst_is_left_and_every_link_has_a_target(name):
    assert not re.findall(r":::|```\{|\{[a-z:]+\}`|^\([\w-]+\)=", prose(name), re.MULTILINE)
    for file, fragment in re.findall(r"\]\(([\w.-]*)#([^)]+)\)", prose(name)):
        if file:
            assert fragment in [f"cell-id={cell.id}" for cell in STORED[file].cells]
        else:
            assert f'<a id="{fragment}">' in prose(name)


@pytest.mark.parametrize("name", STORED)
def test_outputs_are_portable_text(name):
    for cell in STORED[name].cells:
        for output in cell.get("outputs", []):
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            assert all(kind.startswith("text/") for kind in output.get("data", {}))
            text = output.get("text") or output.data["text/plain"]
            # Negative zeros, addresses, round-off and full-length floats differ between machines.
            assert not re.findall(r"-0\.0*(?![\d.])|0x[\da-f]{6}|\de-1[4-9]\b|\.\d{13}", text)


@pytest.mark.heavy
def test_nbval_fails_when_the_projection_is_slightly_wrong(tmp_path):
    shutil.copytree(ROOT / "pgdlib", tmp_path / "pgdlib")
    with (tmp_path / "pgdlib" / "__init__.py").open("a", encoding="utf-8") as file:
        file.write(
            "\n_exact = ParabolaAndLine.project\n"
            "ParabolaAndLine.project = lambda C, y: (p := _exact(C, y)) - 1e-3 * (p - y)\n"
        )
    shutil.copy(ROOT / "conftest.py", tmp_path)
    shutil.copy(ROOT / "notebooks" / "03-algorithm.ipynb", tmp_path)
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "-x", "03-algorithm.ipynb"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout
