"""Reword a passage that refers to something which the course does not have."""

import re
from collections.abc import Callable, Iterator, Mapping

from booktools.myst.blocks import Block
from booktools.myst.parser import REFERENCES, Mention, mentions, replaced

_ABSENT = "(not in this course)"
_JOINT = re.compile(r",\s+|,?\s+(and|or|to)\s+")
#: The words before a reference that belong to it, as in "chapters 8 and 9" or "the section".
_NOUN = re.compile(r"(?i)\b(?:chapters?|sections?|the)\s+$")
_TASKS = ("heading", "exercise")
#: The words from the start of a sentence, with no markup or earlier reference among them.
_PLAIN_LEAD = re.compile(r"(?:^|(?<=[.?!]\s)|(?<=\*\*\s))(?:[A-Z][\w\s,:']*)?\Z")
_FULL_STOP = re.compile(r"\.(?:\s+|\Z)")
_SENTENCE_STARTS = re.compile(r"(?:^\s*(?:[-*+]|\d+\.)?|[.?!|]\**|caption:)\s*$")


def reworded(
    text: str, gone: Mapping[str, Block], is_dead: Callable[[Mention], bool], may_shorten: bool
) -> str:
    """Put words for each dead link. ``gone`` maps a missing label to what it stood on.

    With ``may_shorten``, a sentence goes if it only sends the reader to a missing chapter or
    exercise. That suits homework and notes, where no argument leans on it.
    """
    found = mentions(text)
    changes = [
        (link.start, link.end, f"{link.words} {_ABSENT}")
        for link in found
        if link.kind == "a" and is_dead(link)
    ]
    for series in _series(text, [m for m in found if m.kind in REFERENCES]):
        lead = _PLAIN_LEAD.search(text, 0, series[0].start) if may_shorten else None
        is_task = all(m.target in gone and gone[m.target].kind in _TASKS for m in series)
        if lead and is_task and (stop := _FULL_STOP.match(text, series[-1].end)):
            changes.append((lead.start(), stop.end(), ""))
        elif any(map(is_dead, series)):
            changes.append(_reworded_series(text, series, gone))
    return replaced(text, changes)


def _series(text: str, references: list[Mention]) -> Iterator[list[Mention]]:
    """Group the references as in "A, B and C"."""
    series: list[Mention] = []
    is_closed = False
    for reference in references:
        joint = _JOINT.fullmatch(text, series[-1].end, reference.start) if series else None
        # In "A, and B shows", the second begins a new clause.
        is_clause = bool(joint and joint[1] and joint[0][0] == "," and len(series) == 1)
        if series and (not joint or is_closed or is_clause):
            yield series
            series, joint = [], None
        series.append(reference)
        is_closed = bool(joint and joint[1])
    if series:
        yield series


def _reworded_series(
    text: str, series: list[Mention], gone: Mapping[str, Block]
) -> tuple[int, int, str]:
    start, end = series[0].start, series[-1].end
    kept = [text[m.start : m.end] for m in series if m.target not in gone]
    lost = [gone[m.target] for m in series if m.target in gone]
    joint = _JOINT.fullmatch(text, series[-2].end, series[-1].start) if series[1:] else None
    word = joint[1] if joint else None
    noun = _NOUN.search(text, 0, start)
    is_counted = bool(noun and noun[0][0] in "cCsS")
    if noun and (is_counted or series[0].target in gone):
        start = noun.start()
    if noun and is_counted and kept:
        kept[0] = f"{noun[0].strip().lower().removesuffix('s')}{'s' * (len(kept) > 1)} {kept[0]}"

    # A list of things to read or to do may lose an entry, if no verb follows that has to agree.
    is_optional = all(block.kind in _TASKS for block in lost)
    if kept and is_optional and word != "to" and re.match(r"\s*([.,;:)|]|$)", text[end:]):
        words = _listed(kept, word)
    else:
        names = [f"{_name(block)} {_ABSENT}" for block in lost]
        if len(lost) > 1 and not kept:
            names = [f"{_listed(list(dict.fromkeys(map(_name, lost))), word)} {_ABSENT}"]
        is_first = series[0].target in gone and not is_counted
        words = _listed([*names, *kept] if is_first else [*kept, *names], word)
    if text[end : end + 1] == ")" and words.endswith(_ABSENT):
        words = f"{words.removesuffix(f' {_ABSENT}')}, {_ABSENT[1:-1]}"
    if _SENTENCE_STARTS.search(text, 0, start):
        words = words[0].upper() + words[1:]
    return start, end, words


def _listed(names: list[str], word: str | None) -> str:
    if len(names) == 1 or word is None:
        return ", ".join(names)
    return f"{', '.join(names[:-1])} {word} {names[-1]}"


def _name(block: Block) -> str:
    """Such as "the lemma “Zero chain”", or "a figure"."""
    title = re.sub(r" \((easy|medium|hard|optional)\)$", "", block.argument)
    if block.kind == "heading":
        return f"the {'chapter' if block.level == 1 else 'section'} “{title}”"
    if block.kind.startswith("prf:") or block.kind == "exercise":
        noun = block.kind.removeprefix("prf:")
        return f"the {noun} “{title}”" if title else f"a{'n' * (noun[0] in 'aeiou')} {noun}"
    return {"math": "a formula", "code-cell": "a figure", "solution": "a solution"}.get(
        block.kind, "a passage"
    )
