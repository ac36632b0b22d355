"""Runs of a set length, for figures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgdlib.methods import projected_gradient


def iterate(
    objective: Any, constraint: Any, start: ArrayLike, step: float, count: int
) -> NDArray[np.float64]:
    """The iterates x₀ = P(start), x₁, … of ``count`` steps, as the twin's ``iterate`` gives them.

    pgdlib ends a run at a fixed point or in a cycle, but a figure goes on to show that. There are
    fewer rows only if the numbers stop being finite.
    """

    def run(x: ArrayLike, steps: int) -> Any:
        return projected_gradient(
            objective, constraint, x, step=step, tol=0, max_iter=steps, keep_iterates=True
        )

    result = run(start, count)
    rows = list(result.iterates)
    while len(rows) <= count and result.nit:
        result = run(rows[-1], count + 1 - len(rows))
        rows += list(result.iterates[1:])
    if result.mapping_norms[-1] == 0:
        rows += [rows[-1]] * (count + 1 - len(rows))
    return np.array(rows, dtype=float)
