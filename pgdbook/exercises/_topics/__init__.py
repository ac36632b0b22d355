"""The book's exercises. Each module here has a table, ``EXERCISES``, from name to ``Exercise``."""

import importlib
import pkgutil

from pgdbook.exercises._exercise import Exercise


def collect() -> dict[str, Exercise]:
    """Join the tables of all the modules."""
    found: dict[str, Exercise] = {}
    for module in pkgutil.iter_modules(__path__):
        found |= importlib.import_module(f"{__name__}.{module.name}").EXERCISES
    return found
