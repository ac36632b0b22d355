"""The threshold of a projection onto the simplex, as the level of a sea."""

from typing import Any

import numpy as np

from pgdbook.widgets._controls import Player, Slider, Vector
from pgdbook.widgets._figure import Figure
from pgdlib import thresholds
from pgdlib.sets import NonnegativeOrthant, Simplex

_TRIALS = 8


class WaterLevel(Figure):
    """The entries of ``y`` as islands, and the level τ at which the dry land sums to ``total``.

    At ``trial=0`` the water is at τ. Trial k ≥ 1 puts it at the k-th midpoint of the bisection.
    """

    _title = "The simplex's threshold as a water level"

    trial = Player("trial", 0, _TRIALS, seconds=1.6)
    total = Slider("total $t$", 1.0, 0.1, 3, 0.05)
    y = Vector("$y$", (0.5, 0.9, 0.1, 0.4, -0.3, 0.15), -0.5, 1)

    def _compute(self) -> dict[str, Any]:
        y = np.array(self.y)

        def dry(level: float) -> float:
            return float(NonnegativeOrthant().project(y - level).sum())

        trials = []
        low, high = y.max() - self.total, y.max()
        for _ in range(_TRIALS):
            middle = (low + high) / 2
            rises = dry(middle) > self.total
            trials.append(
                {"low": low, "high": high, "middle": middle, "dry": dry(middle), "rises": rises}
            )
            low, high = (middle, high) if rises else (low, middle)
        return {
            "tau": thresholds.by_sorting(y, self.total),
            "nearest": Simplex(self.total).project(y),
            "trials": trials,
            # φ is straight between the entries. The ends are beyond any level that is drawn.
            "graph": [(dry(level), level) for level in [-4, *sorted(self.y), 2]],
        }
