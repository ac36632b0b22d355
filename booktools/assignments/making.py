"""Make an assignment: an nbgrader course, and from it the notebooks, the sheets and the key."""

import copy
import json
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools import UserError, pdf
from booktools.assignments import plan as plans
from booktools.assignments import students as class_lists
from booktools.assignments.grading import Gradebook
from booktools.assignments.plan import Plan
from booktools.assignments.questions import Question, pose
from booktools.assignments.students import Student
from booktools.browser import with_browser
from booktools.html import maths
from booktools.myst import course
from booktools.myst.parser import PARSER
from booktools.notebooks import seal
from booktools.notebooks.markdown import as_text
from booktools.serve import serving

_SETUP = "import numpy as np\nfrom numpy.linalg import norm\n\nimport pgdlib as pgd"
_ADVICE = (
    "Write each answer in its own cell, in place of `raise NotImplementedError()`. You may add "
    "cells. Before you hand it in, restart the kernel and run all cells. Some checks are hidden."
)


def make(path: Path, class_list: Path | None = None) -> None:
    plan = plans.read(path)
    book = Gradebook(plan)
    # Once there are versions, a later run without the list keeps them.
    students = class_lists.read(class_list) if class_list else book.students()
    questions = [pose(item, plan, ["", *(s.id for s in students)]) for item in plan.items]
    book.release(_source(plan, questions), students)
    released, sheets = nbformat.read(book.released, 4), {}
    for student in [None, *students]:
        folder = plan.folder / (f"students/{student.id}" if student else "handout")
        folder.mkdir(parents=True, exist_ok=True)
        if seal.is_edited(target := folder / f"{plan.name}.ipynb"):
            print(f"Kept {target}, which has been edited.")
        else:
            seal.write(_personal(released, plan, questions, student), target)
        sheets[folder / "sheet.pdf"] = _sheet(plan, questions, student)
    keys = [_sheet(plan, questions, student, is_key=True) for student in [None, *students]]
    sheets[plan.folder / "key.pdf"] = "".join(keys)
    print(f"The notebooks are in {plan.folder}. Printing the sheets and the key.", flush=True)
    _print(sheets)
    print(f"Hand out {plan.folder / ('students' if students else 'handout')}. The rest is private.")


def _heading(plan: Plan, student: Student | None) -> str:
    lines = [course.load().heading, f"For {student.name}" if student else ""]
    return "\n\n".join([f"# {as_text(plan.title)}", *map(as_text, filter(None, lines))])


def _statement(item: plans.Item, question: Question, version: str) -> str:
    points = f"{item.points:g} point{'' if item.points == 1 else 's'}"
    text = question.text.get(version, question.text[""])
    return f"## Problem {item.number}: {question.title}\n\n*{points}.* {text}".replace(
        "* <", "*\n\n<"
    )


def _source(plan: Plan, questions: list[Question]) -> NotebookNode:
    """The notebook with solutions and hidden tests, in nbgrader's format."""

    def marked(cell: NotebookNode, name: str, solution: bool, points: float | None) -> NotebookNode:
        cell.id = name
        cell.metadata.nbgrader = {
            "grade_id": name, "schema_version": 3, "task": False,
            "solution": solution, "locked": not solution, "grade": points is not None,
        } | ({} if points is None else {"points": points})  # fmt: skip
        return cell

    given = dict.fromkeys(code for question in questions for code in question.given)
    cells = [
        new_markdown_cell(f"{_heading(plan, None)}\n\n{_ADVICE}", id="heading"),
        marked(
            new_code_cell("\n\n\n".join([f"# Set-up\n{_SETUP}", *given])), "set-up", False, None
        ),
    ]
    for item, question in zip(plan.items, questions, strict=True):
        n = item.number
        cells.append(new_markdown_cell(_statement(item, question, ""), id=f"problem-{n}"))
        if question.test:
            answer = new_code_cell(f"# Problem {n}: your answer\n{question.answer}")
            test = new_code_cell(f"# Problem {n}: its check\n{question.test}")
            cells += [
                marked(answer, f"answer-{n}", True, None),
                marked(test, f"marks-{n}", False, item.points),
            ]
        else:
            written = new_markdown_cell(
                f"### BEGIN SOLUTION\n{question.solution['']}\n### END SOLUTION"
            )
            cells.append(marked(written, f"marks-{n}", True, item.points))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _personal(
    released: NotebookNode, plan: Plan, questions: list[Question], student: Student | None
) -> NotebookNode:
    notebook = copy.deepcopy(released)
    if student:
        texts = {"heading": f"{_heading(plan, student)}\n\n{_ADVICE}"}
        for item, question in zip(plan.items, questions, strict=True):
            if student.id in question.text:
                texts[f"problem-{item.number}"] = _statement(item, question, student.id)
        for cell in notebook.cells:
            cell.source = texts.get(cell.id, cell.source)
        line = f"VERSION = {json.dumps(student.id)}  # Your numbers are your own. Keep this cell."
        notebook.cells.insert(1, new_code_cell(line, id="version"))
    seal.seal(notebook)
    return notebook


def _sheet(
    plan: Plan, questions: list[Question], student: Student | None, is_key: bool = False
) -> str:
    """A sheet as HTML. A student's key has only the problems whose numbers are their own."""
    version = student.id if student else ""
    parts = [_heading(plan, student), "**The teacher's key.**" * is_key]
    for item, question in zip(plan.items, questions, strict=True):
        if is_key and version not in question.text:
            continue
        parts.append(_statement(item, question, version))
        if is_key:
            parts.append(f"**Solution.**\n\n{question.solution[version]}")
        elif question.answer.startswith("def "):
            signature = question.answer.partition(":\n")[0].removeprefix("def ")
            parts.append(f"Write `{signature}` in the notebook.")
    body = PARSER.render("\n\n".join(parts)).replace("<details>", "<details open>")
    return f'<article class="sheet">{maths.typeset(body)}</article>'


def _print(sheets: dict[Path, str]) -> None:
    def print_all(browser: Any) -> None:
        with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address:
            maths.write_assets(Path(folder, "_static", "mathjax"))
            for target, body in sheets.items():
                page = pdf.open_sheet(browser, address, body)
                page.evaluate("document.fonts.ready.then(() => {})")
                target.write_bytes(page.pdf(**pdf.OPTIONS))
                page.close()

    try:
        with_browser(print_all)
    except UserError as error:
        raise UserError(f"The notebooks are ready, but not the PDF files. {error}") from None
