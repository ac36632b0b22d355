"""Find statements, proofs and figures in the built chapters, and copy them for a slide."""

from pathlib import Path
from urllib.parse import urlsplit

from bs4 import Tag

from booktools.html.excerpts import excerpt
from booktools.html.pages import article
from booktools.myst.blocks import SourceError
from booktools.slides.controls import set_controls as set_controls
from booktools.slides.formulas import widen


class Book:
    """The numbered chapters of a built site. Whatever it hands out is a copy."""

    def __init__(self, site: Path) -> None:
        self._labels: dict[str, tuple[str, Tag]] = {}
        paths = sorted((site / "chapters").glob("[0-9]*.html"))
        if not paths:
            raise FileNotFoundError(f"The slides quote the built chapters, and {site} has none.")
        for path in paths:
            for tag in article(path).find_all(id=True):
                self._labels[str(tag["id"]).removeprefix("equation-")] = path.name, tag

    def take(self, label: str) -> Tag:
        """The statement, figure, equation or exercise with this label."""
        page, tag = self._find(label)
        taken = self._copy(page, tag)
        if not (number := taken.select_one(".caption-number, .eqno")) or tag.name == "section":
            raise SourceError(f"{label} is not a statement, figure, equation or exercise")
        number.name = "a"
        number["href"] = self.address(label)
        return taken

    def proof(self, label: str) -> Tag:
        """The proof of the statement with this label."""
        page, tag = self._find(label)
        after = tag.find_next("div", class_=["proof", "proof-block"])
        if not (_is(tag, "proof") and after and _is(after, "proof-block")):
            raise SourceError(f"{label} has no proof")
        return self._copy(page, after)

    def box_after(self, label: str, kind: str) -> Tag:
        """The first "quiz" or "warning" after this label, since those have no labels themselves."""
        page, tag = self._find(label)
        if not (box := tag.find_next("div", class_=kind)):
            raise SourceError(f"no {kind} follows {label} in its chapter")
        return self._copy(page, box)

    def address(self, label: str) -> str:
        page, tag = self._find(label)
        return f"../chapters/{page}#{tag['id']}"

    def number(self, label: str) -> str:
        """Such as "Lemma 2.3", "Fig. 3.1" or "(5.2)", or a chapter's bare number."""
        if label.startswith("ch-"):
            return self._find(label)[1].find_all_next(class_="section-number")[0].text.strip(". ")
        return self.take(label).select(".caption-number, .eqno")[0].get_text().strip()

    def title(self, label: str) -> str:
        """A statement's or an exercise's title, without its number."""
        bar = self._find(label)[1].find("p", class_="admonition-title", recursive=False)
        words = "".join(bar.find_all(string=True, recursive=False)).strip() if bar else ""
        return words[1:-1] if words.startswith("(") else words

    def _find(self, label: str) -> tuple[str, Tag]:
        if label not in self._labels:
            raise SourceError(f"nothing in the chapters has the label {label!r}")
        return self._labels[label]

    def _copy(self, page: str, original: Tag) -> Tag:
        tag = excerpt(original, page)
        for link in tag.select("a[href]"):
            # A room cannot turn back to see what Lemma 2.3 was.
            label = urlsplit(str(link["href"])).fragment
            if label in self._labels and (title := self.title(label)):
                link["data-title"] = title
        for display in [tag, *tag.select("div.math")]:
            if _is(display, "math"):
                widen(display)
        return tag


def _is(tag: Tag, kind: str) -> bool:
    return kind in tag.get_attribute_list("class")
