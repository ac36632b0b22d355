"""Put a student's work into the frame of the released notebook, and find each answer in it."""

import copy
import hashlib
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools.assignments.questions import ADVICE, without_tags

Cell = dict[str, Any]
_MARKER = re.compile(r"# (?:Problem (\d+): (your answer|its check)|(Set-up))\s*$", re.M)
_INSTALL = re.compile(r"(?m)^(\s*)[%!]\s*(pip|conda|apt|uv)\b.*")
_DEFINED = re.compile(r"(?m)(?:^def |^class |^(?=\w+ *=))(\w+)")
_LOST = "a picture that is not in the file"
STATEMENT = re.compile(r"\s*## Problem (\d+):")


@dataclass
class Work:
    """A notebook in the frame. ``own`` has each cell of the student's own, with the number of the
    problem under which it stands. An answer's cell is theirs only if they have written in it."""

    notebook: NotebookNode
    own: list[tuple[str, NotebookNode]] = field(default_factory=list)
    found: set[str] = field(default_factory=set)

    def about(self, number: str, symbol: str) -> list[NotebookNode]:
        """The cells that could hold the answer: those under its problem, and those that name its
        symbol. A written answer has none, and could be in any text that was added."""
        mention = (
            rf"\b{symbol}\b" if symbol else rf"(?i)#.*(proof|\b(pro\w*|ex\w*|q\w*)\W*{number}\b)"
        )
        return [
            cell
            for place, cell in self.own
            if place == number or re.search(mention, cell.source) or (not symbol and _is_text(cell))
        ]

    def redefines(self, symbol: str, check: NotebookNode, has_passed: bool) -> bool:
        """Whether the student defines the symbol in two ways, and may have meant the other.

        The definition before a check that passes is the answer, unless another follows it.
        """
        cells = self.notebook.cells
        places = [
            i
            for i, cell in enumerate(cells)
            if cell.cell_type == "code"
            and symbol in _DEFINED.findall(cell.source)
            and any(cell is own for _, own in self.own)
        ]
        before = [i for i in places if i < cells.index(check)]
        rivals = before[-1:] + places[-1:] if has_passed else places
        return len({cells[i].source for i in rivals}) > 1

    def digest(self, number: str, symbol: str, files: str) -> list[str]:
        """What a mark by hand was given for: the answer's words, and its pictures and files.

        An answer in code also takes in the cells that define what it uses.
        """
        cells = self.about(number, symbol)
        for cell in cells if symbol else ():  # The list grows.
            used = set(re.findall(r"\w+", cell.source))
            cells += [
                c for _, c in self.own if c not in cells and used & set(_DEFINED.findall(c.source))
            ]
        text = "\n".join(cell.source for cell in cells)
        words = re.sub(rf"\]\(data:[^)]*\)|\] \({_LOST}\)", "]", text)
        return [hashlib.sha256(part.encode()).hexdigest()[:16] for part in (words, text + files)]


def _is_text(cell: NotebookNode) -> bool:
    """Whether the student added this cell, and it is text, or comments and nothing else."""
    is_code = cell.cell_type == "code" and re.search(
        r"(?m)^\s*[^\s#]", re.sub(r'(?s)""".*?"""', "", cell.source)
    )
    return not is_code and "nbgrader" not in cell.metadata


def name_of(cell: Cell) -> str:
    """Editors drop cells' metadata, so a cell is known by that, its first line or its id."""
    metadata = cell.get("metadata") or {}
    if name := (metadata.get("nbgrader") or {}).get("grade_id"):
        return str(name)
    if marker := _MARKER.match(cell["source"]):
        kind = "answer" if marker[2] == "your answer" else "marks"
        return "set-up" if marker[3] else f"{kind}-{marker[1]}"
    if statement := STATEMENT.match(cell["source"]):
        return f"problem-{statement[1]}"
    if ADVICE[:40] in cell["source"]:
        return "heading"
    return str(cell.get("id") or metadata.get("id"))


def frame(theirs: list[Cell], issued: NotebookNode) -> Work:
    """Keep all that the student wrote, in its order. Put back each issued cell that is missing."""
    left = {name_of(cell): copy.deepcopy(cell) for cell in issued.cells if cell.id != "version"}
    head = [left.pop(name) for name in ("heading", "set-up") if name in left]
    work, place = Work(new_notebook(cells=head, metadata=issued.metadata)), ""
    cells, known = work.notebook.cells, {line for cell in issued.cells for line in _lines(cell)}
    for cell in theirs:
        name, is_code = name_of(cell), cell["cell_type"] == "code"
        if name == "heading":  # Its title and its name may have been corrected since.
            added = cell["source"].partition(ADVICE)[2].splitlines()
            cell = cell | {
                "source": "\n".join(a for a in added if " ".join(a.split()) not in known)
            }
        is_own = not known.issuperset(_lines(cell))
        source = _code(cell["source"]) if is_code else _text(cell)
        if ours := left.pop(name, None):
            place = name.rpartition("-")[2]
        is_answer = ours and ours.metadata.get("nbgrader", {}).get("solution")
        if ours and is_answer and is_code == (ours.cell_type == "code"):
            work.found.add(name)
            ours.source = source
            work.own += [(place, ours)] * is_own
        elif is_own or not (ours or name in ("heading", "set-up", "version")):
            cells.append(new_code_cell(source) if is_code else new_markdown_cell(source))
            work.own += [(place, cells[-1])] * is_own
        cells += [ours] if ours else []
    cells += left.values()
    for cell in cells:  # A lost answer's cell must not undo an answer that is given elsewhere.
        if cell.metadata.get("nbgrader", {}).get("solution") and name_of(cell) not in work.found:
            cell.source = ""
    return work


def _lines(cell: Cell) -> list[str]:
    """A cell's lines, without what a teacher can change after handing out."""
    text = re.sub(
        r"(?m)^(VERSION = .*|    print\(exercises.check.*|\*\S+ points?\.\*)", "", cell["source"]
    )
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def _code(source: str) -> str:
    return _INSTALL.sub(r"\1pass  # The grader installs nothing.", source)


def _text(cell: Cell) -> str:
    """Markdown with its pasted pictures inside it, and with no HTML."""

    def picture(match: re.Match[str]) -> str:
        stored = cell.get("attachments") or {}
        name = match[1].strip("<> ")
        found = stored.get(name) or stored.get(name.replace("%20", " ")) or {}
        for kind, data in found.items():
            return f"](data:{kind};base64,{''.join(''.join(data).split())})"
        return f"] ({_LOST})"

    text = re.sub(r"""<img\b[^>]*?src=["']([^"']+)[^>]*>""", r"![picture](\1)", cell["source"])
    text = re.sub(r"\]\(<?attachment:((?:[^()\n]|\([^()]*\))+?)(?: \"[^\"]*\")?\)", picture, text)
    return without_tags(text)


def repaired(path: Path, released: NotebookNode) -> tuple[NotebookNode, int]:
    """Return a student's work in the released notebook's frame, and how many answers were found."""
    theirs = json.loads(path.read_bytes())["cells"]
    work = frame([cell | {"source": "".join(cell["source"])} for cell in theirs], released)
    return work.notebook, len(work.found)
