"""How the reader wrote a figure's objective and set, so that "Copy code" can write them again."""

import ast
import inspect
from contextlib import suppress
from types import FrameType
from typing import Any

_POSITIONS = ("objective", "constraint")


def sources(arguments: dict[str, Any]) -> dict[str, str]:
    """Map each argument to its text in the call that is making a figure, or else to its name."""
    frame = inspect.currentframe()
    while arguments and frame and frame.f_globals.get("__name__", "").startswith("pgdbook."):
        frame = frame.f_back
    if not (arguments and frame):
        return {key: key for key in arguments}
    written, variables = _written(frame), {**frame.f_globals, **frame.f_locals}

    def name_of(key: str) -> str:
        names = (name for name, value in variables.items() if value is arguments[key])
        return next((name for name in names if not name.startswith("_")), key)

    return {key: written.get(key) or name_of(key) for key in arguments}


def _written(frame: FrameType) -> dict[str, str]:
    """The arguments of the call that ``frame`` is in the middle of, if its source is known."""
    with suppress(OSError, SyntaxError):
        place = inspect.getframeinfo(frame, 0).positions
        for node in ast.walk(ast.parse("".join(inspect.findsource(frame)[0]))):
            if isinstance(node, ast.Call) and place == (
                (node.lineno, node.end_lineno, node.col_offset, node.end_col_offset)
            ):
                found = dict(zip(_POSITIONS, node.args, strict=False))
                found |= {word.arg: word.value for word in node.keywords if word.arg}
                if not any(isinstance(value, ast.Starred) for value in node.args):
                    return {key: ast.unparse(value) for key, value in found.items()}
    return {}
