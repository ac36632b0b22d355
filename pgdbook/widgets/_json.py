"""NumPy's values as strict JSON, which has no infinities or NaN."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def plain(value: Any, digits: int | None = None) -> Any:
    """``value`` in JSON's types, with floats rounded to so many significant ``digits``.

    Infinities and NaN become strings, which ``revive`` in js/run/spec.js turns back.
    """
    if isinstance(value, np.ndarray | np.generic):
        if digits is None and value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, float):
        if not math.isfinite(value):
            return json.dumps(value)
        return value if digits is None else float(f"{value:.{digits}g}")
    if isinstance(value, Mapping):
        return {key: plain(item, digits) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, digits) for item in value]
    return value


def for_script(value: Any) -> str:
    """Plain values as JSON that can stand inside a <script>, whatever text they hold."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
