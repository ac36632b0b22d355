"""An assignment is made, released and graded with the real nbgrader, from made-up submissions."""

import csv
import json
import subprocess
import sys

import nbformat
import pytest
from pypdf import PdfReader

from booktools import ROOT, UserError, practice
from booktools.assignments import grading, making, plan, questions, students
from booktools.myst.chapters import read_chapters

FILE = """\
title: "Sheet 1: <b>projections</b> & $5"
seed: a private phrase
problems:
  - {exercise: ex-solid-simplex, points: 3}
  - {kind: project-simplex, points: 2}
  - {exercise: ex-pgd, points: "1,5"}
  - checker: own.py:orthant
    points: 4
    text: Project onto $x \\ge 0$. <script>alert(1)</script>
  - {exercise: ex-three-projections, points: 5}
"""
OWN = """\
import numpy as np
from pgdbook import exercises

orthant = exercises.Checker(
    "orthant", lambda y: np.maximum(y, 0), [{"y": [1, 0]}], hidden=[{"y": [-31415, 2]}]
)
"""
SOLID = "def my_solid_simplex(y, total):\n    return pgd.SolidSimplex(total).project(y)"
PGD = """\
def my_pgd(gradient, project, x, step, iterations):
    import warnings; warnings.warn("harmless")
    for _ in range(iterations):
        x = project(x - step * gradient(x))
    return x"""
ORTHANT = "def my_orthant(y):\n    return np.clip(y, 0, None)"
CLASS = "Name;ID\nZoë Å;007\n=1+1;2\nAbsent Student;3\n"


@pytest.fixture(scope="module")
def made(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("my course")
    for name, text in (("hw 1.yml", FILE), ("own.py", OWN), ("class.csv", CLASS)):
        (folder / name).write_text(text, "utf-8")
    making.make(folder / "hw 1.yml", folder / "class.csv")
    return folder


def filled(made, version="", **answers):
    """A handout with right answers, but for those given, as in a2="..."."""
    where = f"students/{version}" if version else "handout"
    notebook = json.loads((made / "hw 1" / where / "hw-1.ipynb").read_bytes())
    source = (made / "hw 1/nbgrader/source/hw-1/hw-1.ipynb").read_text("utf-8")
    test = next(c.source for c in nbformat.reads(source, 4).cells if c.id == "marks-2")
    table = eval(test.partition("np.array(")[2].partition("[globals()")[0])
    rounded = [float(f"{value:.3g}") for value in table[version]]
    code = {"a1": SOLID, "a2": f"answer_2 = {rounded}", "a3": PGD, "a4": ORTHANT} | answers
    for cell in notebook["cells"]:
        if cell["id"].startswith("answer-") and code[f"a{cell['id'][-1]}"] is not None:
            cell["source"] = f"{cell['source'][0]}{code['a' + cell['id'][-1]]}"
    return notebook


def as_colab_saves(notebook):
    for i, cell in enumerate(notebook["cells"]):
        del cell["id"]
        cell["metadata"] = {"id": f"Xy{i}", "colab": {"base_uri": "https://localhost:8080/"}}
    install = {"cell_type": "code", "source": ["%pip install nothing"], "metadata": {}}
    notebook["cells"].insert(0, install)
    return notebook | {"nbformat_minor": 0, "metadata": {"colab": {"provenance": []}}}


@pytest.fixture(scope="module")
def marks(made):
    zoe, formula = (student.id for student in students.read(made / "class.csv")[:2])
    other_kernel = filled(made)
    other_kernel["metadata"]["kernelspec"] = {"name": "conda-env-x-py", "display_name": "x"}
    written = filled(made, zoe)
    written["cells"][-1]["source"] = "My proof."
    handed_in = {
        "right": written,
        "wrong": filled(
            made, a1=SOLID.replace("Solid", ""), a2="answer_2 = [9, 9, 9, 9, 9]",
            a4="def my_orthant(y):\n    return y",
        ),
        "empty": filled(made, a1=None, a2=None, a3=None, a4=None),
        "looping": filled(made, a1="def my_solid_simplex(y, total):\n    while True: pass"),
        "hanging": filled(made, a1="while True:\n    try: input\n    except BaseException: pass"),
        "exiting": filled(made, a1="import os; os._exit(1)", a2="exit()"),
        "kernel": other_kernel,
        "local/hw-1": filled(made, a4="from mine import my_orthant"),
        "=colab": as_colab_saves(filled(made, formula)),
    }  # fmt: skip
    folder = made / "handed in"
    (folder / "local").mkdir(parents=True)
    for name, notebook in handed_in.items():
        (folder / f"{name}.ipynb").write_text(json.dumps(notebook), "utf-8")
    (folder / "local" / "mine.py").write_text(f"import numpy as np\n{ORTHANT}\n")
    (folder / "damaged.ipynb").write_text("{not a notebook")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PGD_CELL_SECONDS", "12")
        command = [sys.executable, "-m", "booktools", "grade", made / "hw 1.yml", folder]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "no sandbox" in done.stdout
    with (made / "hw 1" / "marks.csv").open(encoding="utf-8-sig") as file:
        return {row[0]: row[1:] for row in csv.reader(file)}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("right", "3 2 1.5 4  10.5"),
        ("wrong", "0 0 1.5 0 0 1.5"),
        ("empty", "0 0 0 0 0 0"),
        ("looping", "0 2 1.5 4 0 7.5"),
        ("hanging", "0 2 1.5 4 0 7.5"),
        ("exiting", "0 0 1.5 4 0 5.5"),
        ("kernel", "3 2 1.5 4 0 10.5"),
        ("local", "3 2 1.5 4 0 10.5"),
        ("'=colab", "3 2 1.5 4 0 10.5"),
        ("damaged", "     "),
    ],
)
def test_the_marks(marks, name, expected):
    assert " ".join(marks[name][2:8]) == expected, marks[name]


def test_names_stay_text_and_the_remarks_say_what_to_do(marks):
    assert marks["right"][:2] == ["Zoë Å", "'007"]
    assert marks["'=colab"][0] == "'=1+1"
    assert "problem 5 by hand" in marks["right"][-1]
    assert "damaged" in marks["damaged"][-1]
    assert "skipped" in marks["hanging"][-1]
    assert [marks[""][0], marks[""][-1]] == ["Absent Student", "Nothing was handed in."]


def test_students_get_no_answer_and_each_their_own_numbers(made):
    def words(path):
        return " ".join(page.extract_text() for page in PdfReader(path).pages)

    handouts = [*made.glob("hw 1/handout/*.ipynb"), *made.glob("hw 1/students/*/*.ipynb")]
    texts = [path.read_text("utf-8") for path in handouts]
    assert len(texts) == 4
    for secret in ("solved_", "31415", "maximum(y, 0), [", "private phrase", "right =", "<script"):
        assert not any(secret in text for text in texts), secret
    assert "def by_sorting" in texts[0]  # The exercise says that it may be called.
    notebooks = [nbformat.reads(text, 4) for text in texts]
    assert len({c.source for nb in notebooks for c in nb.cells if c.id == "problem-2"}) == 4
    sheet, key = words(made / "hw 1/handout/sheet.pdf"), words(made / "hw 1/key.pdf")
    assert "<b>projections</b> & $5" in sheet and "<script>" in sheet
    assert "Solution" in key and "Solution" not in sheet


def test_nbgraders_own_command_releases_the_source_and_an_edited_handout_is_kept(made):
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", "hw-1", "--force"]
    done = subprocess.run(command, cwd=made / "hw 1/nbgrader", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    handout = made / "hw 1/handout/hw-1.ipynb"
    before = handout.read_bytes()
    handout.write_text(edited := json.dumps(filled(made)), "utf-8")
    making.make(made / "hw 1.yml")
    assert handout.read_text("utf-8") == edited
    assert len(list(made.glob("hw 1/students/*"))) == 3
    handout.write_bytes(before)


def test_an_empty_folder_is_an_error(made, tmp_path):
    for folder, cause in ((tmp_path, "no notebooks"), (tmp_path / "missing", "no folder")):
        with pytest.raises(UserError, match=cause):
            grading.grade(made / "hw 1.yml", folder)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("ex-pgd", "ex-pdg", "problem 3: there is no exercise 'ex-pdg'. Did you mean 'ex-pgd'"),
        ("project-simplex", "project-simplx", "Did you mean 'project-simplex'"),
        ("points: 3", "point: 3", "no setting 'point'"),
        ("points: 3", "points: -3", "above 0"),
        ("seed: a private phrase", "", "needs a seed"),
        ("own.py", "mine.py", "no file 'mine.py'"),
        ("seed:", "version: 2\nseed:", "version 2"),
    ],
)
def test_a_mistake_in_the_file_is_named_before_anything_is_written(tmp_path, old, new, cause):
    (tmp_path / "hw.yml").write_text(FILE.replace(old, new), "utf-8")
    with pytest.raises(UserError, match=cause):
        making.make(tmp_path / "hw.yml")
    assert not (tmp_path / "hw").exists()


def test_every_exercise_and_every_kind_can_be_set(tmp_path):
    labels = [b.label for page in read_chapters() for b in page.blocks if b.kind == "exercise"]
    names = [("exercise", label) for label in labels] + [("kind", k) for k in practice.kinds()]
    items = [plan.Item(i, *name, 1) for i, name in enumerate(names, 1)]
    everything = plan.Plan(tmp_path / "all.yml", "All", "seed", items)
    posed = [questions.pose(item, everything, [""]) for item in items]
    assert "data-mjx-error" not in making._sheet(everything, posed, None, is_key=True)
    space = {}
    for cell in making._source(everything, posed).cells:
        if cell.cell_type == "code":
            exec(cell.source, space)  # Each model answer passes its own check.
    assert len([name for name in space if name.startswith("my_")]) >= 28


@pytest.mark.parametrize(
    "data",
    [
        "Name\nZoë Å\nLi Wei\n".encode("utf-8-sig"),
        "Zoë Å\r\nLi Wei".encode(),
        "Name\tYear\r\nZoë Å\t2\r\n\t\r\nLi Wei\t3\r\n".encode("utf-16"),
        "sep=;\r\nMy class;\r\n;\r\nNachname;Vorname\r\nÅ;Zoë\r\n Wei ;Li\r\n".encode("cp1252"),
        '"Last name","First name"\r"Å","Zoe\u0308"\r"Wei","Li"\r'.encode(),
    ],
)
def test_a_class_list_as_spreadsheets_save_it(tmp_path, data):
    (tmp_path / "class.csv").write_bytes(data)
    assert [s.name for s in students.read(tmp_path / "class.csv")] == ["Zoë Å", "Li Wei"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "no students"), (b"Wei,Li\n", "columns"), (b"A\nA\n", "twice"), (b"PK\x03\x04", "CSV")],
)
def test_a_class_list_that_could_be_misread_is_refused(tmp_path, data, cause):
    (tmp_path / "class.csv").write_bytes(data)
    with pytest.raises(UserError, match=cause):
        students.read(tmp_path / "class.csv")
