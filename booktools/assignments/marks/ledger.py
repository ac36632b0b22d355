"""The marks as they stand: what the checks found, and what the teacher gave by hand.

nbgrader's form and marks.csv are two views of this. What is typed into either is taken up.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

from booktools.assignments import record as records
from booktools.assignments.course import Marked
from booktools.assignments.plan import Plan

VERSION, FILE = 1, "graded.json"
ELSEWHERE = "Its cell is empty, but the answer may be in another file."


@dataclass
class Finding:
    """The share of the points that one answer has earned, why, and a digest of the answer."""

    share: float | None = None
    reason: str = ""
    answer: list[str] = field(default_factory=list)


@dataclass
class Hand:
    """A teacher's mark and comment, which hold only for the answer that they were given to."""

    name: str
    answer: list[str]
    mark: float | None = None
    out_of: float = 0
    comment: str = ""


@dataclass
class Entry:
    """One row of the marks. ``key`` is its student's name in nbgrader's folders and database.

    ``owner`` and ``version`` are versions in the record: the student's own, and the one that was
    handed in. A ``doubt`` withholds every automatic mark. ``person`` is a course system's name and
    keys. ``contents`` are digests of all that came from ``origin``, and ``files`` lie beside the
    notebook. Those in ``carried`` came from another origin. ``strays`` are nobody's, so they may be
    this student's. ``stamp`` says what the findings were made from, and ``in_form`` what the form
    held.
    """

    key: str
    label: str = ""
    owner: str = ""
    version: str = ""
    person: list[str] = field(default_factory=list)
    origin: str = ""
    contents: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubt: str = ""
    stamp: str = ""
    findings: dict[str, Finding] = field(default_factory=dict)
    hands: list[Hand] = field(default_factory=list)
    in_form: dict[str, list[Any]] = field(default_factory=dict)

    def finding(self, name: str) -> Finding:
        return self.findings.get(name, Finding())

    def hand(self, name: str, answer: list[str] | None = None) -> Hand:
        """What was given by hand to this answer, or else to the present one."""
        answer = self.finding(name).answer if answer is None else answer
        for hand in self.hands:
            # The first folders kept no pictures, so their digests have one part.
            if hand.name == name and hand.answer in (answer, answer[:1]):
                hand.answer = answer
                return hand
        self.hands.append(Hand(name, answer))
        return self.hands[-1]

    def automatic(self, marked: Marked) -> float | None:
        share = self.finding(marked.name).share
        return None if share is None or self.doubt else round(share * marked.points, 9)

    def mark(self, marked: Marked) -> float | None:
        given = self.hand(marked.name).mark
        return self.automatic(marked) if given is None else given

    def total(self, problems: list[Marked]) -> float | None:
        """The sum of the marks that there are so far."""
        marks = [mark for marked in problems if (mark := self.mark(marked)) is not None]
        return round(sum(marks), 9) if marks else None

    def is_complete(self, problems: list[Marked]) -> bool:
        return all(self.mark(marked) is not None for marked in problems)

    def remarks(self, problems: list[Marked]) -> str:
        """Why each blank is blank, and whatever else the teacher should know."""
        waiting = [marked for marked in problems if self.mark(marked) is None]
        said = [self.doubt] * bool(self.doubt) if self.label else ["Nothing was handed in."]
        if self.findings and waiting:
            said.append(f"Mark problem {', '.join(marked.number for marked in waiting)} by hand.")
        for marked in problems:
            finding, hand = self.finding(marked.name), self.hand(marked.name)
            others = [h for h in self.hands if h.name == marked.name and h.mark is not None]
            about = f"Problem {marked.number}"
            if hand.mark is None and others:
                said.append(f"{about} had {others[-1].mark:g}, but its answer has changed since.")
            elif hand.mark is not None and hand.out_of != marked.points:
                said.append(f"{about} was marked by hand out of {hand.out_of:g}: look again.")
            if marked in waiting and finding.share is not None:
                said.append(f"{about} would get {finding.share * marked.points:g}.")
            elif marked in waiting and finding.reason:
                said.append(f"{about}: {finding.reason}")
        if self.strays and any(self.finding(m.name).reason == ELSEWHERE for m in waiting):
            said.append(f"Nobody's name is on {', '.join(self.strays)}.")
        return " ".join([*said, *self.notes])


@dataclass
class Ledger:
    """``tables`` are the last few marks.csv files, since an older one may be saved over a newer."""

    entries: list[Entry] = field(default_factory=list)
    tables: list[list[dict[str, Any]]] = field(default_factory=list)

    def save(self, plan: Plan) -> None:
        for entry in self.entries:
            entry.hands = [hand for hand in entry.hands if hand.mark is not None or hand.comment]
        entries = [asdict(entry) for entry in self.entries]
        content = {"version": VERSION, "entries": entries, "tables": self.tables}
        records.save_json(plan.folder / FILE, content)


def load(plan: Plan) -> Ledger | None:
    if (stored := records.load_json(plan.folder / FILE, VERSION)) is None:
        return None
    entries = [Entry(**entry) for entry in stored["entries"]]
    for entry, plain in zip(entries, stored["entries"], strict=True):
        entry.findings = {name: Finding(**found) for name, found in plain["findings"].items()}
        entry.hands = [Hand(**hand) for hand in plain["hands"]]
    return Ledger(entries, stored["tables"])
