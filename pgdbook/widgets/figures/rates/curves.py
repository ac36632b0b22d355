"""A run's distances and gaps, beside the bounds on them."""

from typing import Any

import numpy as np

from pgdlib import bounds
from pgdlib._numbers import Array

ITERATIONS = 40


def with_bounds(
    iterates: Array, distances: Array, gaps: Array, step_L: float, mu: float, L: float
) -> dict[str, Any]:
    """The figure's data, for a run with η = ``step_L``/L."""
    R = distances[0]
    step, k = step_L / L, np.arange(ITERATIONS + 1)
    short_step = None
    if step_L <= 1:
        known = {"R": R, "step": step, "mu": mu}
        short_step = {
            "distance": np.sqrt(bounds.strongly_convex_distance(k, **known)) if mu else None,
            "value": bounds.strongly_convex_value(k, **known) if mu else None,
            "smooth": bounds.smooth(k, R=R, step=step),
        }
    factors = bounds.contraction(k, R=1, step=step, mu=mu, L=L)
    return {
        "iterates": iterates,
        "distances": distances,
        "gaps": gaps,
        "contraction": R * factors,
        "short_step": short_step,
        "rho": factors[1],
        "best_step": 2 * L / (L + mu),
        "best_rho": (L - mu) / (L + mu),
    }
