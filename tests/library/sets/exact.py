"""Projections in exact or very long arithmetic, by other algorithms than pgdlib's."""

from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from math import inf, isfinite

import numpy as np


def simplex(y, total):
    """Michelot's method: drop the entries under the mean excess until none is left to drop."""
    values, counts = np.unique(y, return_counts=True)
    kept = [(Fraction(value), int(count)) for value, count in zip(values, counts, strict=True)]
    while True:
        tau = (sum(v * c for v, c in kept) - Fraction(total)) / sum(c for _, c in kept)
        if kept[0][0] >= tau:
            break
        kept = [(v, c) for v, c in kept if v >= tau]
    answers = np.array([float(max(Fraction(value) - tau, 0)) for value in values])
    return answers[np.searchsorted(values, y)], tau


def box_hyperplane(y, lower, upper, a, b):
    """Evaluate a·x at every kink, and interpolate between the two that enclose b."""
    y, lower, upper, a = (
        [Fraction(v) if isfinite(v) else v for v in np.broadcast_to(each, len(y)).tolist()]
        for each in (y, lower, upper, a)
    )
    entries = list(zip(y, lower, upper, a, strict=True))

    def point(t):
        return [min(max(v - t * n, lo), hi) for v, lo, hi, n in entries]

    def misfit(t):
        return sum(n * v for n, v in zip(a, point(t), strict=True)) - Fraction(b)

    kinks = {(v - e) / n for v, lo, hi, n in entries for e in (lo, hi) if n and abs(e) != inf}
    far = Fraction(10) ** 700
    for (s, at_s), (t, at_t) in pairwise((t, misfit(t)) for t in sorted({-far, far, *kinks})):
        if at_s >= 0 >= at_t:
            return [float(v) for v in point(s + (t - s) * at_s / (at_s - at_t) if at_s else s)]
    raise ValueError("The set is empty.")


def parabola_and_line(y):
    """Take the nearest point of each edge, on either side of the axis, and keep the best."""
    with localcontext(prec=120):
        u, v = map(Decimal, y)
        if u * u <= v and u + v <= 2:
            return [float(u), float(v)]
        t = min(max((u - v + 2) / 2, Decimal(-2)), Decimal(1))
        candidates = [(t, 2 - t)]
        for outer in (Decimal(-2), Decimal(1)):
            inner = Decimal(0)
            for _ in range(120):
                t = (inner + outer) / 2
                if (2 * t * t * t + (1 - 2 * v) * t - u) * t > 0:
                    outer = t
                else:
                    inner = t
            candidates.append((t, t * t))
        return [float(c) for c in min(candidates, key=lambda p: (p[0] - u) ** 2 + (p[1] - v) ** 2)]
