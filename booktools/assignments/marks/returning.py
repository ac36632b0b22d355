"""Give marks and feedback back: a page for each student, and a column of the teacher's export."""

import re
from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path

from booktools import UserError
from booktools.assignments import moodle, owners, students
from booktools.assignments.course import Marked
from booktools.assignments.grading import Marking
from booktools.assignments.marks.ledger import Entry
from booktools.assignments.students import Student, words
from booktools.html import maths
from booktools.myst import parser

_NUMBER = r"\d+([.,]\d+)?"
_PARSER = parser.create(html=False, breaks=True)
_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ max-width: 46rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 sans-serif }}
h2 {{ margin-top: 2rem; font-size: 1.1rem }}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere }}
blockquote {{ margin: 0; padding-left: 1rem; border-left: 3px solid #888 }}
mjx-math {{ display: none }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def give_back(
    path: Path, export: Path | None = None, column: str = "", columns: Iterable[str] = ()
) -> None:
    marking = Marking(path)
    entries = [entry for entry in marking.ledger.entries if entry.label or entry.hands]
    if not entries:
        raise UserError(f"Nothing has been graded yet: python run.py grade {path} FOLDER")
    marking.update()
    if export:
        _fill(marking, students.read_list(export, columns), column)
    folder, files = marking.plan.folder / "feedback", []
    for old in folder.glob("*/feedback.html"):
        old.unlink()
        if not any(old.parent.iterdir()):
            old.parent.rmdir()
    for entry in entries:
        (target := folder / entry.key / "feedback.html").parent.mkdir(parents=True, exist_ok=True)
        target.write_text(_page(marking, entry), "utf-8")
        files.append((_student(marking, entry), [target]))
        if silent := [m.number for m in marking.problems if _is_unexplained(entry, m)]:
            print(f"{entry.label}: no comment explains the mark of problem {', '.join(silent)}.")
    print(f"{len(files)} pages of feedback are in {folder}")
    if waiting := sum(not entry.is_complete(marking.problems) for entry in entries):
        print(f"{waiting} of them still have a problem that is not marked, and say so.")
    moodle.pack(files, marking.plan.folder / "moodle-feedback.zip")


def _student(marking: Marking, entry: Entry) -> Student:
    """All that is known of who this is: from the class list, and from the course system."""
    listed = marking.record.versions[entry.owner].student
    name, *keys = entry.person or [entry.label]
    return Student(listed.name or name or entry.label, listed.number, (*keys, *listed.keys))


def _is_unexplained(entry: Entry, marked: Marked) -> bool:
    hand = entry.hand(marked.name)
    is_lost = hand.mark is not None and hand.mark < marked.points
    return is_lost and not hand.comment and entry.automatic(marked) != 0


def _page(marking: Marking, entry: Entry) -> str:
    """It is made from this student's findings and comments alone, and never from the remarks."""
    problems, titles = marking.problems, [problem.title for problem in marking.record.problems]
    parts = [f"<p>Feedback for {escape(_student(marking, entry).name)}.</p>"]
    if entry.is_complete(problems):
        most = sum(marked.points for marked in problems)
        parts.append(f"<p><strong>Total: {entry.total(problems):g} of {most:g}.</strong></p>")
    else:
        parts.append("<p><strong>Some of this is not marked yet, so it has no total.</strong></p>")
    for marked in problems:
        mark, hand, finding = (
            entry.mark(marked),
            entry.hand(marked.name),
            entry.finding(marked.name),
        )
        title = titles[int(marked.number) - 1] if marked.number.isdigit() else ""
        score = "Not marked yet" if mark is None else f"{mark:g} of {marked.points:g}"
        parts += [_markdown(f"## Problem {marked.number}: {title}"), f"<p>{score}.</p>"]
        is_about_theirs = not entry.doubt and (finding.share is not None or mark is None)
        if mark != marked.points and finding.reason and is_about_theirs:
            parts.append(f"<pre>{escape(finding.reason)}</pre>")
        if hand.comment:
            parts.append(f"<blockquote>{_markdown(hand.comment)}</blockquote>")
        elif _is_unexplained(entry, marked):
            parts.append("<p>Your teacher marked this by hand, and wrote no comment.</p>")
    return _PAGE.format(title=escape(marking.plan.title), body="\n".join(parts))


def _markdown(text: str) -> str:
    """HTML whose formulas show as MathML, which needs no script and no font."""
    try:
        return maths.typeset(_PARSER.render(text))
    except maths.TexError:
        return f"<pre>{escape(text)}</pre>"


def _fill(marking: Marking, export: students.ClassList, wanted: str) -> None:
    """Write a copy of the export, with the total of each student whose marks are complete."""
    table, problems = export.table, marking.problems
    headings = table.rows[export.heading] if export.heading >= 0 else []
    column = _column(headings, wanted, marking.plan.title, table.path)
    listed = {str(row): student for row, student in export.students.items()}
    found = []
    for entry in (entry for entry in marking.ledger.entries if entry.label or entry.hands):
        student = _student(marking, entry)
        person = student if entry.person else None
        rows = (
            students.same(student, listed)
            if entry.owner
            else owners.named_by(entry.label, person, listed)
        )
        if len(rows) > 1:  # A name may fit two, and an ID only one.
            rows = [row for row in rows if listed[row].number == student.number]
        found.append((entry, rows, student))
    counts, totals = Counter(row for _, rows, _ in found for row in rows), {}
    # A row may also be that of a namesake who handed nothing in.
    absent = [
        students.same(_student(marking, entry), listed)
        for entry in marking.ledger.entries
        if not (entry.label or entry.hands)
    ]
    for entry, rows, student in found:
        is_shared = entry.owner and any(set(rows) & set(theirs) for theirs in absent)
        is_certain = any(set(student.keys) & set(listed[row].keys) for row in rows)
        if (is_shared and not is_certain) or len(rows) != 1 or counts[rows[0]] > 1:
            print(f"Not filled: it cannot be told which row is that of {student}.")
        elif _is_anothers(listed[rows[0]], student, marking):
            print(f"Not filled: the row with the ID of {student} names {listed[rows[0]].name}.")
        elif (total := entry.total(problems)) is None or not entry.is_complete(problems):
            print(f"Not filled: {student} has a problem that is not marked.")
        elif any(entry.hand(m.name).out_of > m.points < (entry.mark(m) or 0) for m in problems):
            print(f"Not filled: {student} has a mark by hand that is above the present points.")
        else:
            before = "".join(table.rows[int(rows[0])][column:][:1]).strip("-")
            if before and not re.fullmatch(_NUMBER, before):  # Canvas writes EX for excused.
                print(f"Not filled: {student} has “{before}” there.")
                continue
            if before and float(before.replace(",", ".")) != total:
                print(f"{student} had {before} there, and now has {total:g}.")
            row = listed[rows[0]]
            if row.name != row.number and not set(words(row.name)) & set(words(student.name)):
                print(f"Take care: the total of {student} goes to the row of {row}.")
            totals[int(rows[0])] = total
    target = marking.plan.folder / f"{table.path.stem}-filled{table.path.suffix}"
    table.copy_with(column, totals, target)
    print(f"Filled “{headings[column]}” for {len(totals)} of {len(listed)} students in {target}")
    most = sum(marked.points for marked in problems)
    for theirs in _maxima(table.rows, headings, column) - {most}:
        print(f"Take care: the marks are out of {most:g}, and that column is out of {theirs:g}.")


def _is_anothers(row: Student, student: Student, marking: Marking) -> bool:
    """Whether the row has a classmate's name, as when the export numbers people in its own way."""
    return not students.is_namesake(row, student) and any(
        students.is_namesake(row, _student(marking, entry)) for entry in marking.ledger.entries
    )


def _column(headings: list[str], wanted: str, title: str, path: Path) -> int:
    """The heading that was asked for, or else the only one with the assignment's title."""
    plain = [" ".join(words(heading)) for heading in headings]
    for name in [wanted] if wanted else [title, "Grade"]:
        name = " ".join(words(name))
        exact = [i for i, heading in enumerate(plain) if heading == name]
        within = [i for i, heading in enumerate(plain) if f" {name} " in f" {heading} "]
        if len(found := exact or within * (name != "grade")) == 1:
            return found[0]
    raise UserError(
        f'Say which column of {path.name} gets the marks, with --fill "HEADING". '
        f"It has: {', '.join(headings)}."
    )


def _maxima(rows: list[list[str]], headings: list[str], column: int) -> set[float]:
    """What the column is out of, where Canvas or Moodle says so."""
    cells = [row[column:][:1] for row in rows if row[:1] == ["Points Possible"]]
    for i in (i for i, heading in enumerate(headings) if heading.lower() == "maximum grade"):
        cells += [row[i:][:1] for row in rows]
    numbers = (text for cell in cells for text in cell if re.fullmatch(_NUMBER, text))
    return {float(text.replace(",", ".")) for text in numbers}
