"""The course pack: all that a student needs to run the notebooks, with no clone."""

import functools
import re
import tempfile
import zipfile
from pathlib import Path

import nbformat
from hatchling.builders.wheel import WheelBuilder
from nbformat import NotebookNode

from booktools import ROOT
from booktools.myst import course
from booktools.notebooks import generating
from booktools.notebooks.markdown import as_text

FOLDER = "course-pack"
_README = """\
# Projected gradient descent: the notebooks

{course}One notebook for each chapter of the book, {edition}.

You need Python 3.11 to 3.14. In a terminal, go to this folder and make an environment:

```text
python -m venv .venv
source .venv/bin/activate
```

On Windows the second line is `.venv\\Scripts\\activate`. Then install, and start JupyterLab:

```text
pip install -r requirements.txt
jupyter lab
```

Open `index.ipynb` and choose Run > Run All Cells. Only the install needs the network.
Next time, activate the environment and run `jupyter lab`.

Where you have JupyterLab already, as on a JupyterHub, run this in a cell instead, then restart the
kernel and reload the page: `%pip install "./{wheel}[notebooks]"`.

The code is under the MIT licence (`LICENSE`), and the text under CC BY 4.0 (`LICENSE-TEXT`).
"""
_REQUIREMENTS = """\
# Install from this folder: pip install -r requirements.txt
./{wheel}[lab]
# The versions that the book is tested with. Remove this line if pip cannot install them.
-c constraints.txt
"""


def build(target: Path, *, solutions: bool = False, root: Path = ROOT) -> Path:
    """Write the pack to ``target``, and return that path.

    The notebooks come straight from the chapters, so nobody's edits or outputs can get in.
    """
    mine = course.load(root)
    files: dict[str, str | bytes] = {
        name: nbformat.writes(notebook if solutions else without_solutions(notebook)) + "\n"
        for name, notebook in generating.generate(
            root, mine.with_solutions() if solutions else mine
        ).items()
    }
    name, files[name] = wheel()
    edition = "with worked solutions" if solutions else "with exercises for you to solve"
    heading = f"{as_text(mine.heading)}\n\n" if mine.heading else ""
    pins = re.findall(r"^[\w.-]+==.*\n", (ROOT / "requirements.txt").read_text("utf-8"), re.M)
    files["README.md"] = _README.format(edition=edition, wheel=name, course=heading)
    files["requirements.txt"] = _REQUIREMENTS.format(wheel=name)
    files["constraints.txt"] = "".join(pins)
    files |= {name: (ROOT / name).read_bytes() for name in ("LICENSE", "LICENSE-TEXT")}

    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sorted(files.items()):
            archive.writestr(f"{FOLDER}/{name}", content)
    return target


@functools.cache
def wheel() -> tuple[str, bytes]:
    """The file name and the content of pgdlib's wheel."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(next(WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])))
        return path.name, path.read_bytes()


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    return generating.assemble(
        [cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])]
    )
