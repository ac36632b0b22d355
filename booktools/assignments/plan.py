"""Read an assignment's file."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from booktools import ROOT, UserError
from booktools.settings import as_line, read_settings, suggestion

VERSION = "1"
_PUBLISHED = ("_build", "chapters", "booktools", "pgdlib", "pgdbook")
_SOURCES = ("exercise", "kind", "checker")
_OPTIONS = {"exercise": ("tolerance",), "kind": (), "checker": ("text",)}


@dataclass(frozen=True)
class Item:
    """One problem. ``source`` says whether ``name`` is an exercise's, a kind's or a checker's."""

    number: int
    source: str
    name: str
    points: float
    text: str = ""
    tolerance: float | None = None


@dataclass(frozen=True)
class Plan:
    path: Path
    title: str
    seed: str
    items: list[Item]

    @property
    def folder(self) -> Path:
        """Where all that is made from it goes: beside the file, under its name."""
        return self.path.with_suffix("")

    @property
    def name(self) -> str:
        """Its name for nbgrader, and that of its notebook."""
        return re.sub(r"[^A-Za-z0-9-]+", "-", self.path.stem).strip("-") or "assignment"


def read(path: Path) -> Plan:
    if not (path.is_file() and path.suffix):
        raise UserError(f"There is no assignment file {path}. It is a YAML file, such as hw1.yml.")
    if any(path.is_relative_to(ROOT / name) for name in _PUBLISHED):
        raise UserError("Keep assignments out of the book's own folders, which are published.")
    settings = read_settings(path, ("version", "title", "seed", "problems"))
    if settings.get("version", VERSION) != VERSION:
        raise UserError(
            f"{path.name} is of version {settings['version']}. This book reads {VERSION}."
        )
    title, seed = (
        as_line(settings.get(key, ""), f"{path.name}: {key}") for key in ("title", "seed")
    )
    if not seed:
        raise UserError(f"{path.name} needs a seed: a few words that the students cannot guess.")
    listed = settings.get("problems")
    if not (listed and isinstance(listed, list)):
        raise UserError(f"{path.name} needs a list of problems, such as `- kind: project-simplex`.")
    items = [_item(i, entry, f"{path.name}, problem {i}") for i, entry in enumerate(listed, 1)]
    names = [item.name for item in items if item.source != "kind"]
    for name in {name for name in names if names.count(name) > 1}:
        raise UserError(f"{path.name} lists {name} twice.")
    return Plan(path, title or path.stem, seed, items)


def _item(number: int, entry: Any, place: str) -> Item:
    sources = [key for key in _SOURCES if isinstance(entry, dict) and key in entry]
    if len(sources) != 1:
        raise UserError(f"{place} needs exactly one of `exercise:`, `kind:` and `checker:`.")
    [source] = sources
    known = (source, "points", *_OPTIONS[source])
    for key in entry.keys() - set(known):
        raise UserError(f"{place} has no setting {key!r}.{suggestion(key, known)}")
    if source == "checker" and not (entry.get("text") and isinstance(entry["text"], str)):
        raise UserError(f"{place} needs a `text:` that tells the students what to write.")

    def positive(key: str) -> float:
        try:
            value = float(entry.get(key, "").replace(",", "."))
        except (AttributeError, ValueError):
            value = math.nan
        if not 0 < value < math.inf:
            raise UserError(f"{place}: {key} must be a number above 0, not {entry.get(key)!r}.")
        return value

    name = as_line(entry[source], f"{place}: {source}")
    tolerance = positive("tolerance") if "tolerance" in entry else None
    return Item(number, source, name, positive("points"), entry.get("text", ""), tolerance)
