"""A check of a hand-written gradient against the objective's own values."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks import Array, as_array, as_value
from pgdlib._numbers import is_finite, norm
from pgdlib._run.oracle import evaluator

__all__ = ["GradientReport", "check_gradient"]

_TOLERANCE = 1e-5
_MOST_ENTRIES = 200


@dataclass(frozen=True, repr=False)
class GradientReport:
    """The outcome of :func:`check_gradient`. It is true if ``ok``, and prints as its message.

    Attributes
    ----------
    ok : bool
        Whether the gradient agrees with the values.
    error : float
        The largest difference from the finite differences, relative to the largest slope.
    message : str
        The verdict, with the worst entry and a likely cause.
    """

    ok: bool
    error: float
    message: str

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.message


def check_gradient(objective: Any, x: ArrayLike) -> GradientReport:
    """Compare ``objective.gradient(x)`` with central differences of ``objective.value``.

    Choose an ordinary x: at a minimiser, or at 0, a wrong gradient can be right by luck. Of more
    than 200 entries, a fixed sample of 200 is checked.

    Examples
    --------
    >>> from pgdlib import Objective
    >>> check_gradient(Objective(lambda x: x @ x, lambda x: 2 * x), [1, 3])
    The gradient agrees with finite differences.
    >>> check_gradient(Objective(lambda x: x @ x, lambda x: x), [1, 3])
    The gradient is wrong: entry [1] is 3, but finite differences give 6.
    Multiplying it by 2 would make it agree.
    """
    x, evaluate = as_array(x, "x").astype(float), evaluator(objective)
    entries = np.random.default_rng(0).permutation(x.size)[:_MOST_ENTRIES]
    with np.errstate(all="ignore"):
        value, gradient = evaluate(x)
        if not (math.isfinite(value) and is_finite(gradient)):
            return GradientReport(False, math.nan, "The value or gradient is NaN or infinite at x.")
        eps = float(np.finfo(gradient.dtype).eps)
        slopes, doubts = np.array([_slope(objective, x, i, eps) for i in entries]).T
        # At a minimiser every slope is 0, and a chord gives the scale of f instead.
        width = max(norm(x), 1.0)
        chord = abs(_value(objective, x + width) - value) / width
    claimed = gradient.ravel()[entries].astype(float)
    if not is_finite(doubts):
        return GradientReport(False, math.nan, "The objective is NaN or infinite right beside x.")

    differences = np.abs(claimed - slopes)
    scale = float(max(np.abs(claimed).max(), np.abs(slopes).max(), doubts.max())) or 1.0
    error = float(differences.max()) / scale
    allowed = _TOLERANCE * scale + 10 * doubts
    if np.all(differences <= allowed):
        if doubts.max() > 1e-3 * max(np.abs(claimed).max(), chord) > 0:
            message = "The values are too coarse to judge. Try another x."
            return GradientReport(False, error, message)
        return GradientReport(True, error, "The gradient agrees with finite differences.")

    worst = int(np.argmax(differences - allowed))
    index = [int(i) for i in np.unravel_index(entries[worst], x.shape)]
    slope = slopes[worst] if abs(slopes[worst]) > allowed[worst] else 0.0
    message = (
        f"The gradient is wrong: entry {index} is {claimed[worst] + 0.0:.6g}, "
        f"but finite differences give {slope:.6g}."
    )
    factor = slope / claimed[worst] if claimed[worst] else 0.0
    if factor and x.size > 1 and norm(factor * claimed - slopes) <= norm(allowed):
        flipped = abs(factor + 1) < 1e-3
        hint = "Changing its sign" if flipped else f"Multiplying it by {factor:.5g}"
        message += f"\n{hint} would make it agree."
    return GradientReport(False, error, message)


def _slope(objective: Any, x: Array, i: int, eps: float) -> tuple[float, float]:
    """Return the slope of f along entry i, and its likely error.

    No one width suits every scale of x and f, so try many, and trust the one whose central
    difference agrees best with the last once rounding is allowed for.
    """
    size = abs(float(x.flat[i]))
    widths = [max(size, 1.0) * 10.0**-power for power in range(10)]
    if 0 < size < 1e-3:
        widths += [size * 10.0**-power for power in range(1, 7)]
    best, previous = (math.nan, math.inf), math.nan
    for width in sorted(set(widths), reverse=True):
        above, below = x.copy(), x.copy()
        above.flat[i] += width
        below.flat[i] -= width
        span = float(above.flat[i] - below.flat[i])
        high, low = _value(objective, above), _value(objective, below)
        slope = (high - low) / span
        doubt = abs(slope - previous) + eps * (abs(high) + abs(low)) / span
        if doubt < best[1]:
            best = slope, doubt
        previous = slope
    return best


def _value(objective: Any, x: Array) -> float:
    """Return f(x), or NaN if x has strayed outside its domain."""
    try:
        return as_value(objective.value(x), "value(x)")
    except (ValueError, ArithmeticError):
        return math.nan
