"""Projected gradient descent: sets, objectives and methods, in plain NumPy.

>>> import pgdlib as pgd
>>> objective = pgd.LeastSquares([[1, 0], [0, 2]], [3, 1])
>>> result = pgd.spectral_projected_gradient(objective, pgd.Box(-1, 1), [0, 0])
>>> result.success, result.x.round(4)
(True, array([1. , 0.5]))

The submodule ``reference`` needs CVXPY, and loads when it is first asked for. So do ``plots``,
``widgets`` and ``exercises``, which are other names for the modules of ``pgdbook``.
"""

import importlib
from pathlib import Path
from types import ModuleType

from pgdlib import bounds, problems, thresholds
from pgdlib.gradient_check import *
from pgdlib.methods import *
from pgdlib.objectives import *
from pgdlib.proximal import *
from pgdlib.result import *
from pgdlib.sets import *
from pgdlib.steps import *

__all__ = ["bounds", "problems", "thresholds"]
for _module in ("gradient_check", "methods", "objectives", "proximal", "result", "sets", "steps"):
    __all__ += importlib.import_module(f"pgdlib.{_module}").__all__

# pgdbook holds the few lines that give its modules their names in this package.
__path__.append(str(Path(__path__[0]).with_name("pgdbook") / "_in_pgdlib"))  # noqa: F405


def __getattr__(name: str) -> ModuleType:
    if name in ("exercises", "plots", "reference", "widgets"):
        return importlib.import_module(f"pgdlib.{name}")
    raise AttributeError(f"module 'pgdlib' has no attribute {name!r}")
