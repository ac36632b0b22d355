"""An assignment's nbgrader course: release it, grade what is handed in, and export the marks."""

import json
import logging
import os
import re
import shutil
import warnings
from dataclasses import astuple
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from booktools import UserError
from booktools.assignments import plan as plans
from booktools.assignments import submissions
from booktools.assignments.students import Student, write_table
from booktools.notebooks import seal
from pgdlib._checks.extras import require

WARNING = (
    "Grading runs the students' code, with no sandbox. A notebook can do whatever this account "
    "can, and can forge its marks. Use a container, or an account that holds nothing else."
)


class Gradebook:
    """The folder nbgrader/ of an assignment, in which nbgrader's own commands work too."""

    def __init__(self, plan: plans.Plan) -> None:
        self.name, self.root = plan.name, plan.folder / "nbgrader"
        self.source, self.released = (
            self.root / step / self.name / f"{self.name}.ipynb" for step in ("source", "release")
        )
        self._class_list = self.root / "students.json"

    def students(self) -> list[Student]:
        """Those who have a version of their own."""
        if not self._class_list.is_file():
            return []
        return [Student(*entry) for entry in json.loads(self._class_list.read_bytes())["students"]]

    def api(self) -> Any:
        apps = require("nbgrader.apps", "grading")
        from nbgrader.converters import Autograde
        from nbgrader.preprocessors import Execute
        from traitlets.config import Config

        from booktools.assignments.execution import ExecuteWithoutBadCells

        steps = Autograde.autograde_preprocessors.default()
        config = Config()
        config.CourseDirectory.root, config.CourseDirectory.course_id = str(self.root), "course"
        config.Autograde.autograde_preprocessors = [
            ExecuteWithoutBadCells if step is Execute else step for step in steps
        ]
        config.Execute.timeout = int(os.environ.get("PGD_CELL_SECONDS", "60"))
        config.NbGraderAPI.log_level = logging.ERROR
        return apps.NbGraderAPI(config=config)

    def release(self, source: NotebookNode, students: list[Student]) -> None:
        """Keep this source, unless the teacher has edited the last one, and make its release."""
        seal.seal(source)
        if seal.is_edited(self.source):
            print(f"Kept your edited {self.source}. The sheets do not show those edits.")
        elif (self.root / "submitted").exists() and _outline(source) != _outline(
            nbformat.read(self.source, 4)
        ):
            raise UserError(
                f"{self.root} holds marks for other problems. Give the changed file another name."
            )
        else:
            self.source.parent.mkdir(parents=True, exist_ok=True)
            seal.write(source, self.source)
        (self.root / "nbgrader_config.py").write_text(
            'c = get_config()\nc.CourseDirectory.course_id = "course"\n', "utf-8"
        )
        listed = {"version": 1, "students": [astuple(student) for student in students]}
        self._class_list.write_text(json.dumps(listed), "utf-8")
        if not (outcome := self.api().generate_assignment(self.name))["success"]:
            raise UserError(f"nbgrader could not release {self.source}:\n{outcome['error']}")


def _outline(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in notebook.cells if cell.id.startswith("problem-")]


def grade(path: Path, folder: Path) -> None:
    """Grade each submission in ``folder``, and write marks.csv into the assignment's folder."""
    plan = plans.read(path)
    book = Gradebook(plan)
    if not book.released.is_file():
        raise UserError(f"Make the assignment first: python run.py assignment {path}")
    handed_in = submissions.find(folder)
    print(WARNING, flush=True)
    warnings.filterwarnings("ignore", module="nbgrader.api")  # They are about its own database.
    api, released = book.api(), nbformat.read(book.released, 4)
    marked = [cell.id for cell in released.cells if cell.metadata.get("nbgrader", {}).get("grade")]
    owners, rows = {student.id: student for student in book.students()}, []
    for submission in handed_in:
        marks: dict[str, Any] = {}
        remarks: list[str] = []
        version = ""
        try:
            version = _submit(book, submission, released)
            marks, remarks = _autograde(api, book, Student(submission.name).id)
        except Exception as error:  # Whatever is wrong with it must cost the others nothing.
            remarks = [f"Not graded: {error}"]
        if owners and version not in owners and marks:
            remarks.append("It names no student's version, so the common numbers were used.")
        owner = owners.get(version, Student(""))
        scores = [marks.get(name, "") for name in marked]
        total = sum(score for score in scores if score != "") if marks else ""
        rows.append([submission.name, owner.name, owner.number, *scores, total, " ".join(remarks)])
        print(f"{submission.name}: {total} {rows[-1][-1]}", flush=True)
    claimed = [tuple(row[1:3]) for row in rows]
    for row in rows:
        if row[1] and claimed.count(tuple(row[1:3])) > 1:
            row[-1] = f"Another notebook has this student's version too. {row[-1]}".strip()
    missing = [owner for owner in owners.values() if astuple(owner) not in claimed]
    rows += [
        ["", *astuple(s), *[""] * (len(marked) + 1), "Nothing was handed in."] for s in missing
    ]
    names = [name.replace("marks-", "Problem no. ") for name in marked]
    target = plan.folder / "marks.csv"
    if target.exists():  # The teacher may have typed marks into it.
        earlier = (target.with_name(f"marks-earlier-{n}.csv") for n in range(1, 10_000))
        target.rename(next(name for name in earlier if not name.exists()))
    write_table(target, [["Handed in as", "Version of", "ID", *names, "Total", "Remarks"], *rows])
    print(f"The marks are in {target}")


def _submit(book: Gradebook, submission: submissions.Submission, released: NotebookNode) -> str:
    """Copy a submission into nbgrader's folders, and return the version that it names."""
    own = [path for path in submission.notebooks if path.stem == book.name] or submission.notebooks
    if len(own) != 1:
        raise UserError(f"the folder holds {len(own)} notebooks, and should hold one.")
    try:
        notebook, answers = submissions.repaired(own[0], released)
    except (ValueError, LookupError, TypeError):
        raise UserError("the file is damaged, or is not a notebook.") from None
    if not answers:
        raise UserError("none of its cells is one of this assignment's.")
    target = book.root / "submitted" / Student(submission.name).id / book.name
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    for path in submission.beside:
        (shutil.copytree if path.is_dir() else shutil.copyfile)(path, target / path.name)
    seal.write(notebook, target / book.released.name)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return next(iter(re.findall(r'(?m)^VERSION = "([\w-]+)"', code)), "")


def _autograde(api: Any, book: Gradebook, student: str) -> tuple[dict[str, Any], list[str]]:
    """Return the marks by cell, with "" for those that wait for the teacher, and some remarks."""
    from booktools.assignments.execution import SKIPPED

    if not (outcome := api.autograde(book.name, student))["success"]:
        log = book.root / "submitted" / student / "nbgrader.log"
        log.write_text(f"{outcome['log']}\n{outcome['error']}", "utf-8")
        raise UserError(f"nbgrader failed. See {log}")
    with api.gradebook as gradebook:
        grades = gradebook.find_submission_notebook(book.name, book.name, student).grades
        marks = {
            g.name: "" if g.auto_score is None and g.manual_score is None else g.score
            for g in grades
        }
    waiting = sorted(name.removeprefix("marks-") for name, score in marks.items() if score == "")
    remarks = [f"Mark problem {', '.join(waiting)} by hand."] if waiting else []
    graded = book.root / "autograded" / student / book.name / book.released.name
    if SKIPPED in graded.read_text("utf-8"):
        remarks.append("A cell that did not end, or that ended Python, was skipped.")
    return marks, remarks
