"""Numbers printed so that they read the same on every platform: rounded, and never −0.0."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


def show(*, digits: int = 4, **values: Any) -> None:
    """Print ``name = value`` for each keyword, rounded to ``digits`` decimals.

    >>> show(x=[0.123456, -1e-12], converged=True)
    x = [0.1235, 0]
    converged = True
    """
    for name, value in values.items():
        print(f"{name} = {_text(value, digits)}".replace("\n", "\n" + " " * (len(name) + 4)))


def table(columns: Mapping[str, Iterable[Any]], *, digits: int = 4) -> None:
    """Print columns of equal length under their names, rounded to ``digits`` decimals.

    >>> table({"k": [1, 10], "gap": [0.25, 1 / 30]})
     k     gap
     1  0.2500
    10  0.0333
    """
    lists = {name: list(column) for name, column in columns.items()}
    if len({len(column) for column in lists.values()}) > 1:
        lengths = {name: len(column) for name, column in lists.items()}
        raise ValueError(f"the columns must have one length, not {lengths}")
    printed = []
    for name, column in lists.items():
        cells = [_text(value, digits) for value in column]
        if all(np.ndim(v) == 0 and np.asarray(v).dtype.kind in "iuf" for v in column):
            decimals = max((len(cell.partition(".")[2]) for cell in cells), default=0)
            cells = [f"{float(cell):.{decimals}f}" for cell in cells]
        align = str.ljust if all(isinstance(v, str) for v in column) else str.rjust
        width = max(map(len, [name, *cells]))
        printed.append([align(cell, width) for cell in [name, *cells]])
    for row in zip(*printed, strict=True):
        print("  ".join(row).rstrip())


def _text(value: Any, digits: int) -> str:
    if isinstance(value, list | tuple) or np.ndim(value) > 0:
        separator = ",\n" if any(np.ndim(entry) > 0 for entry in value) else ", "
        return "[" + separator.join(_text(entry, digits) for entry in value) + "]"
    if np.asarray(value).dtype.kind != "f":
        return str(value)
    # Rounding twice keeps round-off from tipping a tie such as 0.03125 either way.
    rounded = round(round(float(value), digits + 5), digits) + 0.0
    return np.format_float_positional(rounded, trim="-")
