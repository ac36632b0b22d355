"""The layout of a checker's messages. The text is the same on every platform."""

import textwrap
from typing import Any

import numpy as np

from pgdbook.exercises._exercise import Given

WIDTH = 76


def show(value: Any) -> str:
    """Write a number, an array or a given function, with round-off and -0.0 removed."""
    if isinstance(value, Given):
        return value.description
    array = np.asarray(value)
    if array.dtype == bool and array.ndim == 0:
        return str(bool(array))
    if array.dtype != bool:
        largest = np.abs(array[np.isfinite(array)]).max(initial=0)
        array = np.where(np.abs(array) < 1e-13 * min(largest, 1e3), 0, array)
    if array.ndim == 0:
        return f"{float(array) + 0.0:.6g}"
    if len(array) > 24:
        ends = [*map(show, array[:3]), "...", *map(show, array[-2:])]
        return f"[{', '.join(ends)}] ({len(array)} {'rows' if array.ndim > 1 else 'entries'})"
    return "[" + ", ".join(show(entry) for entry in array) + "]"


def paragraph(text: str) -> str:
    """Wrap a message so that a notebook shows it without scrolling."""
    return textwrap.fill(text, WIDTH, break_on_hyphens=False)


def listing(rows: dict[str, Any]) -> str:
    """Write aligned ``name = value`` lines."""
    width = max(map(len, rows))
    return "\n".join(
        textwrap.fill(
            show(value),
            WIDTH,
            initial_indent=f"  {name:>{width}} = ",
            subsequent_indent=" " * (width + 6),
            break_on_hyphens=False,
        )
        for name, value in rows.items()
    )
