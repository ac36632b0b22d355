"""Run a student's notebook, and say what each of its checks found."""

import copy
import os
import re
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute, LimitOutput
from nbgrader.utils import determine_grade

from booktools.assignments.answers import Work
from booktools.assignments.course import Marked
from booktools.assignments.marks.ledger import ELSEWHERE

SKIPPED = "CellSkipped"
#: Errors that say a cell could not run here, and not that its answer is wrong.
_UNRUN = re.compile(
    rf"{SKIPPED}|(ModuleNotFound|Import|FileNotFound|OS|Memory|Name|Syntax|Indentation|Tab"
    r"|StdinNotImplemented|Usage)Error"
)
_HIDDEN = re.compile(r"(?s)\n? *### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS")


class _Ended(Exception):
    """The cell asked the kernel to exit."""


class ExecuteWithoutBadCells(Execute):
    """Run the notebook. If a cell never ends or kills the kernel, start again without that cell."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        self.interrupt_on_timeout = False
        self.error_on_timeout: dict[str, Any] = {}
        self.shutdown_kernel, self._bad = "immediate", set[int]()
        while True:
            try:
                return super().preprocess(copy.deepcopy(nb), resources)
            except (CellTimeoutError, DeadKernelError, _Ended):
                if self._index in self._bad:
                    raise
                self._bad.add(self._index)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        self._index = index
        first = cell.metadata.get("repeats")
        if first is not None and (first in self._bad or not _error(self.nb.cells[first])):
            cell.outputs = self.nb.cells[first].outputs
            return cell, resources
        if index not in self._bad:
            return super().preprocess_cell(cell, resources, index)
        reason = f"It ran for over {self.timeout} seconds, or it ended Python."
        cell.outputs = [new_output("error", ename=SKIPPED, evalue=reason, traceback=[reason])]
        return cell, resources

    def on_cell_executed(self, **details: Any) -> None:
        payload = details["execute_reply"]["content"].get("payload", [])
        if any(entry.get("source") == "ask_exit" for entry in payload):
            raise _Ended
        super().on_cell_executed(**details)


def seconds() -> int:
    """How long a cell may run."""
    return int(os.environ.get("PGD_CELL_SECONDS", "60"))


def run(work: Work, source: NotebookNode, version: str, folder: Path) -> None:
    """Fill in the notebook's outputs. It gets the source's checks, and keeps no hidden part.

    A check that fails is tried again at the end, since the answer may stand further down.
    """
    cells, checks = work.notebook.cells, {}
    tests = {c.metadata.nbgrader.grade_id: c.source for c in source.cells if _is_check(c)}
    trial = copy.deepcopy(work.notebook)
    for i, cell in enumerate(cells):
        if _is_check(cell):
            test = tests[cell.metadata.nbgrader.grade_id]
            trial.cells[i].source = f"VERSION = {version!r}\n{test}"
            checks[i] = len(trial.cells)
            trial.cells.append(copy.deepcopy(trial.cells[i]))
            trial.cells[-1].update(id=f"again-{i}", metadata={"repeats": i})
    runner = ExecuteWithoutBadCells(
        timeout=seconds(),
        extra_arguments=[
            "--HistoryManager.enabled=False",
            "--InteractiveShell.xmode=Minimal",
            "--log-level=CRITICAL",
        ],
        record_timing=False,
        store_widget_state=False,
    )
    done, _ = runner.preprocess(trial, {"metadata": {"path": str(folder)}})
    for i, cell in enumerate(cells):
        if cell.cell_type == "code":
            cell.outputs = done.cells[checks.get(i, i)].outputs
            # The teacher's form shows text and pictures, and no script.
            for output in cell.outputs:
                for kind in list(output.get("data", {})):
                    if kind not in ("text/plain", "image/png", "image/jpeg"):
                        del output.data[kind]
    LimitOutput().preprocess(work.notebook, {})


def _is_check(cell: NotebookNode) -> bool:
    settings = cell.metadata.get("nbgrader", {})
    return cell.cell_type == "code" and bool(settings.get("grade")) and not settings["solution"]


def _error(cell: NotebookNode) -> NotebookNode | None:
    return next((out for out in cell.get("outputs", []) if out.output_type == "error"), None)


def verdict(work: Work, marked: Marked, symbol: str, files: bool) -> tuple[float | None, str]:
    """Return the share of the points and the reason. A share of None leaves it to the teacher.

    A zero is a finding: the answer was found, and it was empty, or it ran and was wrong.
    """
    own = work.about(marked.number, symbol)
    slot = marked.name if marked.is_written else f"answer-{marked.number}"
    if own:
        unanswered: tuple[float | None, str] = None, ""
    elif files:
        unanswered = None, ELSEWHERE
    elif slot not in work.found:
        unanswered = None, "Its cell is not in the notebook."
    else:
        unanswered = 0, "No answer was given."
    if marked.is_written:
        return unanswered
    [check] = (
        c
        for c in work.notebook.cells
        if c.metadata.get("nbgrader", {}).get("grade_id") == marked.name
    )
    error = _error(check)
    if work.redefines(symbol, check, has_passed=error is None):
        return None, f"`{symbol}` is defined in more than one way."
    if error is None:
        check.outputs = [out for out in check.outputs if out.get("name") != "stderr"]
        score, points = determine_grade(check)
        return score / points if points else 1, ""
    is_missing = error.ename == "NameError" or "not attempted yet" in error.evalue
    if is_missing and not own:
        return unanswered
    for stop in filter(None, map(_error, own)):
        if _UNRUN.fullmatch(stop.ename) or (is_missing and stop.ename != "NotImplementedError"):
            return None, f"A cell of it did not run here. {_said(stop)}"
    if is_missing:
        return None, f"Something was written, but no finished `{symbol}` came of it."
    if error.ename == "CheckFailed":
        return 0, error.evalue
    if error.ename == "AssertionError" and not error.evalue.startswith("Give a list"):
        return 0, "It fails a test that your teacher added."
    return None, f"Its check could not tell. {_said(error)}"


def _said(error: NotebookNode) -> str:
    if error.ename == SKIPPED:
        return "It did not end, or it ended Python, and was skipped."
    if error.ename == "CheckUndecided":
        cause = re.search(r"(?s)Your function .*", error.evalue)
        return " ".join(cause[0].split()) if cause else "It gave no answer in a hidden case."
    return f"{error.ename}: {' '.join(error.evalue.split())[:200]}"


def without_hidden_tests(notebook: NotebookNode) -> None:
    """Take out of a notebook that nbgrader graded the hidden tests, which tracebacks quote too."""
    for cell in filter(_is_check, notebook.cells):
        cell.source = _HIDDEN.sub("", cell.source)
        if error := _error(cell):
            error.traceback = [f"{error.ename}: {error.evalue}"]
