"""Generate notebooks/ from the chapters."""

import hashlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
import pybtex.database
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools import ROOT, settings
from booktools.myst import course, labels
from booktools.myst.blocks import Block
from booktools.myst.chapters import read_chapters
from booktools.notebooks import seal
from booktools.notebooks.kernels import run_all
from booktools.notebooks.markdown import ANCHOR, Converter, as_text

_GUARD = """\
# Check that pgdlib is installed. Its wheel holds pgdbook too.
import importlib.util

if importlib.util.find_spec("pgdbook") is None:
    raise ModuleNotFoundError(
        "This notebook needs this edition of pgdlib, which is not on PyPI.\\n"
        "In a clone of the book, start Jupyter with: python run.py lab\\n"
        "In the course pack, run: pip install -r requirements.txt\\n"
        "Anywhere else, run this in a cell, then restart the kernel:\\n"
        '%pip install "{source}"'
    )"""


def generate(root: Path = ROOT, edition: course.Course | None = None) -> dict[str, NotebookNode]:
    """Convert each chapter to a notebook that has not been run, keyed by its file name.

    The cells of worked solutions have the tag "solution".
    """
    edition = edition or course.load(root)
    pages = read_chapters(root, edition)
    targets = labels.collect(pages)
    works = pybtex.database.parse_file(root / "chapters" / "references.bib")
    url, branch = settings.repository(root)
    source = f"pgdlib[notebooks] @ git+{url}@{branch}" if url else "path/to/clone[notebooks]"
    notebooks = {}
    for page in pages:
        if not page.is_notebook:
            continue
        converter = Converter(page, targets, works)
        cells = list(_cells(list(filter(_is_for_notebooks, page.blocks)), converter))
        if edition.heading:
            cells[0].source = f"{as_text(edition.heading)}\n\n{cells[0].source}"
        if any(cell.cell_type == "code" for cell in cells):
            hidden = {"jupyter": {"source_hidden": True}}
            cells.insert(1, new_code_cell(_GUARD.format(source=source), metadata=hidden))
        if converter.cited:
            cells.append(new_markdown_cell(converter.references()))
        notebooks[f"{page.name}.ipynb"] = assemble(cells)
    _link_to_cells(notebooks)
    return notebooks


def assemble(cells: list[NotebookNode]) -> NotebookNode:
    """Make a notebook of ``cells``, each named after its first label, or else its text."""
    seen: list[str] = []
    for cell in cells:
        digest = hashlib.sha256(cell.source.encode()).hexdigest()[:10]
        anchor = ANCHOR.search(cell.source)
        cell.id = anchor[1] if anchor else f"{digest}-{seen.count(digest)}"
        seen.append(digest)
    notebook = new_notebook(cells=cells)
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    notebook.metadata.language_info = {"name": "python"}
    seal.seal(notebook)
    return notebook


def stale(root: Path = ROOT) -> list[str]:
    """Name the notebooks that are missing, left over, not run, or unlike their chapter."""
    fresh = generate(root)
    stored = {path.name: path for path in (root / "notebooks").glob("*.ipynb")}

    def is_current(name: str) -> bool:
        cells = nbformat.read(stored[name], 4).cells
        has_run = all(cell.execution_count for cell in cells if cell.cell_type == "code")
        return has_run and _content(cells) == _content(fresh[name].cells)

    both = fresh.keys() & stored.keys()
    return sorted(n for n in fresh.keys() | stored.keys() if n not in both or not is_current(n))


def regenerate(root: Path = ROOT, only: str = "") -> list[Path]:
    """Run and store the notebooks whose names start with ``only``.

    Return the files that were left alone because someone has edited them.
    """
    folder = root / "notebooks"
    folder.mkdir(exist_ok=True)
    fresh = generate(root)
    chosen = {name: notebook for name, notebook in fresh.items() if name.startswith(only)}
    if not chosen:
        raise FileNotFoundError(f"No notebook's name starts with {only!r}: {', '.join(fresh)}")
    kept = [folder / name for name in chosen if seal.is_edited(folder / name)]
    for path in folder.glob("*.ipynb"):
        if path.name not in fresh and not seal.is_edited(path):
            path.unlink()
    for name, seconds in run_all({n: nb for n, nb in chosen.items() if folder / n not in kept}):
        for cell in chosen[name].cells:
            _keep_text_outputs(cell)
        if seal.is_edited(folder / name):  # Saved while it was running here.
            kept.append(folder / name)
        else:
            seal.write(assemble(chosen[name].cells), folder / name)
            print(f"notebooks/{name} ({seconds:.0f} s)", flush=True)
    return kept


def _is_for_notebooks(block: Block) -> bool:
    """A `container` of the class "site-only" holds words that are true of the website alone."""
    return (block.kind, block.argument) != ("container", "site-only")


def _link_to_cells(notebooks: dict[str, NotebookNode]) -> None:
    """Point links between notebooks at cells: JupyterLab misses an anchor in a closed notebook."""
    cells = [cell for notebook in notebooks.values() for cell in notebook.cells]
    home = {label: cell.id for cell in cells for label in ANCHOR.findall(cell.source)}
    for cell in cells:
        cell.source = re.sub(
            r"(?<=\.ipynb#)[\w-]+(?=\))", lambda label: f"cell-id={home[label[0]]}", cell.source
        )
    for notebook in notebooks.values():
        seal.seal(notebook)


def _cells(
    blocks: list[Block], converter: Converter, parent: Block | None = None
) -> Iterator[NotebookNode]:
    """Yield the cells for a page's blocks, or for those of a gated exercise or solution."""
    in_solution = parent is not None and parent.kind == "solution"
    tags = ["solution"] if in_solution else []

    def markdown(text: str, *, continued: bool) -> NotebookNode:
        text = converter.wrap(parent, text, continued=continued) if parent else text
        return new_markdown_cell(text, metadata={"tags": tags} if tags else {})

    if parent and blocks[0].kind == "code-cell":
        yield markdown("See the code below.", continued=False)
    for position, run in enumerate(_runs(blocks)):
        first = run[0]
        if first.kind == "code-cell":
            yield _code_cell(first, tags)
            if first.figure:
                yield markdown(converter.caption(first), continued=True)
        elif first.kind in ("exercise", "solution"):
            yield from _cells(first.children, converter, first)
        else:
            yield markdown("\n\n".join(map(converter.block, run)), continued=position > 0)


def _runs(blocks: list[Block]) -> Iterator[list[Block]]:
    """Group the blocks that share a cell: prose up to the next heading or directive."""
    prose = ("text", "math")
    run = blocks[:1]
    for before, block in itertools.pairwise(blocks):
        if block.kind in (*prose, "dropdown") and before.kind in (*prose, "heading"):
            run.append(block)
        else:
            yield run
            run = [block]
    yield run


def _code_cell(block: Block, tags: list[str]) -> NotebookNode:
    own = block.options.get("tags", [])
    cell = new_code_cell(block.text)
    if kept := tags + [tag for tag in own if tag.startswith(("nbval", "raises"))]:
        cell.metadata.tags = kept
    if "solution" in tags:
        cell.metadata.jupyter = {"source_hidden": True, "outputs_hidden": True}
        cell.metadata.collapsed = True
    elif "hide-input" in own:
        cell.metadata.jupyter = {"source_hidden": True}
    return cell


def _keep_text_outputs(cell: NotebookNode) -> None:
    if "nbval-ignore-output" in cell.metadata.get("tags", []):
        cell.outputs = []
    for output in cell.get("outputs", []):
        if "data" in output:
            output.data = {"text/plain": output.data.get("text/plain", "")}
            output.metadata = {}


def _content(cells: list[NotebookNode]) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in cells]
