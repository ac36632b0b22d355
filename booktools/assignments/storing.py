"""Keep a copy of each student's files. None is lost when more come from another folder or zip."""

import json
import re
import shutil
from pathlib import Path

from booktools.assignments import submissions
from booktools.assignments.marks.ledger import Entry
from booktools.assignments.submissions import Submission
from booktools.notebooks import seal

_LATER = "later/"


def written(path: Path) -> str:
    return json.dumps([[c["source"], c.get("attachments")] for c in submissions.cells(path) or []])


def keep(
    submission: Submission, chosen: Path | None, lent: dict[Path, str], target: Path
) -> list[str]:
    """Copy the notebook to ``target``, and the other files beside it. Return those files' names."""
    folder = target.parent
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    home = submission.names[chosen].rpartition("/")[0] + "/" if chosen else "/"
    files = {
        path: name.removeprefix(home) + ".txt" * name.endswith(".ipynb")
        for path, name in submission.names.items()
        if path not in submission.notebooks or _is_work(path, chosen)
    }
    # Canvas adds -1 to the name of a file that it has seen before.
    copies = [(path, re.sub(r"-\d+(?=\.py$)", "", name)) for path, name in sorted(files.items())]
    for path, name in [*lent.items(), *copies, *files.items()]:
        if not path.is_symlink():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, folder / name)
    if chosen:
        shutil.copyfile(chosen, target)
    return sorted(files.values())


def _is_work(path: Path, chosen: Path | None) -> bool:
    """Whether another notebook could hold an answer that the chosen one lacks."""
    is_copy = chosen is not None and written(path) == written(chosen)
    return not is_copy and seal.is_edited(path)


def add(entry: Entry, submission: Submission, folder: Path) -> None:
    """Files that come later, with no notebook, join the one that was graded."""
    files = {
        _LATER + name + ".txt" * name.endswith(".ipynb"): path.read_bytes()
        for path, name in submission.names.items()
        if not path.is_symlink()
    }
    _write(entry, files, folder)
    note = f"Handed in later: {', '.join(submission.names.values())}."
    entry.notes += [note] * (note not in entry.notes)


def from_elsewhere(old: Entry, origin: str, folder: Path) -> dict[str, bytes]:
    """The files of a row that did not come from ``origin``."""
    names = old.carried if old.origin == origin else old.files
    return {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}


def carry(entry: Entry, files: dict[str, bytes], folder: Path) -> None:
    """Put back a student's other files, unless new ones have their names."""
    _write(entry, {name: data for name, data in files.items() if name not in entry.files}, folder)
    entry.notes += [f"Kept from before: {', '.join(entry.carried)}."] * bool(entry.carried)


def _write(entry: Entry, files: dict[str, bytes], folder: Path) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    entry.files, entry.carried = sorted({*entry.files, *files}), sorted({*entry.carried, *files})
    for name, data in files.items():
        if name.startswith(_LATER) and name.endswith(".py"):
            _doubt_unless_run(entry, data, folder / Path(name).name)


def _doubt_unless_run(entry: Entry, module: bytes, used: Path) -> None:
    """Withhold the marks if the notebook does not import this module, but ``used`` or none."""
    if not (used.is_file() and used.read_bytes() == module):
        doubt = (
            f"{used.name} came later, and was not run. "
            "If it counts, put it beside the notebook, and grade that folder again."
        )
        entry.doubt = f"{entry.doubt.replace(doubt, '')} {doubt}".strip()
