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
from types import ModuleType

from pgdlib import bounds, problems, thresholds
from pgdlib.gradient_check import GradientReport, check_gradient
from pgdlib.methods import (
    accelerated_projected_gradient,
    accelerated_proximal_gradient,
    gradient_mapping,
    projected_gradient,
    projected_subgradient,
    proximal_gradient,
    spectral_projected_gradient,
)
from pgdlib.objectives import LeastSquares, Objective, Quadratic
from pgdlib.proximal import Indicator, L1Norm, soft_threshold
from pgdlib.result import Result, SubgradientResult
from pgdlib.sets import (
    AffineSet,
    Box,
    BoxHyperplane,
    Halfspace,
    Intersection,
    L1Ball,
    L2Ball,
    NonnegativeOrthant,
    NuclearBall,
    ParabolaAndLine,
    PSDCone,
    SecondOrderCone,
    Simplex,
    SolidSimplex,
)
from pgdlib.steps import Backtracking

__all__ = [
    "AffineSet",
    "Backtracking",
    "Box",
    "BoxHyperplane",
    "GradientReport",
    "Halfspace",
    "Indicator",
    "Intersection",
    "L1Ball",
    "L1Norm",
    "L2Ball",
    "LeastSquares",
    "NonnegativeOrthant",
    "NuclearBall",
    "Objective",
    "PSDCone",
    "ParabolaAndLine",
    "Quadratic",
    "Result",
    "SecondOrderCone",
    "Simplex",
    "SolidSimplex",
    "SubgradientResult",
    "accelerated_projected_gradient",
    "accelerated_proximal_gradient",
    "bounds",
    "check_gradient",
    "gradient_mapping",
    "problems",
    "projected_gradient",
    "projected_subgradient",
    "proximal_gradient",
    "soft_threshold",
    "spectral_projected_gradient",
    "thresholds",
]

_ON_DEMAND = ("exercises", "plots", "reference", "widgets")


def __getattr__(name: str) -> ModuleType:
    if name in _ON_DEMAND:
        return importlib.import_module(f"pgdlib.{name}")
    raise AttributeError(f"module 'pgdlib' has no attribute {name!r}")
