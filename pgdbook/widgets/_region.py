"""A set in the plane that is given by inequalities of degree 1 or 2, with an exact projection."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from pgdlib._numbers import Array, norm

_TERMS = ("xx", "xy", "yy", "x", "y", "1")
# A sum of terms counts as 0 within this share of their sizes. A double root has half the digits.
_ROUNDING, _ROOT = 1e-13, 1e-9
_NEWTON_STEPS = 400


class _Inequality:
    """⟨z, Qz⟩ + ⟨b, z⟩ + c ≤ 0, where Q is positive semidefinite."""

    def __init__(self, terms: Mapping[str, float]) -> None:
        if terms.keys() - set(_TERMS) or not np.isfinite(list(terms.values())).all():
            raise ValueError(f"An inequality maps some of {_TERMS} to finite numbers, not {terms}.")
        xx, xy, yy, x, y, self.c = (float(terms.get(term, 0)) for term in _TERMS)
        self.Q, self.b = np.array([[xx, xy / 2], [xy / 2, yy]]), np.array([x, y])
        curvatures, self.axes = np.linalg.eigh(self.Q)
        if curvatures[0] < -_ROUNDING * abs(curvatures[1]):
            raise ValueError(f"The set of {dict(terms)} is not convex.")
        self.curvatures = np.maximum(curvatures, 0).tolist()

    def holds(self, z: Array, slack: float = 0, size: float = 0) -> bool:
        """Whether z satisfies it, given that numbers of this size were rounded on the way to z."""
        reach = np.abs(z).max()
        slope = np.abs(self.Q).sum() * reach + np.abs(self.b).sum()
        allowed = slack * (slope * max(reach, size) + abs(self.c))
        return bool(z @ (self.Q @ z + self.b) + self.c <= allowed)

    def project(self, y: Array) -> Array:
        """Newton's method on the multiplier. The excess is convex in it, so it never overshoots."""
        parts = list(zip(self.curvatures, self.b @ self.axes, y @ self.axes, strict=True))
        multiplier = 0.0
        for _ in range(_NEWTON_STEPS):
            z, excess, slope = [], self.c, 0.0
            for q, b, start in parts:
                z.append(u := (start - multiplier * b) / (1 + 2 * multiplier * q))
                excess += (q * u + b) * u
                slope += (2 * q * u + b) ** 2 / (1 + 2 * multiplier * q)
            if not (excess > 0 and slope > 0 and multiplier + excess / slope > multiplier):
                break
            multiplier += excess / slope
        return self.axes @ z

    def along(self, point: Array, direction: Array) -> tuple[float, float, float]:
        """The coefficients of t², t and 1 at point + t·direction."""
        bend, here = direction @ self.Q, point @ self.Q
        return (
            bend @ direction,
            2 * bend @ point + self.b @ direction,
            (here + self.b) @ point + self.c,
        )


def _crossings(first: _Inequality, second: _Inequality) -> Iterator[Array]:
    """Some points, among which are all those where both boundaries meet."""
    first, second = sorted([first, second], key=lambda one: one.Q.any())
    if not first.Q.any():
        if not first.b.any():
            return
        lines = [(-first.c * first.b / (first.b @ first.b), first.b[::-1] * [-1, 1])]
    else:
        # Along parallel lines both are quadratics in t. They share a root where their resultant
        # is 0. The direction is one that no typed formula has.
        across, direction = np.array([[math.cos(1), math.sin(1)], [-math.sin(1), math.cos(1)]])
        (A, B, C), (D, E, F) = (
            (
                direction @ one.Q @ direction,
                Polynomial([one.b @ direction, 2 * across @ one.Q @ direction]),
                Polynomial([one.c, one.b @ across, across @ one.Q @ across]),
            )
            for one in (first, second)
        )
        resultant = (F * A - C * D) ** 2 - (E * A - B * D) * (B * F - E * C)
        resultant = resultant.trim(_ROUNDING**2 * np.abs(resultant.coef).max())
        lines = [(root.real * across, direction) for root in resultant.roots()]
    for point, direction in lines:
        for t in np.roots(second.along(point, direction)):
            yield _polished(point + t.real * direction, first, second)


def _polished(z: Array, *pair: _Inequality) -> Array:
    """A few of Newton's steps towards a point of both boundaries."""
    for _ in range(4):
        normals = np.array([2 * one.Q @ z + one.b for one in pair])
        if abs(np.linalg.det(normals)) > 1e-6 * np.linalg.norm(normals, axis=1).prod():
            z = z - np.linalg.solve(normals, [z @ (one.Q @ z + one.b) + one.c for one in pair])
    return z


class Region:
    """The points (x, y) at which each of some convex polynomials of degree 1 or 2 is at most 0.

    Each polynomial maps some of "xx", "xy", "yy", "x", "y" and "1" to their coefficients. The
    playground writes these for you. This is half a disc:

    >>> half = Region({"xx": 1, "yy": 1, "1": -4}, {"y": -1})
    >>> half.project([5, -1])
    array([2., 0.])
    """

    def __init__(self, *polynomials: Mapping[str, float]) -> None:
        self._polynomials = [dict(terms) for terms in polynomials]
        self._parts = [_Inequality(terms) for terms in polynomials]
        pairs = itertools.combinations(self._parts, 2)
        with np.errstate(all="ignore"):
            found = [z for pair in pairs for z in _crossings(*pair) if self._has(z, _ROOT)]
            self._corners = np.reshape(found, (-1, 2))
            if not self._has(self.project(np.zeros(2)), _ROOT):
                raise ValueError(
                    "No point satisfies all of these inequalities. Loosen or remove one."
                )

    def __repr__(self) -> str:
        return f"Region({', '.join(map(repr, self._polynomials))})"

    def _has(self, z: Array, slack: float, size: float = 0) -> bool:
        return bool(np.isfinite(z).all()) and all(p.holds(z, slack, size) for p in self._parts)

    def project(self, y: ArrayLike) -> Array:
        """The nearest point is y, or the nearest point of one inequality's set, or a corner."""
        y = np.array(y, dtype=float)
        if y.shape != (2,):
            raise ValueError(f"A point of the plane has shape (2,), not {y.shape}.")
        z = y
        for part in (part for part in self._parts if not part.holds(y)):
            if self._has(z := part.project(y), _ROUNDING, np.abs(y).max()):
                # The rounding of a distant y may be larger than the set. That of z is not.
                is_rough = norm(z) < norm(y) / 2 and not self._has(z, _ROUNDING)
                return self.project(z) if is_rough else z + 0.0
        if z is y or not len(self._corners):
            return z
        return self._corners[np.argmin(np.sum(self._corners * (self._corners - 2 * y), 1))] + 0.0
