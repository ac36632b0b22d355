"""The chain, on which a span method moves one new coordinate at each step."""

from typing import Any

import numpy as np

from pgdbook.widgets._controls import Choice, Player
from pgdbook.widgets._figure import Figure
from pgdlib import bounds, problems
from pgdlib._numbers import Array
from pgdlib.methods import accelerated_projected_gradient, projected_gradient

_BUILT_FOR = 10
_CHAIN = problems.convex_chain(_BUILT_FOR)
_STEPS = 2 * _BUILT_FOR  # One fewer than the beads, so that no gap is zero.


def _conjugate_gradients() -> Array:
    """The iterates x₀, x₁, … of conjugate gradients, with one gradient for each step."""
    f, x = _CHAIN.objective, _CHAIN.x0
    gradient = f.gradient(x)
    direction, rows = -gradient, [x]
    for _ in range(_STEPS):
        bend = f.gradient(x + direction) - gradient
        size = gradient @ gradient
        length = size / (direction @ bend)
        x, gradient = x + length * direction, gradient + length * bend
        direction = (gradient @ gradient) / size * direction - gradient
        rows.append(x)
    return np.array(rows)


class ZeroChain(Figure):
    """Three span methods on the chain of 21 beads with L = 1, which is built for k = 10.

    Parameters
    ----------
    k : int
        The step on show.
    method : {"gradient", "accelerated", "conjugate"}
        The method whose beads are drawn.

    Notes
    -----
    ``data`` holds each method's ``iterates`` and ``gaps``. Entry k of ``floor`` is the least gap
    of a point that is zero after coordinate k. ``theorem`` is 3LR²/(32(k + 1)²) at k = 10, the
    step for which the theorem chooses this chain.
    """

    _title = "The chain: one new coordinate at each step"

    k = Player("$k$", 5, _STEPS, seconds=0.6)
    method = Choice(
        "method",
        "gradient",
        {
            "gradient": "gradient descent",
            "accelerated": "accelerated",
            "conjugate": "conjugate gradients",
        },
        computed=False,
    )

    def _scene(self) -> dict[str, Any]:
        return {"x_star": _CHAIN.x_star, "built_for": _BUILT_FOR}

    def _compute(self) -> dict[str, Any]:
        f, x0 = _CHAIN.objective, _CHAIN.x0
        options: dict[str, Any] = {"tol": 0, "max_iter": _STEPS, "keep_iterates": True}
        runs: dict[str, Any] = {
            "gradient": projected_gradient(f, None, x0, **options).iterates,
            "accelerated": accelerated_projected_gradient(f, None, x0, **options).iterates,
            "conjugate": _conjugate_gradients(),
        }

        def gaps(points: Array) -> Array:
            return np.array([f.value(x) for x in points]) - _CHAIN.f_star

        # The best that k beads can do is to form a shorter chain at rest.
        beads, k = np.arange(1, x0.size + 1), np.arange(_STEPS + 1)[:, None]
        return {
            "iterates": runs,
            "gaps": {name: gaps(points) for name, points in runs.items()},
            "floor": gaps(np.maximum(1 - beads / (k + 1), 0)),
            "theorem": bounds.lower_convex(_BUILT_FOR, R=_CHAIN.R, L=1),
        }
