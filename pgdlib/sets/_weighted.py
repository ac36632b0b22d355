"""Projections in the norm ‖x/scale‖, for the few sets that have a cheap one.

They are what the ordinary projection becomes when the variables are rescaled.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pgdlib._checks import Array
from pgdlib._numbers import inner, norm
from pgdlib.sets import Halfspace, L1Ball, L2Ball, Simplex, SolidSimplex


def weighted_projection(C: Any) -> Callable[[Array, Array], Array] | None:
    """Return the function of the vectors y and w that minimises Σ(xᵢ − yᵢ)²/wᵢ over C, if known."""
    function = _FUNCTIONS.get(type(C))
    return partial(function, C) if function and getattr(C, "axis", None) is None else None


def _onto_simplex(y: Array, w: Array, total: float) -> Array:
    """The answer is max(y − τw, 0), and τ is found by sorting, as it is for equal weights."""
    if not total:
        return np.zeros(y.size)
    order = (y / w).argsort()[::-1]
    weights = w[order].cumsum()
    for _ in range(2):  # The second pass mends the rounding error of the first.
        y = y - w * ((y[order].cumsum() - total) / weights).max()
    x = np.maximum(y, 0.0)
    return x * (total / x.sum())


def _solid_simplex(y: Array, w: Array, total: float) -> Array:
    x = np.maximum(y, 0.0)
    return x if x.sum() <= total else _onto_simplex(x, w, total) * (x > 0)


def _l2_ball(C: L2Ball, y: Array, w: Array) -> Array:
    """The offset from the centre is divided by 1 + τw. Newton's method raises τ to its value."""
    center, tau = C.center.ravel(), 0.0
    x = offset = y - center
    if norm(offset) <= C.radius or not C.radius:
        return C._project(y)
    while (length := norm(x)) > C.radius * (1 + 1e-15):
        unit = x / length
        before, tau = tau, tau + (length / C.radius - 1) / inner(unit, unit * w / (1 + tau * w))
        if not tau > before:
            break
        x = offset / (1 + tau * w)
    return center + x * (C.radius / norm(x))


def _halfspace(C: Halfspace, y: Array, w: Array) -> Array:
    """The answer is y − τwa. The second pass mends the rounding error of the first."""
    a, b = C._row[0], C._bound[0]
    for _ in range(2 if inner(a, y) > b else 0):
        y = y - (inner(a, y) - b) / inner(a, w * a) * w * a
    return y


_FUNCTIONS: dict[type, Callable[..., Array]] = {
    Simplex: lambda C, y, w: _onto_simplex(y, w, C.total),
    SolidSimplex: lambda C, y, w: _solid_simplex(y, w, C.total),
    L1Ball: lambda C, y, w: np.copysign(_solid_simplex(np.abs(y), w, C.radius), y) + 0.0,
    L2Ball: _l2_ball,
    Halfspace: _halfspace,
}
