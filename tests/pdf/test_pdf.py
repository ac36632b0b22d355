"""The PDF that the build made, read back with pypdf."""

import functools
import re
from urllib.parse import urlsplit

import pytest
from pypdf import PdfReader, mult

from booktools.build import PDF
from booktools.myst import labels
from booktools.myst.chapters import read_chapters

PAGES = read_chapters()


class Book:
    def __init__(self, path):
        self.pdf = PdfReader(path)
        marks = [mark for mark in self.pdf.outline if not isinstance(mark, list)]
        self.starts = {mark.title: self.pdf.get_destination_page_number(mark) for mark in marks}
        self.places = self.pdf.named_destinations
        self.page = functools.cache(lambda index: self.pdf.pages[index].extract_text())

    def text(self, first, end):
        return "\n".join(map(self.page, range(first, end)))


def title(page):
    return f"{page.number}. {page.title}" if page.number else page.title


def squeezed(text):
    """Text without the spaces and ligatures on which extraction is unreliable."""
    return re.sub(r"\s", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")


@pytest.fixture(scope="module")
def book(browser, site_dir):  # With no browser there is no PDF.
    return Book(site_dir / PDF)


def test_contents_bookmarks_and_page_numbers_agree(book):
    assert list(book.starts) == ["Contents", *map(title, PAGES)]
    assert squeezed(book.pdf.metadata.title) in squeezed(book.page(0))
    contents = squeezed(book.text(1, book.starts[title(PAGES[0])]))
    for name in map(title, PAGES):
        assert squeezed(f"{name}{book.starts[name] + 1}") in contents
    for name in map(title, (PAGES[2], PAGES[-1])):
        index = book.starts[name]
        # The footer is drawn first, and then the heading.
        assert squeezed(book.page(index)).startswith(squeezed(f"{index + 1}{name}{name}"))


def test_the_summary_has_one_page_for_the_core_and_one_for_the_rest(book):
    index = [page.name for page in PAGES].index("summary")
    first, following = (book.starts[title(page)] for page in PAGES[index : index + 2])
    assert following - first == 2


def test_the_contents_links_lie_on_their_words(book):
    page, starts = book.pdf.pages[1], []

    def note_start(text, matrix, text_matrix, *_):
        if squeezed(text).startswith(squeezed(PAGES[4].title)):
            starts.append(mult(text_matrix, matrix)[4:])

    page.extract_text(visitor_text=note_start)
    links = [note.get_object() for note in page["/Annots"]]
    left, bottom, right, top = next(x["/Rect"] for x in links if x["/Dest"] == f"/{PAGES[4].name}")
    assert any(left <= x <= right and bottom <= y <= top for x, y in starts)


def test_every_link_stays_in_the_pdf_or_goes_to_the_web(book):
    links = [note.get_object() for page in book.pdf.pages for note in page.get("/Annots", [])]
    inner = [link["/Dest"] for link in links if "/Dest" in link]
    outer = [urlsplit(link["/A"]["/URI"]) for link in links if "/Dest" not in link]
    assert len(inner) > 500
    assert set(inner) <= set(book.pdf.root_object["/Dests"])
    assert {url.scheme for url in outer} <= {"http", "https"}
    assert not {url.hostname for url in outer} & {"localhost", "127.0.0.1"}


@pytest.mark.parametrize("label", ["lem-projection", "thm-contraction"])
def test_a_reference_leads_to_the_page_of_its_result(book, label):
    target = labels.collect(PAGES)[label]
    index = book.pdf.get_destination_page_number(book.places[f"/{target.page.name}--{label}"])
    assert squeezed(f"{target.name} ({target.block.argument})") in squeezed(book.page(index))


def test_a_chapter_is_unfolded_and_has_its_stills(book):
    chapter, following = PAGES[2:4]
    text = squeezed(book.text(book.starts[title(chapter)], book.starts[title(following)]))
    blocks = list(chapter.walk())
    folds = [block for block in blocks if block.kind in ("prf:proof", "solution", "dropdown")]
    assert {block.kind for block in folds} == {"prf:proof", "solution", "dropdown"}
    for fold in folds:
        prose = "\n".join(block.text for block in fold.children if block.kind == "text")
        prose = re.sub(r"\$.*?\$|(\{[\w:]+\})?`.*?`", "|", prose, flags=re.S)
        words = max(re.findall(r"[A-Za-z ]+", prose), key=len)
        assert squeezed(words) in text
    live = [block for block in blocks if block.figure and "widgets." in block.text]
    assert text.count("Shownwith") == len(live) > 0
    assert "\\" not in text  # No TeX is left unset.
