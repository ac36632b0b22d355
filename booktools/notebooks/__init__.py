"""The notebooks: generating, sealing, running and packing them."""

import importlib
from typing import Any


def __getattr__(name: str) -> Any:
    # On demand, since `run.py lab` needs the seal alone, and does not install what this imports.
    if name in ("assemble", "generate", "regenerate", "stale"):
        return getattr(importlib.import_module(f"{__name__}.generating"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
