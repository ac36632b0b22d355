"""Tell a generated notebook from one that a person has edited, and never overwrite the latter."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

# What Jupyter, VS Code and Colab write by themselves, when a notebook is run, viewed or saved.
_AUTOMATIC = {
    "collapsed", "editable", "execution", "ExecuteTime", "executionInfo", "id", "jupyter",
    "jp-MarkdownHeadingCollapsed", "outputId", "colab", "scrolled", "trusted", "vscode",
    "kernelspec", "language_info", "pgdlib", "widgets",
}  # fmt: skip


def seal(notebook: NotebookNode) -> None:
    """Record in the notebook what its cells say now, and how they and the kernel are set.

    Version 1 of the seal has the checksum alone, and version 2 adds the settings.
    """
    notebook.metadata.pgdlib = {
        "version": 2,
        "checksum": _checksum(notebook),
        "settings": _digest(_settings(notebook)),
    }


def is_edited(path: Path) -> bool:
    """Whether the file holds anything but what it was generated with.

    Running, folding and saving are no edit, but a tag or another kernel is. A file that cannot
    be read counts as edited.
    """
    if not path.exists():
        return False
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), 4)
        sealed = notebook.metadata.pgdlib
        if sealed.checksum != _checksum(notebook):
            return True
        # Version 1 did not record the settings, so they are held against those of its release.
        wanted = sealed.get("settings") or _first_settings().get(sealed.checksum)
        if wanted is None:
            return _settings(notebook) != _settings(_as_first_generated(notebook))
        return bool(wanted != _digest(_settings(notebook)))
    except Exception:  # Whatever is wrong with it, it is somebody's work.
        return True


def write(notebook: NotebookNode, path: Path) -> None:
    """Write the whole file or none of it."""
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
    partial.replace(path)


def update_copies(originals: Path, copies: Path) -> list[Path]:
    """Update a student's working copies. Return the edited ones that have fallen behind."""
    copies.mkdir(exist_ok=True)
    behind = []
    for original in sorted(originals.glob("*.ipynb")):
        copy = copies / original.name
        if copy.exists() and _seal_of(copy) == _seal_of(original):
            continue
        if is_edited(copy):
            behind.append(copy)
        else:
            write(nbformat.reads(original.read_text("utf-8-sig"), 4), copy)
    return behind


def _seal_of(path: Path) -> str | None:
    try:
        return repr(sorted(json.loads(path.read_bytes())["metadata"]["pgdlib"].items()))
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


def _checksum(notebook: NotebookNode) -> str:
    return _digest([(cell.cell_type, cell.source) for cell in notebook.cells])


def _settings(notebook: NotebookNode) -> list[Any]:
    """The kernel's name, and all the metadata and attachments that a person sets."""

    def chosen(part: NotebookNode) -> dict[str, Any]:
        found = {key: value for key, value in part.metadata.items() if key not in _AUTOMATIC}
        found["attachments"] = part.get("attachments")
        found["locked"] = part.metadata.get("editable") is False
        # Opening JupyterLab's panel of properties writes an empty slide type and no tags.
        return {key: v for key, v in found.items() if v and v != {"slide_type": ""}}

    kernel = notebook.metadata.get("kernelspec", {}).get("name")
    return [kernel, chosen(notebook), *map(chosen, notebook.cells)]


def _first_settings() -> dict[str, str]:
    """Map the checksum of each notebook that was released with version 1 to its settings."""
    return dict(json.loads(Path(__file__).with_name("first_seals.json").read_bytes()))


def _as_first_generated(notebook: NotebookNode) -> NotebookNode:
    """The settings that version 1 can have given a notebook of a teacher's changed chapters."""
    cells = []
    for cell in notebook.cells:
        tags = [t for t in cell.metadata.get("tags", []) if re.match("solution$|nbval|raises", t)]
        cells.append({"metadata": {"tags": tags}})
    return nbformat.from_dict({"metadata": {"kernelspec": {"name": "python3"}}, "cells": cells})


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
