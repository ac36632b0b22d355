"""Figures that plot the gap of a run, and so need the minimiser even where f has a kink."""

import functools
from contextlib import suppress
from typing import Any

import numpy as np

from pgdbook.widgets._scenery import View, projection
from pgdbook.widgets.own_problem import ProblemFigure, survey
from pgdlib._numbers import Array, norm
from pgdlib.proximal import Indicator

_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_CUTS = 150


def _cut(polygon: Array, normal: Array, point: Array) -> Array:
    """The part of a convex polygon where ⟨normal, z − point⟩ ≤ 0."""
    heights, kept = (polygon - point) @ normal, []
    for i, height in enumerate(heights):
        if (height > 0) != (heights[i - 1] > 0):
            share = height / (height - heights[i - 1])
            kept.append(polygon[i] + share * (polygon[i - 1] - polygon[i]))
        if height <= 0:
            kept.append(polygon[i])
    return np.reshape(kept, (-1, 2))


def _best_point(f: Any, C: Any, polygon: Array) -> Array:
    """The cutting-plane method: each subgradient and each projection removes part of a polygon."""
    project, tried = projection(C), []
    for _ in range(_CUTS):
        following = np.roll(polygon, 1, axis=0)
        lengths = np.linalg.norm(polygon - following, axis=1)
        if not lengths.sum() > 0:
            break
        # The centre of the boundary exists even for a polygon with no area.
        centre = lengths @ (polygon + following) / (2 * lengths.sum())
        x = project(centre)
        tried.append((float(f.value(x.copy())), x))
        polygon = _cut(polygon, np.asarray(f.gradient(x.copy()), dtype=float), x)
        # A short normal is inexact, and its cut could remove a set that has no interior.
        if norm(centre - x) > 1e-3 * lengths.sum() + 1e-12 * norm(x):
            polygon = _cut(polygon, centre - x, x + (centre - x) / 10)
    return min((pair for pair in tried if np.isfinite(pair[0])), key=lambda pair: pair[0])[1]


def _has_lower_neighbour(f: Any, C: Any, x: Array) -> bool:
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    ring = x + 1e-5 * max(1.0, norm(x)) * np.column_stack([np.cos(angles), np.sin(angles)])
    value = float(f.value(x.copy()))
    changes = np.array([float(f.value(projection(C)(y))) for y in ring]) - value
    return bool(changes.min() < -0.01 * np.abs(changes).max() - 1e-12 * abs(value))


def minimiser(f: Any, C: Any) -> Array | None:
    """A minimiser of a convex f on a set in the plane, or None if none is found."""
    with suppress(Exception), np.errstate(all="ignore"):
        anchor = projection(C)(np.zeros(2))
        for reach in np.array([1e1, 1e3, 1e6]) * max(1.0, norm(anchor)):
            x = _best_point(f, C, anchor + reach * _SQUARE)
            if np.abs(x - anchor).max() < 0.9 * reach:
                # If f is not convex, a cut may have removed its minimiser.
                return survey.solution(f, C, [x])[0] if _has_lower_neighbour(f, C, x) else x
    return None


class GapFigure(ProblemFigure):
    """A ``ProblemFigure`` that also looks for the minimiser by a method that needs no L."""

    def __init__(
        self,
        objective: Any = None,
        constraint: Any = None,
        *,
        view: View | None = None,
        **state: Any,
    ) -> None:
        self._by_cuts = None
        if objective is not None or constraint is not None:
            f = self._book.objective if objective is None else objective
            C = self._book.constraint if constraint is None else Indicator(constraint).constraint
            self._by_cuts = minimiser(f, C)
            if view is None and self._by_cuts is not None:
                chosen = survey.as_points([state.get("start")])
                view = survey.view_of(f, C, self._by_cuts, chosen, self._book_view)
        super().__init__(objective, constraint, view=view, **state)

    @functools.cached_property
    def _minimum(self) -> tuple[Array, float]:
        """x* and f*. Gradient steps find a smooth f's x* more accurately, so they win a tie."""
        x_star, f_star = self._x_star, self._f_star
        if self._by_cuts is not None:
            value = float(self._objective.value(self._by_cuts.copy()))
            if f_star is None or value < f_star - 1e-12 * abs(f_star):
                x_star, f_star = self._by_cuts, value
        if x_star is None or f_star is None:
            # If the reader's own function fails, its error says more than ours.
            x = projection(self._constraint)(np.mean(self._view, axis=1))
            self._objective.value(x.copy())
            self._objective.gradient(x)
            raise ValueError("This figure plots f(x) − f*, but no minimiser of f on C was found.")
        return x_star, f_star

    def _gaps(self, points: Array) -> Array:
        """The gap of each row. A computed f* may be a rounding error too high."""
        values = np.array([float(self._objective.value(x.copy())) for x in points])
        return np.maximum(values - self._minimum[1], 0)
