"""What the course pack holds, and what it must not."""

import functools
import re
import subprocess
import sys
import zipfile

import nbformat
import pytest

from booktools import ROOT, __main__, notebooks, tasks
from booktools.myst.chapters import read_chapters
from booktools.notebooks import pack, seal
from tests.site.small_book import small_book


def unpack(path):
    with zipfile.ZipFile(path) as archive:
        archive.extractall(path.with_suffix(""))
    return path.with_suffix("") / pack.FOLDER


def text_of(folder):
    return {
        path.name: "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        for path in folder.glob("*.ipynb")
    }


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The folder in which the two pack commands have run, with the site in html/."""
    folder = tmp_path_factory.mktemp("build")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tasks, "SITE", folder / "html")
        patch.setattr(notebooks, "generate", functools.cache(notebooks.generate))  # To save time.
        for options in ([], ["--solutions"]):
            patch.setattr(sys, "argv", ["run.py", "pack", *options])
            __main__.main()
    return folder


@pytest.fixture(scope="module")
def students(built):
    return unpack(built / "html" / "downloads" / "course-pack.zip")


def test_only_the_teachers_copy_has_solutions_and_it_is_not_published(built, students):
    assert [path.name for path in (built / "html").rglob("*.zip")] == ["course-pack.zip"]
    without = "\n".join(text_of(students).values())
    teachers = "\n".join(text_of(unpack(built / "course-pack-with-solutions.zip")).values())
    blocks = [block for page in read_chapters() for block in page.walk()]
    exercises = [block.label for block in blocks if block.kind == "exercise"]
    assert len(exercises) >= 50
    assert all(f'<a id="{label}">' in without for label in exercises)
    assert len(set(re.findall(r"Solution to Exercise [\d.]+", teachers))) == len(exercises)
    for sign in ("Solution to Exercise", "def solved_"):
        assert sign in teachers
        assert sign not in without


def test_no_link_leads_into_a_dropped_solution(students):
    texts = text_of(students)
    for name, text in texts.items():
        for file, label in re.findall(r"\]\(([\w.-]*)#([\w-]+)\)", text):
            assert f'<a id="{label}">' in texts[file or name]


def test_the_requirements_name_a_wheel_that_holds_the_whole_library(students):
    wheel = re.search(r"^\./(.*)\[lab\]$", (students / "requirements.txt").read_text(), re.M)[1]
    with zipfile.ZipFile(students / wheel) as archive:
        shipped = set(archive.namelist())
    sources = [p for p in ROOT.glob("pgd*/**/*") if p.suffix in (".py", ".js", ".css")]
    assert {path.relative_to(ROOT).as_posix() for path in sources} <= shipped
    assert "numpy==" in (students / "constraints.txt").read_text()
    assert all((students / name).is_file() for name in ("README.md", "LICENSE", "LICENSE-TEXT"))


def test_an_edited_notebook_is_neither_shipped_nor_touched(tmp_path):
    root = small_book(tmp_path / "book")
    notebook = notebooks.generate(root)["01-one.ipynb"]
    notebook.cells[-1].source = "my private answer"
    edited = root / "notebooks" / "01-one.ipynb"
    edited.parent.mkdir()
    seal.write(notebook, edited)
    shipped = text_of(unpack(pack.build(tmp_path / "pack.zip", root=root)))["01-one.ipynb"]
    assert "print(6 * 7)" in shipped
    assert "my private answer" not in shipped
    assert "my private answer" in edited.read_text("utf-8")


def test_a_notebook_without_pgdlib_says_how_to_get_it(students):
    first_cells = {
        next(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
        for path in students.glob("*.ipynb")
    }
    (guard,) = first_cells
    no_packages = [sys.executable, "-I", "-S", "-c", guard]
    message = subprocess.run(no_packages, capture_output=True, text=True).stderr
    message = message[message.index("\nModuleNotFoundError: ") :]
    assert "needs this edition of pgdlib" in message
    assert "pip install -r requirements.txt" in message
    assert subprocess.run([sys.executable, "-c", guard]).returncode == 0


def test_the_pack_promises_nothing_that_it_lacks(students):
    cells = nbformat.read(students / "index.ipynb", 4).cells
    start = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "run.py" not in start
    assert not re.search(r"solution is hidden|full solution|folded", start)
