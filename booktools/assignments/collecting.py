"""Turn what was handed in into rows of the ledger."""

import hashlib
import re
import shutil
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import nbformat

from booktools.assignments import owners, storing, submissions
from booktools.assignments.course import Gradebook
from booktools.assignments.marks.ledger import Entry, Ledger
from booktools.assignments.record import Record
from booktools.assignments.students import Student
from booktools.assignments.submissions import Submission
from booktools.notebooks import seal


@dataclass
class Claim:
    """A submission, whose it is, and those of its notebooks that are of some assignment."""

    submission: Submission
    sheets: dict[Path, owners.Sheet]
    owner: str = ""
    doubt: str = ""


def claim(submission: Submission, book: Gradebook, record: Record) -> Claim:
    edited = {cell.id: cell.source for cell in nbformat.read(book.released, 4).cells}
    sheets = {
        path: sheet
        for path in submission.notebooks
        if (sheet := owners.sheet(submissions.cells(path) or [], record, edited))
    }
    versions = [sheet.version for sheet in sorted(sheets.values(), key=lambda s: s.mismatch)]
    version = next(filter(None, versions), "")
    return Claim(
        submission, sheets, *owners.owner(submission.name, submission.person, version, record)
    )


def collect(
    found: list[Submission], origin: str, book: Gradebook, record: Record, ledger: Ledger
) -> None:
    """Enter these submissions. Each replaces its student's earlier one, and other rows stay."""
    names = Counter(s.person.name for s in found if s.person)
    if len(names) == 1 and names.total() > 1:  # The course system hides the names.
        found = [replace(s, person=replace(s.person, name="")) if s.person else s for s in found]
    claims = _merged([claim(submission, book, record) for submission in found], record)
    # A loose file that is nobody's, such as a module, is lent to every loose notebook.
    shared = {
        path: name
        for one in claims
        if one.submission.is_loose and not (one.owner or one.submission.person or one.sheets)
        for path, name in one.submission.names.items()
    }
    earlier, fresh = list(ledger.entries), list[Entry]()
    labels = {one.submission.name for one in claims}
    for one in claims:
        entry, chosen = enter(one)
        entry.origin = origin
        olds = [old for old in earlier if _is_replaced(old, entry, old.label not in labels)]
        earlier = [old for old in earlier if old not in olds]
        kept = book.notebook("submitted", olds[0].key) if olds else None
        if kept and kept.is_file() and not chosen and olds[0].origin != origin:
            storing.add(olds[0], one.submission, kept.parent)
            fresh.append(olds[0])
            continue
        carried = storing.from_elsewhere(olds[0], origin, kept.parent) if kept else {}
        if olds:
            entry.key, entry.findings, entry.stamp = olds[0].key, olds[0].findings, olds[0].stamp
            entry.hands, entry.in_form = [h for old in olds for h in old.hands], olds[0].in_form
            if olds[0].contents and olds[0].contents != entry.contents:
                entry.notes.append("It replaces other files that were graded before.")
                print(f"{entry.label} replaces other files that were graded before.")
        while any(entry.key == other.key for other in [*earlier, *fresh]):
            entry.key += "x"
        lent = shared if chosen and one.submission.is_loose and not one.submission.person else {}
        own = (shared[path] for path in one.submission.names if path in shared)
        entry.strays = sorted(name for name in own if not name.endswith(".py"))
        target = book.notebook("submitted", entry.key)
        entry.files = storing.keep(one.submission, chosen, lent, target)
        storing.carry(entry, carried, target.parent)
        fresh.append(entry)
    # A stray file that had no marks, and is no longer there, was renamed or was nobody's work.
    earlier = [
        old
        for old in earlier
        if old.origin != origin or old.hands or book.notebook("submitted", old.key).is_file()
    ]
    for old in earlier:
        note = "It is from an earlier grading."
        old.notes += [note] * bool(old.label and note not in old.notes)
    gone = {old.key for old in ledger.entries} - {entry.key for entry in [*fresh, *earlier]}
    with book.database() as database:
        for key in gone & {student.id for student in database.students}:
            database.remove_student(key)
    for key in gone:
        for step in ("submitted", "autograded", "feedback"):
            shutil.rmtree(book.root / step / key, ignore_errors=True)
    ledger.entries = fresh + earlier
    graded = [e for e in ledger.entries if book.notebook("submitted", e.key).is_file()]
    strays = sorted({name for e in ledger.entries if e not in graded for name in e.strays})
    for entry in graded:
        entry.strays = strays


def _is_replaced(old: Entry, new: Entry, is_gone: bool) -> bool:
    """Equal files show that an old row was renamed, but only if its own name ``is_gone``."""
    if old.owner and new.owner:
        is_moved = old.origin == new.origin and old.contents == new.contents and not old.hands
        return old.owner == new.owner or (is_moved and old.label == new.label)
    same_label = old.label == new.label or bool(set(old.person[1:]) & set(new.person[1:]))
    is_renamed = is_gone and old.contents == new.contents and old.origin == new.origin
    return same_label or (is_renamed and not (old.owner or old.person))


def _merged(claims: list[Claim], record: Record) -> list[Claim]:
    """Loose files of one student belong together. Two folders are two people."""
    groups, merged = defaultdict(list), []
    notebooks = {
        one.submission.name: one for one in claims if one.submission.is_loose and one.sheets
    }
    for one in claims:
        twin = notebooks.get(one.submission.name, one) if one.submission.is_loose else one
        groups[twin.owner or id(twin)].append(one)
    for group in groups.values():
        own = [one for one in group if not one.submission.is_loose or one.submission.person]
        if len(own) > 1:
            student = {group[0].owner: record.versions[group[0].owner].student}
            named = [
                o for o in own if owners.named_by(o.submission.name, o.submission.person, student)
            ]
            for one in own:
                if named != [one]:
                    name = student[one.owner].name
                    doubt = f"Another submission is in the name of {name} too."
                    merged.append(replace(one, owner="", doubt=doubt))
            group = [one for one in group if one not in own or named == [one]]
        if group:
            parts = [one.submission for one in group]
            whole = replace(
                parts[0],
                name=", ".join(dict.fromkeys(part.name for part in parts)),
                notebooks=[path for part in parts for path in part.notebooks],
                beside=[path for part in parts for path in part.beside],
                names={path: name for part in parts for path, name in part.names.items()},
            )
            lead = next((one for one in group if one.sheets), group[0])
            merged.append(
                replace(
                    lead,
                    submission=whole,
                    sheets={p: s for o in group for p, s in o.sheets.items()},
                )
            )
    return merged


def enter(one: Claim) -> tuple[Entry, Path | None]:
    """Return a submission's row, and the notebook to grade."""
    submission, person = one.submission, one.submission.person
    entry = Entry(one.owner or Student(submission.name, "handed in").id, submission.name, one.owner)
    entry.person = [person.name, *person.keys] if person else []
    entry.contents = sorted(map(_digest, submission.names))
    names, doubts = submission.names, [one.doubt]
    good = [path for path, sheet in one.sheets.items() if not sheet.mismatch] or list(one.sheets)
    # Copies with the same cells are one notebook, and a copy of the handout is none.
    distinct = {storing.written(path): path for path in sorted(good, key=_lateness)}
    worked = [path for path in distinct.values() if seal.is_edited(path)] or good[:1]
    chosen = worked[-1] if worked else None
    if chosen is None:
        doubts.append("Not graded: no notebook of this assignment was handed in.")
    else:
        sheet = one.sheets[chosen]
        entry.version = sheet.version
        if len(worked) > 1:
            listed = " and ".join(names[path] for path in worked)
            doubts.append(f"{listed} differ, and only you can say which counts.")
        if sheet.mismatch:
            doubts.append(f"It is not the sheet that was issued: {sheet.mismatch}.")
        if one.owner and sheet.version not in ("", one.owner):
            doubts.append(f"It holds the version of another student ({sheet.version}).")
        elif one.owner and not sheet.version:
            entry.notes.append("It has the common numbers, and not the student's own.")
        if len(names) > 1 or names[chosen] != f"{submission.name}.ipynb":
            entry.notes.append(f"Read {names[chosen]}.")
    damaged = [p for p in submission.beside if p.suffix.lower() == ".ipynb"]
    others = [
        name + " (damaged, or not a notebook)" * (path in damaged)
        for path, name in names.items()
        if path != chosen
    ]
    entry.notes += [f"{'Other files' if chosen else 'Files'}: {', '.join(others)}."] * bool(others)
    entry.notes += submission.troubles
    entry.doubt = " ".join(filter(None, doubts))
    return entry, chosen


def _digest(path: Path) -> str:
    return "" if path.is_symlink() else hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def _lateness(path: Path) -> tuple[list[int], float]:
    """Browsers and Canvas number a file's later copies."""
    return [int(digits) for digits in re.findall(r"\d+", path.name)], path.stat().st_mtime
