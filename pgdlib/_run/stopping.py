"""When does a run end, and is x then a solution? docs/library.md gives the reasons and the limits.

A short step shows little, so it only starts two tests. Newton's method must find that further
steps would leave x where it is, and the challenge must find no lower point.
"""

import math
from contextlib import suppress

import numpy as np

from pgdlib._checks import Array
from pgdlib._numbers import norm
from pgdlib._run import diagnosis as why
from pgdlib._run.challenge import Challenge
from pgdlib._run.newton import Newton
from pgdlib._run.oracle import NotFinite, Oracle
from pgdlib._run.search import NOISE

PATIENCE = 20  # ‖G‖ has this many steps in which to halve, or a quarter of the run if that is more.
ROUNDING = 256  # The most rounding errors that a move is put down to, once ‖G‖ stops halving.
RETURNS, GAIN = 3, 8  # The visits that show a cycle; the further fall in ‖G‖ between costly tests.
ORIGIN = 1e-6  # An entry that tends to 0 counts as this share of its start, or of 1 if less.
PROBES, MORE_PROBES = 12, 40  # Newton's gradients. A long run is hard, so it earns one in 8 steps.


class Stopping:
    """The stopping rule of one run. ``lower`` is a point that refuted the last x, or None."""

    def __init__(self, oracle: Oracle, start: Array, tol: float, max_iter: int) -> None:
        self.oracle, self.start, self.tol, self.max_iter = oracle, start, tol, max_iter
        self.best, self.least, self.first = start, math.inf, math.nan
        #: After missing this many deadlines, x may pass if Newton's step would not change f.
        self.settles = math.inf
        self.lower: Array | None = None
        # x is looked at only when ‖G‖ has halved to the target, or has failed to by the deadline.
        self.target, self.deadline, self.missed = math.inf, 0, 0
        # A cycle brings the run back to the last point that was looked at, again and again.
        self.anchor, self.anchor_value, self.returns = start, math.nan, 0

    def verdict(
        self, x: Array, value: float, gradient: Array, steps: list[float], eta: float, move: float
    ) -> str:
        """Return why the run ends at x, after these steps, or "". ``move`` is 0 if it is stuck."""
        oracle, k, self.lower = self.oracle, len(steps), None
        self.first = self.first if k else value
        if value < self.least:
            self.best, self.least = x, value
        self.returns += value == self.anchor_value and np.array_equal(x, self.anchor)
        halved, cycling = move <= self.target * eta, self.returns == RETURNS and self.tol > 0
        if not (halved or cycling or k >= self.deadline):
            return ""
        self.target = min(self.target, move / eta / 2) or self.target
        self.missed = 0 if halved and move else self.missed + 1
        self.deadline = min(k + max(PATIENCE, k // 4), self.max_iter)
        self.anchor, self.anchor_value, self.returns = x, value, 0
        is_final = not move or cycling or k == self.max_iter
        if not (self.tol or is_final):
            return ""

        # A gradient is a sum of terms of about √f, each with its rounding error.
        noise = oracle.eps * math.sqrt(abs(value)) if self.missed or is_final else 0.0
        rounding = oracle.eps * (norm(x / oracle.scale) + eta * norm(gradient * oracle.scale))
        errors = ROUNDING if is_final else min(2**self.missed - 1, ROUNDING)
        is_spent = move <= errors * (rounding + noise * eta**0.5)
        tol = max(self.tol, oracle.eps**0.5) if is_spent else self.tol  # Half the digits will do.
        is_accurate, size = False, self._sizes(x)
        ways: list[Array] = [self.best - x]
        share = NOISE * oracle.eps if self.missed >= self.settles else 0.0
        gain = share * min(abs(value), self.first - value)
        longest = max([eta, *steps[-PATIENCE:]])  # A short step of many shows little.
        if is_spent or gain > 0 or move / eta * longest <= tol * norm(size / oracle.scale):
            self.target /= GAIN
            with suppress(NotFinite):
                newton = Newton(oracle, x, gradient, eta, size)
                is_accurate = newton.stays(tol, PROBES + min(k // 8, MORE_PROBES), 4 * noise, gain)
                is_accurate &= newton.can_see(self.start, self.first, value)
                # An entry that f ignores may be on a plateau, as where exp(−xᵢ) has underflowed.
                ways += [newton.move / oracle.eps, -x * newton.is_ignored]
        if not (is_accurate or is_final or self.missed > 1):
            return ""

        challenge = Challenge(oracle, x, gradient, self.start, self.tol, *ways)
        self.lower = challenge.lower
        if challenge.finds_no_minimum():
            return why.UNBOUNDED
        if is_accurate and self.lower is None and not challenge.is_lost:
            return why.CONVERGED
        if why.gradient_is_wrong(oracle, x, self.start):
            return why.WRONG_GRADIENT
        if not move or (cycling and is_spent):
            return why.REFUTED if is_accurate and self.lower is not None else why.STALLED
        return why.LIMIT if k == self.max_iter else why.CYCLE if cycling else ""

    def _sizes(self, x: Array) -> Array:
        """Return what the tolerance is relative to: |xᵢ|, but for two cases.

        Far from the origin |xᵢ| may dwarf the whole problem, and at the origin it leaves no room.
        """
        x, start = x.astype(float), self.start.astype(float)
        size = np.minimum(np.abs(x), np.maximum(np.abs(x - start), 1.0))
        return np.maximum(size, ORIGIN * np.minimum(np.abs(start), 1.0))
