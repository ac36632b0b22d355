"""A small picture, taken as a matrix and projected onto a nuclear ball."""

from typing import Any

import numpy as np

from pgdbook.widgets._controls import Slider
from pgdbook.widgets._figure import Figure
from pgdbook.widgets._scenery import image
from pgdlib import sets, thresholds
from pgdlib._numbers import Array

_SIZE = 20
_NORM = 100


def _matrix() -> Array:
    """A positive ring crossed by a negative bar, with noise. Its nuclear norm is `_NORM`."""
    down, across = np.meshgrid(*[np.linspace(-1, 1, _SIZE)] * 2, indexing="ij")
    ring = np.exp(-(((np.hypot(down, across) - 0.74) / 0.13) ** 2))
    bar = np.exp(-(((down + across) / 0.19) ** 2))
    Y = ring * (1 - bar) - bar + 0.09 * np.random.default_rng(0).normal(size=(_SIZE, _SIZE))
    return np.asarray(Y * _NORM / np.linalg.norm(Y, "nuc"))


_Y = _matrix()
_SIGMA = np.linalg.svd(_Y, compute_uv=False)


def _picture(X: Array) -> str:
    """Positive entries blue and negative ones orange, as opaque as they are large."""
    colours = np.where(X[..., None] >= 0, (0.16, 0.48, 0.82), (0.93, 0.5, 0.13))
    return image(np.dstack([colours, np.abs(X) / np.abs(_Y).max()]))


class NuclearBall(Figure):
    """A 20 × 20 matrix of nuclear norm 100, and its projection onto the ball of this ``radius``."""

    _title = "Singular values and rank of a projection onto the nuclear ball"

    radius = Slider("radius $r$", 76, 0, 110, 2)

    def _scene(self) -> dict[str, Any]:
        # The rank rises past k at the radius whose threshold is the next singular value.
        steps = [sets.NonnegativeOrthant().project(_SIGMA - value).sum() for value in _SIGMA]
        return {"picture": _picture(_Y), "sigma": _SIGMA, "norm": _NORM, "steps": steps}

    def _compute(self) -> dict[str, Any]:
        kept = sets.L1Ball(self.radius).project(_SIGMA)
        return {
            "picture": _picture(sets.NuclearBall(self.radius).project(_Y)),
            "kept": kept,
            "rank": int(np.count_nonzero(kept)),
            "tau": thresholds.by_sorting(_SIGMA, self.radius) if self.radius < _NORM else 0.0,
        }
