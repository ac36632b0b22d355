"""Stale notebooks are noticed, and edited ones are never overwritten."""

from pathlib import Path

import nbformat
import pytest

from booktools import notebooks
from booktools.myst.blocks import SourceError
from booktools.notebooks import seal
from tests.site.small_book import CHAPTER, small_book

NAME = "01-one.ipynb"


def add_note(path):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("My own note, with é and ∇."))
    nbformat.write(notebook, path)


def store(book, chapter):
    small_book(book, chapter)
    (book / "notebooks").mkdir(exist_ok=True)
    seal.write(notebooks.generate(book)[NAME], book / "notebooks" / NAME)


@pytest.mark.heavy
def test_staleness_follows_the_content_and_not_the_line_ends(tmp_path):
    book = small_book(tmp_path)
    assert notebooks.stale(book) == [NAME]
    store(book, CHAPTER)
    assert notebooks.stale(book) == [NAME], "a notebook that was never run gives nbval nothing"
    assert notebooks.regenerate(book) == []
    assert nbformat.read(book / "notebooks" / NAME, 4).cells[-1].outputs[0].text == "42\n"
    for path in (book / "notebooks" / NAME, book / "chapters" / "01-one.md"):
        path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode())
        assert notebooks.stale(book) == []
    assert not seal.is_edited(book / "notebooks" / NAME)
    small_book(book, CHAPTER.replace("It holds.", "It always holds."))
    assert notebooks.stale(book) == [NAME]


@pytest.mark.parametrize("change", [add_note, lambda path: path.write_bytes(b"\xff{ damaged")])
@pytest.mark.heavy
def test_regenerating_leaves_an_edited_notebook_alone(tmp_path, change):
    store(tmp_path, CHAPTER)
    path, own = tmp_path / "notebooks" / NAME, tmp_path / "notebooks" / "mine.ipynb"
    change(path)
    nbformat.write(nbformat.v4.new_notebook(), own)
    before = path.read_bytes()
    assert notebooks.regenerate(tmp_path) == [path]
    assert path.read_bytes() == before
    assert own.exists()


def test_working_copies_follow_the_book_until_they_are_edited(tmp_path):
    originals, copies = tmp_path / "notebooks", tmp_path / "copies"
    for words in ("It holds.", "Second edition."):
        store(tmp_path, CHAPTER.replace("It holds.", words))
        assert seal.update_copies(originals, copies) == []
        assert words in (copies / NAME).read_text("utf-8")
    add_note(copies / NAME)
    before = (copies / NAME).read_bytes()
    assert seal.update_copies(originals, copies) == []
    store(tmp_path, CHAPTER.replace("It holds.", "Third edition."))
    assert seal.update_copies(originals, copies) == [copies / NAME]
    assert (copies / NAME).read_bytes() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (":::{margin}\nAside.\n:::", "directive margin"),
        ("{abbr}`PGD`", "role abbr"),
        ("{ref}`nowhere`", "label nowhere"),
        ("{cite:t}`nobody`", "entry nobody"),
    ],
)
def test_what_jupyterlab_could_not_show_is_an_error(tmp_path, text, cause):
    with pytest.raises(SourceError, match=f"01-one.*{cause}"):
        notebooks.generate(small_book(tmp_path, f"{CHAPTER}\n{text}\n"))


def set_cell(**metadata):
    return lambda notebook: notebook.cells[0].metadata.update(metadata)


EDITS = {
    "a tag": set_cell(tags=["mine"]),
    "a tag that the book uses too": set_cell(tags=["raises-exception"]),
    "a slide type": set_cell(slideshow={"slide_type": "slide"}),
    "another kernel": lambda notebook: notebook.metadata.kernelspec.update(name="conda-env"),
    "a title": lambda notebook: notebook.metadata.update(title="Mine"),
}


def as_jupyter_saves(notebook):
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    notebook.metadata.language_info = {"name": "python", "version": "3.12.1"}
    for cell in notebook.cells:
        cell.metadata.update(editable=True, slideshow={"slide_type": ""}, scrolled=True)
        cell.metadata.setdefault("tags", [])
        cell.metadata.jupyter = {}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("edit", [None, *EDITS])
def test_settings_are_edits_under_either_seal_and_saving_is_not(tmp_path, version, edit):
    store(tmp_path, CHAPTER)
    released = Path(__file__).parent / "sealed" / "index.ipynb"  # Sealed with version 1.
    notebook = nbformat.read(released if version == 1 else tmp_path / "notebooks" / NAME, 4)
    assert notebook.metadata.pgdlib.get("version", 1) == version
    as_jupyter_saves(notebook)
    EDITS.get(edit, id)(notebook)
    (copies := tmp_path / "copies").mkdir()
    nbformat.write(notebook, copies / NAME)
    before = (copies / NAME).read_bytes()
    store(tmp_path, CHAPTER.replace("It holds.", "Second edition."))
    assert bool(seal.update_copies(tmp_path / "notebooks", copies)) == bool(edit)
    assert ((copies / NAME).read_bytes() == before) == bool(edit)
