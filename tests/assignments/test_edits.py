"""Marks survive whatever a teacher does after handing out."""

import random
import re
import zipfile
from pathlib import Path

import pytest

from booktools import UserError
from booktools.assignments import grading
from booktools.assignments.marks import returning
from tests.assignments.classroom import ORTHANT, PEOPLE, Course, cell

pytestmark = pytest.mark.heavy
NAMES = ["Anna Rossi", "Ben Okafor", "Zoë Å"]


def test_a_hand_mark_holds_for_its_answer_alone(course):
    course.grade({"anna.ipynb": course.notebook("anna")})
    stale = course.rows()
    typed = course.rows()
    course.type_in("Anna Rossi", 4, "4,5", typed)
    course.type_in("Ben Okafor", 4, "1", typed)
    assert course.grade()["Anna Rossi"] == ("2 3 4 4.5", "")
    assert course.marks()["Ben Okafor"][0] == "- - - 1"  # He handed it in on paper.
    course.edit("points: 3", "points: 6")
    changed = course.notebook("anna", answer_3=f"{ORTHANT}  # Tidier.")
    assert course.grade({"anna.ipynb": changed})["Anna Rossi"][0] == "2 6 4 4.5"
    course.type_in("Anna Rossi", 4, "5", stale)  # The first table was still open.
    assert course.grade()["Anna Rossi"][0] == "2 6 4 5"
    marks = course.grade({"anna.ipynb": course.notebook("anna", marks_4="A new proof.")})
    assert marks["Anna Rossi"][0] == "2 6 4 -"
    assert "Problem 4 had 5, but its answer has changed" in marks["Anna Rossi"][1]
    marks = course.grade({"Zoe A/hw.ipynb": course.notebook("zoe")}, "late")
    assert [marks[name][0] for name in ("Anna Rossi", "Zoë Å")] == ["2 6 4 -"] * 2
    for problem, typed, cause in ((4, "50", "no number from 0 to 5"), (5, "3", "total is a sum")):
        course.type_in("Anna Rossi", problem, typed, [row.copy() for row in stale])
        with pytest.raises(UserError, match=cause):
            course.grade()


def test_a_hand_mark_goes_when_a_function_that_the_answer_calls_changes(course):
    def notebook(body):
        helper = ("set-up", cell("code", f"def positive(y):\n    return {body}"))
        return course.notebook("anna", [helper], answer_3="my_orthant = lambda y: positive(y)")

    course.grade({"anna.ipynb": notebook("y")})
    course.type_in("Anna Rossi", 3, "1")
    assert course.grade({"anna.ipynb": notebook("y.clip(0)")})["Anna Rossi"][0] == "2 3 4 -"
    marks, remarks = course.grade({"Anna Rossi/scan.pdf": ""}, "late")["Anna Rossi"]
    assert marks == "2 3 4 -" and "later: scan.pdf" in remarks


def test_a_mended_hidden_case_or_tolerance_counts(course):
    near = "def my_pgd(g, P, x, step, K):\n    for _ in range(K): x = P(x - step * g(x))\n    return x + 1e-5"  # noqa: E501
    files = {"anna.ipynb": course.notebook("anna", answer_2=near, answer_3="my_orthant = abs")}
    assert course.grade(files)["Anna Rossi"][0] == "2 0 0 -"
    course.edit("ex-pgd,", "ex-pgd, tolerance: 0.005,")
    course.edit("-31415", "31415", "own.py")
    assert course.grade()["Anna Rossi"][0] == "2 3 4 -"


def test_a_table_that_is_open_is_told_before_any_grading(course, monkeypatch):
    course.grade({"anna.ipynb": course.notebook("anna")})
    opened = Path.open

    def locked(path, mode="r", *more, **named):
        if path.name == "marks.csv" and mode != "rb":
            raise PermissionError
        return opened(path, mode, *more, **named)

    folder = course.hand_in({"ben.ipynb": course.notebook("ben")})
    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(UserError, match="open in another program"):
        grading.grade(course.file, folder)
    assert not list(course.folder.glob("nbgrader/autograded/ben*"))


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_after_any_edits_a_right_notebook_has_full_marks_or_a_blank_with_a_reason(course, seed):
    rng, people, points = random.Random(seed), PEOPLE.splitlines()[1:], [2, 3, 4, 5]
    held = {"101": course.notebook("anna"), "102": course.notebook("ben")}
    proofs, by_hand, handed_in = {}, {}, set()

    def correct_a_name():
        i = rng.randrange(len(people))
        people[i] = f"{rng.choice(['Ana', 'Anna', 'Ben'])} {rng.choice('KLM')}ee,{people[i][-3:]}"
        course.make("\n".join(["Name,ID", *rng.sample(people, len(people))]))

    def add_a_student():
        number = str(101 + len(people))
        people.append(f"Late{number} Comer,{number}")
        course.make(f"Name,ID\n{people[-1]}")
        held[number] = course.notebook(f"late{number}")

    def change_points():
        n = rng.randrange(3)
        lines = course.file.read_text().splitlines()
        lines[3 + n] = lines[3 + n].replace(f"points: {points[n]}", f"points: {points[n] + 1}")
        course.file.write_text("\n".join(lines))
        points[n] += 1

    def change_and_change_back():
        old, new = rng.choice(
            [("seed: ", "seed: x"), ("ex-pgd", "ex-box"), ("title: ", "title: x")]
        )
        course.edit(old, new)
        for command in (course.make, course.grade):
            try:
                command()
            except UserError as error:
                assert "no longer says what was issued" in str(error)
        course.edit(new, old)

    def hand_in():
        number = rng.choice(list(held))
        held[number]["cells"][-1]["source"] = proofs[number] = rng.choice(["Thus.", "Hence."])
        course.grade({f"{number}/hw.ipynb": held[number]}, f"batch-{rng.random()}")
        handed_in.add(number)

    def type_a_mark():
        number = rng.choice(sorted(handed_in))
        by_hand[number, proofs[number]] = str(rng.randrange(6))
        course.type_in(f"'{number}", 4, by_hand[number, proofs[number]])

    steps = [correct_a_name, add_a_student, change_points, change_and_change_back, hand_in]
    hand_in()
    for step in rng.sample([*steps, type_a_mark] * 2, 12):
        step()
        course.grade()
        rows = {row[2].lstrip("'"): row for row in course.rows()[1:]}
        assert len(rows) == len(people) == len(course.rows()) - 1
        for number in handed_in:
            proof = by_hand.get((number, proofs[number]), "")
            assert rows[number][3:7] == [*map(str, points[:3]), proof], (step, rows[number])
            assert proof or "Mark problem 4 by hand" in rows[number][-1]


@pytest.mark.parametrize("first", ["grade", "make"])
def test_a_folder_of_the_release_opens_with_its_versions_and_marks(unprinted, tmp_path, first):
    """The release made it for Dara, and then for three others, which dropped her from its list.
    Anna's proof was marked in the form, and Ben's in the table."""
    course = Course(tmp_path, file=None)
    with zipfile.ZipFile(Path(__file__).with_name("made-by-2de778f.zip")) as archive:
        archive.extractall(tmp_path)
    if first == "make":
        course.make("Name,ID\nAnna Rossini,101\nEve Late,105\n")
    for marks in (course.grade(), course.grade({})):
        assert marks["Anna Rossini" if first == "make" else "Anna Rossi"][0] == "2 4 4.5"
        assert marks["Ben Okafor"][0] == "0 0 2"
    late = {f"{name}.ipynb": course.notebook(name, answer_2=ORTHANT) for name in ("chen", "dara")}
    marks = course.grade(late, "late")
    assert marks["Chen Wei"][0] == marks["Dara Dropped"][0] == "2 4 0"
    assert not [
        p for p in course.folder.glob("*/autograded/*/*/*") if "31415" in p.read_text("utf-8")
    ]


def test_files_from_other_folders_stay(course):
    def notebook(start, **more):
        return course.notebook(start, marks_4=None, **more)

    first = {"anna/hw.ipynb": notebook("anna", answer_3=None), "anna/4.jpg": "a proof"}
    course.grade(first | {"ben/hw.ipynb": notebook("ben"), "zoe/hw.ipynb": notebook("zoe")})
    course.type_in("Anna Rossi", 4, "4")
    late = {"anna/hw.ipynb": notebook("anna"), "Ben Okafor/4.jpg": "a proof"}
    for files in (late, {}):
        marks = [mark for mark, _ in map(course.grade(files, "late").get, NAMES)]
        assert marks == ["2 3 4 4", "2 3 4 -", "2 3 4 0"]
    assert course.grade({})["Ben Okafor"][0] == "2 3 4 -"
    marks, remarks = course.grade({"scan.jpg": ""}, "by post")["Zoë Å"]
    assert marks == "2 3 4 -" and "scan.jpg" in remarks


def test_a_module_that_comes_later_withholds_the_marks_until_it_is_run(course):
    notebook = course.notebook("anna", answer_3="from mine import my_orthant")
    right = f"import numpy as np\n{ORTHANT}"
    course.grade({"anna/hw.ipynb": notebook, "anna/mine.py": "my_orthant = abs"})
    for files, folder in (({"Anna Rossi/mine.py": right}, "late"), ({}, "in")):
        marks, remarks = course.grade(files, folder)["Anna Rossi"]
        assert marks == "- - - -" and "mine.py came later" in remarks
    assert course.grade({"anna/mine.py": right})["Anna Rossi"][0] == "2 3 4 -"


def test_an_id_with_a_classmates_name_moves_no_work_and_no_total(course, capsys):
    course.grade({"anna.ipynb": course.notebook("anna", marks_4=None)})
    swapped = "Name,ID,Grade\nAnna Rossi,102,\nBen Okafor,101,\n"
    (export := course.home / "export.csv").write_text(swapped)
    returning.give_back(course.file, export)
    assert (course.folder / "export-filled.csv").read_text() == swapped
    assert "names Ben Okafor" in capsys.readouterr().out
    with pytest.raises(UserError, match="has the ID of Ben Okafor"):
        course.make(swapped)
    table = (course.folder / "versions.csv").read_text("utf-8-sig")
    course.make(re.sub("10([12]),", lambda m: f"10{3 - int(m[1])},", table))
    returning.give_back(course.file, export)
    assert (course.folder / "export-filled.csv").read_text() == swapped.replace("102,", "102,9")
