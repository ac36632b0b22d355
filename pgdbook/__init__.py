"""What the book's chapters import to show the mathematics of ``pgdlib``, and to check answers.

``widgets`` has the live figures, ``plots`` the still ones, and ``exercises`` the checkers.
Each loads when it is first asked for.
"""

import importlib
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    if name in ("exercises", "plots", "widgets"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
