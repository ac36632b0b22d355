"""The record of what was issued: each version's owner, numbers and right answers.

It is written once, and only added to. Grading reads it, and never the seed or a class list.
"""

import difflib
import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from booktools import UserError
from booktools.assignments import questions, students
from booktools.assignments.hidden import RECORD
from booktools.assignments.plan import Plan
from booktools.assignments.students import Student

VERSION = 1
CLASS = "versions.csv"


@dataclass
class Problem:
    """The file's entry, and what marks it. ``open`` and ``hidden`` are a teacher's own checker."""

    source: str
    name: str
    text: str
    title: str
    symbol: str = ""
    open: str = ""
    hidden: str = ""


@dataclass
class Version:
    """``text`` and ``right`` go by the problem's number. ``names`` are the owner's earlier ones."""

    student: Student
    text: dict[str, str] = field(default_factory=dict)
    right: dict[str, list[float]] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)


@dataclass
class Record:
    """The common version is called "". A seed of None is one that is no longer known."""

    seed: str | None
    titles: list[str]
    problems: list[Problem]
    versions: dict[str, Version]

    @property
    def students(self) -> dict[str, Student]:
        return {name: version.student for name, version in self.versions.items() if name}

    def save(self, plan: Plan) -> None:
        save_json(plan.folder / RECORD, {"version": VERSION} | asdict(self))

    def follow(self, plan: Plan) -> list[str]:
        """Take over what the file may change, and return its changes to what was issued."""
        now, before = ([f"{p.source}: {p.name}" for p in ps] for ps in (plan.items, self.problems))
        if now != before:
            raise refusal(plan, f"it was issued with other problems ({'; '.join(before)})")
        self.titles = list(dict.fromkeys([*self.titles, plan.title]))
        changes = []
        if self.seed != plan.seed:
            changes.append(f"the seed was {'another' if self.seed is None else repr(self.seed)}")
        for item, problem in zip(plan.items, self.problems, strict=True):
            if item.text.split() != problem.text.split():
                changes.append(f"the text of problem {item.number} was {problem.text!r}")
            if item.source == "checker":
                try:
                    checker = questions.own_checker(item, plan)
                except UserError as error:
                    changes.append(str(error).rstrip("."))
                    continue
                # The last argument is the tolerance.
                if checker.source().rpartition(",")[0] == problem.open.rpartition(",")[0]:
                    problem.open, problem.hidden = checker.source(), checker.source(hidden=True)
                else:
                    changes.append(f"the open cases of problem {item.number} were {problem.open}")
        return changes

    def enrol(self, plan: Plan, listed: list[Student]) -> list[str]:
        """Correct the names of known students, and return the new students' empty versions."""
        known = {
            name: replace(s, keys=(*s.keys, students.key("version", name)))
            for name, s in self.students.items()
        }
        found: dict[str, Student] = {}
        # A row that names its version says whose it is, whatever its name and ID have become.
        stated = [[n for n in known if students.key("version", n) in s.keys] for s in listed]
        matches = [own or students.same(s, known) for s, own in zip(listed, stated, strict=True)]
        certain = {m[0] for m, s in zip(matches, listed, strict=True) if _share(s, m, known)}
        for student, match in zip(listed, matches, strict=True):
            match = [m for m in match if m not in certain or _share(student, [m], known)]
            unlisted = {n: s for n, s in known.items() if not any(n in m for m in matches)}
            rivals = match[1:] if match else _alike(student, unlisted)
            name = match[0] if match else student.id
            if rivals or name in found or (name in known and not match):
                other = known[rivals[0]] if rivals else found.get(name) or known[name]
                raise UserError(
                    f"It cannot be told whether {student} is {other}, who has a "
                    f"version already. If so, correct their row in a copy of "
                    f"{plan.folder / CLASS}, and give that as the class list. If not, list both, "
                    "each with an ID of their own."
                )
            found[name] = student
        for name, student in found.items():
            is_renamed = name in known and not students.is_namesake(student, known[name])
            if is_renamed and [name] not in stated:
                _refuse_anothers_name(plan, student, known[name], known, found)
        taken = {key for student in listed for key in student.keys}
        for name, student in found.items():
            version = self.versions.setdefault(name, Version(student))
            old = version.student
            number = student.number or old.number
            if (old.name, old.number) != (student.name, number):
                print(f"{old} is now {replace(student, number=number)}.")
                version.names = list(dict.fromkeys([*version.names, old.name]))
            keys = [*student.keys, *(k for k in old.keys if k not in taken)]
            keys = [k for k in keys if not k.startswith("version:")]
            version.student = Student(student.name, number, tuple(dict.fromkeys(keys)))
        if absent := known.keys() - found.keys():
            print(f"{len(absent)} student(s) who are not on this list keep their versions.")
            if found.keys() - known.keys() and not all(known[name].number for name in absent):
                print(
                    f"With no IDs, a changed name is a new student. Correct names through {CLASS}."
                )
        return [name for name in found if name not in known]


def _refuse_anothers_name(
    plan: Plan, new: Student, old: Student, known: dict[str, Student], found: dict[str, Student]
) -> None:
    """A correction may make two namesakes, if both are listed. Otherwise the ID may be the slip."""
    for name, other in known.items():
        is_listed = name in found and students.is_namesake(found[name], other)
        if students.is_namesake(new, other) and not is_listed:
            raise UserError(
                f"{new} has the ID of {old}, and the name of {other}. Correct their rows in a copy "
                f"of {plan.folder / CLASS}, and give that as the class list."
            )


def _share(student: Student, names: list[str], known: dict[str, Student]) -> bool:
    return any(set(student.keys) & set(known[name].keys) for name in names)


def _alike(student: Student, others: dict[str, Student]) -> list[str]:
    """Those whose name may be this one misspelt or cut short, where no IDs tell them apart."""
    mine = students.words(student.name)
    return [
        name
        for name, other in others.items()
        if not (student.number and other.number)
        and (
            set(theirs := students.words(other.name)) <= set(mine)
            or difflib.SequenceMatcher(None, " ".join(mine), " ".join(theirs)).ratio() >= 0.7
        )
    ]


def refusal(plan: Plan, change: str) -> UserError:
    return UserError(
        f"{plan.path.name} no longer says what was issued: {change}. Change it back. If nothing "
        f"has been handed out, delete the folder {plan.folder} to start again."
    )


def load(plan: Plan) -> Record | None:
    """The record of this assignment, if it has been made."""
    if (stored := load_json(plan.folder / RECORD, VERSION)) is None:
        from booktools.assignments import first_folders

        return first_folders.record(plan)
    versions = {}
    for name, version in stored["versions"].items():
        student = version.pop("student")
        versions[name] = Version(Student(**student | {"keys": tuple(student["keys"])}), **version)
    problems = [Problem(**problem) for problem in stored["problems"]]
    return Record(stored["seed"], stored["titles"], problems, versions)


def save_json(path: Path, content: dict[str, Any]) -> None:
    """Write the whole file or none of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(json.dumps(content), "utf-8")
    partial.replace(path)


def load_json(path: Path, version: int) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    try:
        content = json.loads(path.read_bytes())
        found = content["version"]
    except (ValueError, LookupError, TypeError):
        raise UserError(f"{path} is damaged. Put back a copy of it.") from None
    if found != version:
        raise UserError(f"{path} is of version {found}. This book reads {version}.")
    return dict(content)
