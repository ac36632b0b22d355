"""Examples of every set, at any scale, for the tests of projections."""

import numpy as np
import pytest

from pgdlib import sets

SHAPE = (2, 3)
LOWER = np.array([-1, 0, -np.inf, 0.25, -2, 0.5])
UPPER = np.array([1, np.inf, 0.5, 0.25, 1, 3])
NORMAL = np.array([1, -2, 0.3, 0.7, 0, 1.1])
ROWS = np.array([NORMAL, [1, 1, 1, 1, 1, 1], [0, 3, 0, 0, -1, 0]])

# Each entry builds a set whose points have six entries, stretched by the factor s.
SCALABLE = {
    "Box": lambda s: sets.Box(s * LOWER, s * UPPER),
    "NonnegativeOrthant": lambda s: sets.NonnegativeOrthant(),
    "Halfspace": lambda s: sets.Halfspace(NORMAL, -0.4 * s),
    "Halfspace through 0": lambda s: sets.Halfspace(np.ones(6), 0),
    "AffineSet": lambda s: sets.AffineSet(ROWS, s * np.array([0.5, 1, -1])),
    "AffineSet through 0": lambda s: sets.AffineSet([np.ones(6), 3 * np.ones(6)], [0, 0]),
    "L2Ball": lambda s: sets.L2Ball(1.5 * s, s * NORMAL / 4),
    "L1Ball": lambda s: sets.L1Ball(1.5 * s),
    "Simplex": lambda s: sets.Simplex(1.5 * s),
    "SolidSimplex": lambda s: sets.SolidSimplex(1.5 * s),
    "BoxHyperplane": lambda s: sets.BoxHyperplane(s * LOWER, s * UPPER, NORMAL, 0.3 * s),
    "BoxHyperplane, capped simplex": lambda s: sets.BoxHyperplane(0, 0.4 * s, np.ones(6), s),
    "BoxHyperplane through 0": lambda s: sets.BoxHyperplane(0, s, [1, -1, 1, -1, 1, 1], 0),
    "PSDCone": lambda s: sets.PSDCone(),
    "SecondOrderCone": lambda s: sets.SecondOrderCone(),
    "Simplex, rows": lambda s: sets.Simplex(1.5 * s, axis=1),
    "SolidSimplex, columns": lambda s: sets.SolidSimplex(1.5 * s, axis=0),
    "L1Ball, rows": lambda s: sets.L1Ball(1.5 * s, axis=-1),
    "L2Ball, columns": lambda s: sets.L2Ball(1.5 * s, s * NORMAL[:2] / 4, axis=0),
    "NuclearBall": lambda s: sets.NuclearBall(1.5 * s),
}


def shape_for(C):
    return (2, 2) if isinstance(C, sets.PSDCone) else SHAPE


EXAMPLES = {name: (make(1.0), shape_for(make(1.0))) for name, make in SCALABLE.items()}
EXAMPLES["Intersection"] = (sets.Intersection(sets.Box(-0.5, 1), sets.L2Ball(1.5, 0.25)), SHAPE)
EXAMPLES["ParabolaAndLine"] = (sets.ParabolaAndLine(), (2,))

each_example = pytest.mark.parametrize(("C", "shape"), EXAMPLES.values(), ids=EXAMPLES)
each_scalable = pytest.mark.parametrize("make", SCALABLE.values(), ids=SCALABLE)


def close(actual, expected, atol=0.0, rtol=0.0):
    np.testing.assert_allclose(actual, np.array(expected, dtype=float), rtol=rtol, atol=atol)
