"""Who a student is, and how a class list names them."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from booktools import UserError
from booktools.assignments import tables
from booktools.assignments.tables import write_table as write_table

#: What a column can hold, and its headings without accents, spaces or capitals.
_HEADINGS = {
    "first": "firstnames?|givennames?|forenames?|vorname|prenom|voornaam",
    "last": "lastname|surname|familyname|(nach|familien)name|nomdefamille|apellidos?|cognome"
    "|sobrenome|achternaam",
    "name": "name|nom|nombre|nome",  # Beside a first or a last name, this is the other one.
    "full": "fullname|student|studentname|nomcomplet|vollstandigername|nombrecompleto"
    "|姓名|氏名|фио",
    "id": "id|student(id|number|no)|idnumber|idnummer|matrikel(nummer|nr)|matricola|matricule"
    "|studentnummer|n(umero|o)?(didentification|deid|d?etudiant)",
    "sis": "sisuserid",
    "login": "username|login|sisloginid|anmeldename|nomdutilisateur",
    "email": "e?mail(address|adresse)?|(adresse(de)?)?courriel|(direccionde)?correo(electronico)?",
    "version": "version",
    "moodle": "",  # Known by its values.
}
_PARTICIPANT = re.compile(r"(?i)(?:participante?|teilnehmer/in|deelnemer|partecipante)\s*\d+")
_NO_IDENTITY = re.compile("year|group|section|class|grade|mark|score|total|points|notes?$")
_NO_STUDENT = re.compile(
    r"(points possible|test student|student test|\d+ students|(grand )?totals?|totale|summe|gesamt"
    r"|average|moyenne|count|anzahl|(total|number)( number)?( of)? students)( \d+)*( students)?"
)
_HOW = (
    'Say what each holds, as in --columns "first=HEADING" "last=HEADING" "id=HEADING". '
    "A whole name is `name`, and an address is `email`."
)


@dataclass(frozen=True)
class Student:
    """``keys`` are all that identify them, such as "id:ann@example.org" or "moodle:12"."""

    name: str
    number: str = ""
    keys: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return self.name + f" ({self.number})" * bool(self.number)

    @property
    def id(self) -> str:
        """A name for a folder, which is the same on every system and for every copy of the list."""
        ascii_name = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        plain = "-".join(re.findall("[a-z0-9]+", ascii_name.lower()))[:40] or "student"
        digest = hashlib.sha256(f"{self.name}\n{self.number}".encode()).hexdigest()
        return f"{plain}-{digest[:6]}"


def key(kind: str, value: str) -> str:
    """Capitals do not count, and nor do the leading zeros that a spreadsheet drops."""
    return f"{kind}:{value.casefold().lstrip('0')}"


def words(text: str) -> list[str]:
    """The words of a name, without accents or capitals."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def is_namesake(student: Student, other: Student) -> bool:
    return sorted(words(student.name)) == sorted(words(other.name))


def same(student: Student, others: Mapping[str, Student]) -> list[str]:
    """Which of the others this student is: by ID or e-mail address, and failing those by name."""

    def sorts(person: Student) -> list[set[str]]:
        """Their addresses, IDs and Canvas's numbers. Moodle's change with the assignment."""
        keys = person.keys or [key("id", person.number)] * bool(person.number)
        return [
            {k for k in keys if re.fullmatch(s, k)} for s in ("id:.*@.*", "id:[^@]*", "canvas:.*")
        ]

    def differs(other: Student) -> bool:
        pairs = zip(sorts(student), sorts(other), strict=True)
        return any(mine and theirs and not mine & theirs for mine, theirs in pairs)

    return [at for at, other in others.items() if set(student.keys) & set(other.keys)] or [
        at for at, other in others.items() if is_namesake(student, other) and not differs(other)
    ]


@dataclass
class ClassList:
    """A table, the row of its headings, and the student of each row that has one."""

    table: tables.Table
    heading: int
    students: dict[int, Student]


def read(path: Path, columns: Iterable[str] = ()) -> list[Student]:
    """The students of a file. ``columns`` names headings that are not known, as in "id=Code"."""
    return list(read_list(path, columns).students.values())


def read_list(path: Path, columns: Iterable[str] = ()) -> ClassList:
    """Read a class list or a gradebook's export, and print how it was understood."""
    named = _named(columns)
    table, heading, roles = _find_headings(path, named)
    headings = table.rows[heading] if heading >= 0 else []
    rows = {
        i: row + [""] * (len(headings) - len(row))
        for i, row in enumerate(table.rows)
        if i > heading and any(row) and row != headings and not re.match("(?i)sep=", row[0])
    }
    for at, column in enumerate(zip(*rows.values(), strict=False)):
        if all(map(_PARTICIPANT.fullmatch, column)):
            roles = {role: i for role, i in roles.items() if i != at} | {"moodle": at}
    found = {i: _student(row, roles, headings) for i, row in rows.items()}
    students = {i: s for i, s in found.items() if _is_student(s, rows[i])}
    for i in sorted(found.keys() - students.keys()):
        print(f"{path.name}, row {i + 1}, is no student: {', '.join(filter(None, rows[i]))[:60]}")
    if not students:
        raise UserError(f"{path.name} lists no students.")
    _refuse_odd_rows(path, students, bool(headings))
    if not named:
        _refuse_unknown_columns(path, headings, roles, [rows[i] for i in students])
    counts = Counter(one for student in students.values() for one in student.keys)
    people = Counter(
        key("id", s.number) if s.number else s.keys or s.name for s in students.values()
    )
    for i, student in students.items():
        if (
            people[key("id", student.number) if student.number else student.keys or student.name]
            > 1
        ):
            advice = "" if student.number else " Add a column “ID”."
            raise UserError(f"{path.name} lists {student.number or student.name} twice.{advice}")
        students[i] = replace(student, keys=tuple(k for k in student.keys if counts[k] == 1))
    used = [f"“{headings[i]}” ({role})" for role, i in roles.items()] if headings else []
    where = f"the columns {', '.join(used)}" if used else "one name on each line"
    where += f". The first is {next(iter(students.values()))}"
    sheet = f", sheet {table.sheet}" * bool(table.sheet)
    print(f"Read {len(students)} students from {path.name}{sheet}: {where}.")
    return ClassList(table, heading, students)


def _is_student(student: Student, row: list[str]) -> bool:
    """A total line has its word in place of the name, or anywhere if there is no name."""
    has_name = any(map(str.isalpha, student.name))
    texts = [student.name] if has_name else row
    return bool(student.name) and not any(_NO_STUDENT.fullmatch(" ".join(words(t))) for t in texts)


def _named(columns: Iterable[str]) -> dict[str, str]:
    named = {}
    for column in columns:
        role, _, heading = (part.strip() for part in column.partition("="))
        if role not in _HEADINGS or not heading:
            raise UserError(f"{column!r} names no column. {_HOW}")
        named["full" if role == "name" else role] = "".join(words(heading))
    return named


def _find_headings(path: Path, named: dict[str, str]) -> tuple[tables.Table, int, dict[str, int]]:
    """The reading and the row with the most known headings, and the column of each role."""

    def roles_of(row: list[str]) -> dict[str, int]:
        plain = ["".join(words(cell)) for cell in row]
        if not set(named.values()) <= set(plain):
            return {}
        known = {
            role: i
            for role, pattern in _HEADINGS.items()
            for i, word in reversed(list(enumerate(plain)))
            if word and word not in named.values() and re.fullmatch(pattern, word)
        }
        if "full" in named:
            known = {role: i for role, i in known.items() if role not in ("first", "last", "name")}
        return known | {role: plain.index(word) for role, word in named.items()}

    readings = tables.readings(path)
    options = [
        (table, i, roles_of(row)) for table in readings for i, row in enumerate(table.rows[:30])
    ]
    if best := max(options, key=lambda option: len(option[2]), default=None):
        if best[2]:
            rivals = {
                t.sheet for t, _, roles in options if t.sheet and roles.keys() == best[2].keys()
            }
            if len(rivals) > 1:
                raise UserError(f"{path.name} has several sheets of students. Give one at a time.")
            return best
        first = max((row for t in readings for row in t.rows[:30]), key=lambda r: sum(map(bool, r)))
        if named or any(first[1:]):
            raise UserError(
                f"{path.name} needs a row of headings, and these columns are not known: "
                f"{', '.join(first)}. {_HOW}"
            )
    return readings[0], -1, {"full": 0}


def _student(row: list[str], roles: dict[str, int], headings: list[str]) -> Student:
    cell = {role: tables.as_written(row[i]) for role, i in roles.items()}
    cell = {role: value for role, value in cell.items() if value.upper() not in ("", "-", "N/A")}
    parts = ["first", "last"] if "name" not in roles else ["first", "name", "last"]
    if {"first", "last"} <= roles.keys():
        parts = ["first", "last"]
    name = cell.get("full") or " ".join(cell[part] for part in parts if part in cell)
    kinds = {"id": "canvas" if "SIS Login ID" in headings else "id"}
    kinds |= {"sis": "id", "login": "id", "email": "id", "moodle": "moodle", "version": "version"}
    if "moodle" in cell:
        cell["moodle"] = re.sub(r"\D", "", cell["moodle"])
    number = next((cell[role] for role in ("id", "sis", "login", "email") if role in cell), "")
    keys = dict.fromkeys(key(kind, cell[role]) for role, kind in kinds.items() if role in cell)
    return Student(name or number or cell.get("moodle", ""), number, tuple(keys))


def _refuse_odd_rows(path: Path, students: dict[int, Student], has_headings: bool) -> None:
    """A line with no ID, whose name is unlike the others, may be a title or a footnote."""

    def is_odd(student: Student) -> bool:
        return bool(re.search(r"[\d:]", student.name))

    counts = [len(words(student.name)) for student in students.values()]
    is_usual = sum(map(is_odd, students.values())) > len(students) / 2
    for n, (i, student) in enumerate(students.items()):
        is_heading = not has_headings and n == 0 and counts[0] == 1 < min(counts[1:], default=0)
        if not student.keys and (is_heading or (is_odd(student) and not is_usual)):
            raise UserError(
                f"{path.name}, row {i + 1}: is “{student.name}” a student? If it is a heading, "
                "write “Name” there. If it is a student, give them an “ID”. Otherwise remove it."
            )


def _refuse_unknown_columns(
    path: Path, headings: list[str], roles: dict[str, int], rows: list[list[str]]
) -> None:
    """A column that is not known may be left out, unless it could be the missing name or ID."""
    names = [i for role, i in roles.items() if role in ("first", "last", "name", "full")]
    is_whole = len(names) > 1 or (("full" in roles or "name" in roles) and (
        sum(" " in row[names[0]] for row in rows) > len(rows) / 2
    ))  # fmt: skip
    for i, heading in enumerate(headings):
        values = [row[i] for row in rows]
        if i in roles.values() or not all(values) or _NO_IDENTITY.search("".join(words(heading))):
            continue
        is_name = not any(re.search(r"[\d@]", value) for value in values)
        is_id = len(set(values)) == len(values) and all(re.fullmatch(r"\S+", v) for v in values)
        has_id = roles.keys() & {"id", "sis", "moodle"} or ("email" in roles and is_name)
        if (is_name and not is_whole and (names or not has_id)) or (is_id and not has_id):
            raise UserError(
                f"{path.name}: the column “{heading}” is not known, and may hold names or IDs. "
                f"{_HOW} With --columns, unknown ones are left out."
            )
