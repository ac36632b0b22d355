"""A teacher's own edition of the book, as course.yml describes it. See the teaching guide.

Everything that reads a chapter or a deck reads it through ``Course.text``, so what is withheld
or left out reaches no output.
"""

import functools
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from booktools import ROOT, UserError
from booktools.myst.edition import Edition, read
from booktools.myst.edition import slug as slug
from booktools.settings import as_line, read_settings
from booktools.settings import suggestion as suggestion

FILE, FIRST_OPTIONAL = "course.yml", 7
_KEYS = ("name", "lecturer", "withhold_solutions", "leave_out")


@dataclass(frozen=True)
class Course:
    """The settings. Chapters are given by the names of their files, without the ending."""

    root: Path = ROOT
    name: str = ""
    lecturer: str = ""
    withheld: frozenset[str] = frozenset()
    left_out: frozenset[str] = frozenset()

    @property
    def heading(self) -> str:
        """The course's name and lecturer, as plain text. It is empty in the public edition."""
        return " · ".join(filter(None, [self.name, self.lecturer]))

    def with_solutions(self) -> "Course":
        return replace(self, withheld=frozenset())

    def contents(self) -> dict[str, Any]:
        """_toc.yml, without what is left out."""
        toc = yaml.safe_load((self.root / "_toc.yml").read_text("utf-8"))
        for part in toc["parts"]:
            kept = [c for c in part["chapters"] if Path(c["file"]).name not in self.left_out]
            part["chapters"] = kept
        return toc | {"parts": [part for part in toc["parts"] if part["chapters"]]}

    def text(self, path: Path) -> str:
        """The source of a chapter or a deck in this edition. A deck that goes is empty."""
        return self._edition.text(path) if self.withheld or self.left_out else read(path)

    @functools.cached_property
    def _edition(self) -> Edition:
        return Edition(self.root, self.withheld, self.left_out)


def load(root: Path = ROOT) -> Course:
    """Read ``root``/course.yml. With no such file, the book is the public edition."""
    settings = read_settings(root / FILE, _KEYS) if (root / FILE).is_file() else {}
    names = {int(p.name[:2]): p.stem for p in (root / "chapters").glob("[0-9][0-9]-*.md")}

    def chapters(key: str, first: int) -> frozenset[str]:
        allowed = {str(n): name for n, name in sorted(names.items()) if n >= first}
        given = settings.get(key) or []
        found = set()
        for entry in given if isinstance(given, list) else re.findall(r"[^,\s]+", given):
            number = str(entry).partition("-")[0].lstrip("0")
            if entry == "all":
                found |= set(allowed.values())
            elif number in allowed and str(entry).lstrip("0") in (
                number,
                allowed[number].lstrip("0"),
            ):
                found.add(allowed[number])
            else:
                raise UserError(
                    f"{FILE}: {key} takes a list of the chapters {', '.join(allowed)}, as in "
                    f"[{first}, {first + 2}], and {entry!r} is none of them."
                )
        return frozenset(found)

    name, lecturer = (as_line(settings.get(key, ""), f"{FILE}: {key}") for key in _KEYS[:2])
    return Course(root, name, lecturer, chapters(_KEYS[2], 1), chapters(_KEYS[3], FIRST_OPTIONAL))
