"""Objectives, sets and arrays as things that a view can draw."""

import base64
import io
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks.extras import require
from pgdlib._numbers import Array

View = Sequence[Sequence[float]]


def _surround(view: View) -> Array:
    """A view that is a little larger, so that what is cut at its edge is cut out of sight."""
    limits = np.array(view, dtype=float)
    return limits + 0.04 * np.diff(limits) * [-1, 1]


def _rounded(points: Array, view: View) -> Array:
    """The points to about a tenth of a pixel, which keeps pages small."""
    return np.round(points, 3 - int(np.floor(np.log10(np.ptp(view, axis=1).max() / 2))))


def contours(objective: Any, view: View, count: int = 12) -> list[list[Array]]:
    """For each of ``count`` levels, the rings that bound the objective's sublevel set.

    Where the objective fails or is not finite, the picture is left blank.
    """

    def value(x: float, y: float) -> float:
        try:
            return float(objective.value(np.array([x, y])))
        except Exception:  # A run that goes there will show the exception.
            return np.nan

    xs, ys = (np.linspace(low, high, 57) for low, high in _surround(view))
    values = np.ma.masked_invalid([[value(x, y) for x in xs] for y in ys])
    if not values.count():
        return []
    # Squared spacing puts a quadratic's contours at equal distances, and quantiles spread out
    # those of a function that grows much faster.
    low, high = values.min(), values.max()
    shares = np.linspace(0, 1, count + 2)[1:-1]
    levels = low + (high - low) * shares**2
    if np.ma.median(values) < low + (high - low) / 10:
        levels = np.quantile(values.compressed(), shares**1.5)
    generator = require("contourpy", "widgets").contour_generator(xs, ys, values)
    result = []
    for level in np.unique(levels[levels > low]):
        shapes = zip(*generator.filled(-np.inf, level), strict=True)
        rings = [ring for points, starts in shapes for ring in np.split(points, starts[1:-1])]
        result.append([_rounded(_without_straights(ring), view) for ring in rings])
    return result


def _without_straights(ring: Array) -> Array:
    """The same closed polygon, without repeated points or those along a straight edge."""
    size = np.ptp(ring, axis=0).max()
    moved = np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1) > 1e-7 * size
    if not moved.any():
        return ring[:1]
    ring = ring[moved]
    into, out = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    turn = np.arctan2(into[:, 0] * out[:, 1] - into[:, 1] * out[:, 0], np.sum(into * out, axis=1))
    return ring[np.abs(turn) > 1e-6]


def projection(constraint: Any) -> Callable[[Array], Array]:
    """The projection of a set in the plane (None is the whole plane), with its answers checked."""

    def project(y: Array) -> Array:
        answer = y if constraint is None else constraint.project(np.array(y, dtype=float))
        if np.shape(answer) != (2,):
            raise ValueError(f"project must return a point of shape (2,), not {answer!r}.")
        return np.asarray(answer, dtype=float)

    return project


def outline(constraint: Any, view: View) -> Array:
    """A polygon that is the convex set within the view. The set needs only ``project``.

    The projection of a loop around the view runs along the set's boundary. The loop is cut finer
    wherever that bends.
    """
    project = projection(constraint)
    (left, right), (bottom, top) = _surround(view)
    tolerance = 2e-4 * max(right - left, top - bottom)

    def between(a: Array, b: Array, pa: Array, pb: Array, depth: int) -> list[Array]:
        if depth == 0 or not np.linalg.norm(pb - pa) > tolerance:
            return []
        middle = (a + b) / 2
        pm = project(middle)
        if np.linalg.norm(pm - (pa + pb) / 2) <= tolerance:
            return []
        return [*between(a, middle, pa, pm, depth - 1), pm, *between(middle, b, pm, pb, depth - 1)]

    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])
    loop = np.concatenate([np.linspace(corners[i], corners[i + 1], 12)[:-1] for i in range(4)])
    feet = [project(y) for y in loop]
    ring = []
    for i in range(len(loop)):
        ring += [*between(loop[i - 1], loop[i], feet[i - 1], feet[i], depth=8), feet[i]]
    return _rounded(_without_straights(np.array(ring)), view)


def coefficients(quadratic: Any) -> dict[str, Any]:
    """A ``Quadratic`` as the twin's ``quadratic`` takes it."""
    return {"Q": quadratic.Q, "c": quadratic.c, "constant": quadratic.constant}


def image(pixels: ArrayLike, quality: int | None = None) -> str:
    """Grey or RGB values from 0 to 1 as a data URI: exact, or lossy at a ``quality`` up to 100."""
    levels = np.round(255 * np.clip(np.asarray(pixels), 0, 1)).astype(np.uint8)
    options = {"lossless": True} if quality is None else {"quality": quality}
    buffer = io.BytesIO()
    require("PIL.Image", "notebooks").fromarray(levels).save(buffer, "WEBP", **options)
    return f"data:image/webp;base64,{base64.b64encode(buffer.getvalue()).decode()}"
