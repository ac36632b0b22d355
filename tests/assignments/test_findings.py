"""A zero is a finding. In every other case the mark is blank, with its reason."""

import pytest

from booktools import UserError
from booktools.assignments import grading
from tests.assignments.classroom import ORTHANT, PGD, PIXEL, Course, cell

pytestmark = pytest.mark.heavy
EMPTY = dict.fromkeys(["answer_1", "answer_2", "answer_3", "marks_4"])
PHOTO = {"attachments": {"a (1).png": {"image/png": PIXEL}}}
#: What each student changes in a right notebook, their marks, and some words of the remarks.
CASES = {
    "right": ({}, "2 3 4 -", "Mark problem 4 by hand"),
    "empty": (EMPTY, "0 0 0 0", ""),
    "wrong": (
        {"answer_1": "answer_1 = [9] * len(answer_1)", "answer_3": "my_orthant = abs"}
        | {"answer_2": PGD.replace("x - step", "x + step")},
        "- 0 0 -",
        "Problem 1: A cell of it did not run here. NameError",
    ),
    "lacking": (
        {"answer_2": f"import absent\n{PGD}", "answer_3": "def my_orthant(y):\n    import absent"},
        "2 - - -",
        "No module named 'absent'",
    ),
    "looping": (
        {"answer_3": "def my_orthant(y):\n    while True:\n        y = +y"},
        "2 3 - -",
        "running",
    ),
    "exiting": ({"answer_1": "import os; os._exit(1)", "answer_2": "exit()"}, "- - 4 -", "skipped"),
    "renamed": ({"answer_3": ORTHANT.replace("my_", "")}, "2 3 - -", "no finished `my_orthant`"),
    "later": (
        {"answer_3": None, "marks_4": None, "add": [("marks-4", cell("code", ORTHANT))]},
        "2 3 4 -",
        "",
    ),
    "redone": ({"add": [("marks-4", cell("code", "answer_1 = [1]"))]}, "- 3 4 -", "one way"),
    "undone": ({"add": [("answer-1", cell("code", "answer_1 = [1]"))]}, "- 3 4 -", "one way"),
    "setup": (
        {"set_up": "from numpy import clip", "answer_3": ORTHANT.replace("np.", "")},
        "2 3 4 -",
        "",
    ),
    "raw": (
        {"marks_4": None, "add": [("marks-4", cell("raw", "A proof."))]},
        "2 3 4 -",
        "4 by hand",
    ),
    "above": ({"marks_4": None, "add": [("heading", cell("markdown", "4: so."))]}, "2 3 4 -", ""),
    "comment": (
        {"marks_4": None, "answer_3": f"{ORTHANT}\n# Problem 4: since f is convex."},
        "2 3 4 -",
        "",
    ),
    "older": ({"answer_3": "def my_orthant(y):\n    return np.gone(y)"}, "2 3 - -", "gone"),
    "photo": (
        {
            "marks_4": None,
            "add": [("marks-4", cell("markdown", "![](attachment:a (1).png)", **PHOTO))],
        },
        "2 3 4 -",
        "",
    ),
}
OTHERS = ["friend", "absent", "twice", "paper", "text", "other", "colab", "module", "damaged"]


def as_colab_saves(notebook):
    for i, theirs in enumerate(notebook["cells"]):
        del theirs["id"]
        theirs["metadata"] = {"id": f"Xy{i}", "colab": {}}
    notebook["cells"].insert(0, cell("code", ["%pip install nothing"]))
    return notebook | {"nbformat_minor": 0, "metadata": {"colab": {"provenance": []}}}


@pytest.fixture(scope="module")
def course(unprinted, tmp_path_factory):
    names = [*CASES, *OTHERS]
    people = "Name,ID\n" + "".join(f"{name},{1000 + i}\n" for i, name in enumerate(names))
    course = Course(tmp_path_factory.mktemp("class") / "Optim [2026]", people + "=1+1,007\n")
    other = Course(course.home / "other", people, course.file.read_text().replace("private", "new"))
    files = {f"{name}.ipynb": course.notebook(name, **case[0]) for name, case in CASES.items()}
    files |= {
        "friend/hw.ipynb": course.notebook("absent"),
        "twice/hw.ipynb": course.notebook("twice", answer_2=None),
        "twice/hw (1).ipynb": course.notebook("twice"),
        "paper.pdf": "%PDF",
        "text.ipynb.txt": course.notebook("text"),
        "other.ipynb": other.notebook("other"),
        "Untitled.ipynb": as_colab_saves(course.notebook("colab")),
        "module/hw.ipynb": course.notebook("module", answer_3="from mine import *", marks_4=None),
        "module/mine.py": f"import numpy as np\n{ORTHANT}",
        "module/proof.jpg": "",
        "damaged.ipynb": "{not a notebook",
        "=common.ipynb": course.notebook(),
        "notes.py": "",
    }
    course.grade(files)
    return course


@pytest.mark.parametrize(
    ("name", "marks", "words"),
    [
        *((name, *case[1:]) for name, case in CASES.items()),
        ("friend", "- - - -", "version of another student"),
        ("absent", "- - - -", "Nothing was handed in."),
        ("twice", "- - - -", "hw.ipynb and hw (1).ipynb differ"),
        ("twice", "- - - -", "Problem 2 would get 3."),
        ("paper", "- - - -", "paper.pdf"),
        ("text", "2 3 4 -", "text.ipynb.txt"),
        ("other", "- - - -", "its problem 1 is another"),
        ("colab", "2 3 4 -", ""),
        ("module", "2 3 4 -", "mine.py, proof.jpg"),
        ("damaged", "- - - -", "damaged"),
        ("'=common", "2 3 4 -", ""),
        ("notes", "- - - -", "notes.py"),
        ("'=1+1", "- - - -", "Nothing"),
    ],
)
def test_the_marks(course, name, marks, words):
    found = course.marks()[name]
    assert found[0] == marks and words in found[1], found


def test_the_table_keeps_its_columns(course):
    problems = [f"Problem no. {n}" for n in (1, 2, 3, 4)]
    assert course.rows()[0] == ["Handed in as", "Version of", "ID", *problems, "Total", "Remarks"]
    assert ["right", "right", "'1000", "2", "3", "4", "", "9"] in [r[:-1] for r in course.rows()]


def test_a_cell_that_never_ends_costs_only_its_problem(unprinted, tmp_path, monkeypatch):
    course = Course(tmp_path)
    monkeypatch.setenv("PGD_CELL_SECONDS", "12")
    endless = "while True:\n    try: input\n    except BaseException: pass"
    marks = course.grade({"anna.ipynb": course.notebook("anna", answer_2=endless)})
    assert marks["Anna Rossi"][0] == "2 - 4 -"


def test_a_file_that_is_nobodys_may_hold_an_empty_answer(unprinted, tmp_path):
    course = Course(tmp_path)
    files = {"anna.ipynb": course.notebook("anna", marks_4=None), "scan 1.pdf": "%PDF"}
    marks, remarks = course.grade(files)["Anna Rossi"]
    assert marks == "2 3 4 -" and "scan 1.pdf" in remarks
    (tmp_path / "in" / "scan 1.pdf").unlink()
    assert course.grade({})["Anna Rossi"][0] == "2 3 4 0"


def test_equal_notebooks_keep_their_own_marks_and_a_photo_changes_no_code(unprinted, tmp_path):
    course = Course(tmp_path, None)
    same = course.notebook(answer_3="my_orthant = abs")
    course.grade({"ann/hw.ipynb": same, "bob/hw.ipynb": same})
    for who, problem, mark in (("ann", 4, "5"), ("bob", 4, "1"), ("ann", 3, "2")):
        course.type_in(who, problem, mark)
        course.grade()
    marks = course.grade({"ann/proof.jpg": "a picture"})
    assert (marks["ann"][0], marks["bob"][0]) == ("2 3 2 -", "2 3 0 1")


def test_an_empty_folder_is_an_error(course, tmp_path):
    for folder, cause in ((tmp_path, "no notebooks"), (tmp_path / "missing", "no folder")):
        with pytest.raises(UserError, match=cause):
            grading.grade(course.file, folder)
