"""The bookkeeping of one run, kept out of the methods' loops: histories, stopping, the result."""

import math
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Self, TypeVar

import numpy as np

from pgdlib._checks import Array, as_nonnegative, as_whole
from pgdlib._checks.extras import require
from pgdlib._numbers import inner, norm
from pgdlib._run import diagnosis as why
from pgdlib._run.challenge import Challenge
from pgdlib._run.oracle import TINY, NotFinite, Oracle
from pgdlib._run.search import LONGER, Point, Search, step_rule
from pgdlib._run.stopping import Stopping
from pgdlib.result import Result
from pgdlib.steps import Step

MEMORY_LIMIT = 2**31  # The most bytes that keep_iterates may ask for.
FIRST_RENEWAL, STILL_GROWING = 16, 1.2  # Momentum is worth more than a smaller gain in η.

Callback = Callable[[int, Array], object]
_Result = TypeVar("_Result", bound=Result)


class Run:
    """One run of a method. Its loop goes inside ``with run:``, which ends it at a NaN."""

    def __init__(
        self,
        oracle: Oracle,
        step: Step,
        tol: float,
        max_iter: int,
        keep_iterates: bool,
        callback: Callback | None,
        progress: bool,
        *,
        momentum: bool = False,
        smooth: bool = True,
    ) -> None:
        tol, self.max_iter = as_nonnegative(tol, "tol"), as_whole(max_iter, "max_iter")
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be a function of k and x, not {callback!r}.")
        if keep_iterates and (needed := (self.max_iter + 1) * oracle.x0.nbytes) > MEMORY_LIMIT:
            raise ValueError(
                f"keep_iterates=True could need {needed / 2**30:.1f} GiB of memory, and the limit "
                f"is {MEMORY_LIMIT / 2**30:g} GiB. Lower max_iter to "
                f"{max(MEMORY_LIMIT // oracle.x0.nbytes - 1, 0)}, or use a callback."
            )
        self.oracle, self.callback = oracle, callback
        self.momentum, self.smooth = momentum, smooth
        self.may_cycle = callable(step) or not smooth  # The next step size may end a cycle.
        self.x = self.start = oracle.start()
        self.gradient, self.prox = oracle.gradient, oracle.prox
        self.step = step_rule(step, oracle, self.max_iter, may_grow=not momentum)
        if isinstance(self.step, Search):
            self.gradient, self.prox = self.step.gradient, self.step.prox
        self.project = self.prox

        self.values: list[float] = []
        self.norms: list[float] = []
        self.steps: list[float] = []
        self.iterates: list[Array] | None = [] if keep_iterates else None
        self.message = ""
        self.stopping = Stopping(oracle, self.start, tol, self.max_iter)
        #: Where a method that need not keep to its textbook steps may go from an x that fails.
        self.escape: Callable[[Array, Array | None], Array] | None = None
        self.progress = require("tqdm.auto", "progress").tqdm if progress else None

    def __enter__(self) -> Self:
        self.exits = ExitStack()
        self.exits.enter_context(np.errstate(all="ignore"))  # The message reports an overflow.
        self.bar = self.progress and self.exits.enter_context(self.progress(total=self.max_iter))
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: object) -> bool:
        with self.exits:
            if kind is NotFinite and self.values:
                self.message = self._after_failure(error)
            elif kind is NotFinite:
                self.message = why.AT_START
                self._record(self.start, math.nan)
        return kind is NotFinite

    def begin(self) -> Array:
        """Record the start, and return it."""
        value, self.x_gradient = self.oracle.evaluate(self.start)
        self.oracle.eps = max(self.oracle.eps, float(np.finfo(self.x_gradient.dtype).eps))
        self._record(self.start, value)
        return self.start

    def advance(self, x_next: Array, eta: float, x_plus: Array | None = None) -> bool:
        """Move on to ``x_next`` and return True, unless the run ends at the current iterate.

        ``x_plus`` is the end of a whole step from there, if a search has cut that short.
        """
        x, k = self.x, len(self.steps)
        if x_plus is not None:
            move = norm((x - x_plus) / self.oracle.scale)
        elif self.momentum:  # The step left from y, so G at x takes a step of its own.
            move = norm(x - self.oracle.prox(x - eta * self.x_gradient, eta))
        else:
            move = norm(x - x_next)
        self.norms.append(move / eta)
        move = 0.0 if x_next is x else move
        verdict = self.stopping.verdict(x, self.values[k], self.x_gradient, self.steps, eta, move)
        lower, is_stuck = self.stopping.lower, verdict in (why.STALLED, why.REFUTED, why.CYCLE)
        may_leave = (is_stuck or (lower is not None and not verdict)) and k < self.max_iter
        if self.escape and may_leave and (z := self.escape(x, lower)) is not x:
            x_next = z
        elif verdict and not (verdict == why.CYCLE and self.may_cycle):
            self.message = self._explained(verdict, eta)
            return False
        value, self.x_gradient = self.oracle.evaluate(x_next)
        self._record(x_next, value)
        self.steps.append(eta)
        if self.bar is not None:
            self.bar.update()
        return True

    def must_restart(self, y: Array, y_next: Array) -> bool:
        """Say whether momentum must be dropped after the step from y, rather than go to y_next.

        It must if f means nothing there, or if the step is to grow. That may begin only when k
        has doubled, so that the longest spell of momentum is still a fixed share of the run.
        """
        k, eta = len(self.steps), self.steps[-1]
        if isinstance(self.step, Search):
            growing = k > 1 and eta > STILL_GROWING * self.steps[-2]
            doubled = k >= FIRST_RENEWAL and k.bit_count() == 1
            factor = STILL_GROWING if growing else LONGER
            if (growing or doubled) and self.step.renew(y, eta, factor):
                return True
        try:
            # An f with no L may have a pole between the set and y, and be finite beyond it.
            is_everywhere = self.oracle.is_quadratic or self.oracle.constant("L")
            inside = y_next if is_everywhere else self.oracle.prox(y_next, TINY)
            if inside is not y_next and norm(inside - y_next) > self.oracle.eps**0.5 * norm(y_next):
                return not _looks_convex(self.oracle, inside, y_next, eta)
            self.oracle.evaluate(y_next)  # The oracle keeps this for the next step.
        except NotFinite:
            return True
        return False

    def _record(self, x: Array, value: float) -> None:
        self.x = x
        self.values.append(value if self.oracle.constrained else value + self.oracle.h(x))
        if self.iterates is not None:
            self.iterates.append(x)
        if self.callback is not None:
            self.callback(len(self.values) - 1, x.copy())

    def _explained(self, verdict: str, eta: float) -> str:
        """Return the message for a verdict, with its cause if one is found."""
        if not self.smooth:
            return why.SUBGRADIENT if verdict == why.LIMIT else verdict
        if verdict == why.LIMIT and not isinstance(self.step, Search):
            # Plain steps are unstable from η = 2/L, and steps with full momentum from η = 4/(3L).
            limit = 4 / 3 if self.momentum else 2
            verdict = why.long_step(self.oracle, self.x, eta, self.norms, limit) or verdict
        if verdict in (why.STALLED, why.REFUTED) or (verdict == why.LIMIT and self.stopping.tol):
            cause = why.obstacle(self.oracle, self.x, self.start, eta)
            return cause if cause and (cause == why.KINK or verdict != why.LIMIT) else verdict
        return verdict

    def _after_failure(self, error: BaseException | None) -> str:
        """Tell a run that blew up, or ran off downhill, from one that met a NaN on its way."""
        rises = np.subtract(self.values, self.values[0])
        has_blown_up = rises[-1] * self.oracle.eps**0.5 > abs(rises[:2][-1])
        with suppress(NotFinite):
            if why.gradient_is_wrong(self.oracle, self.start if has_blown_up else self.x, self.x):
                return why.WRONG_GRADIENT
            if Challenge(self.oracle, self.x, self.x_gradient, self.start, 0).finds_no_minimum():
                return why.UNBOUNDED
        return why.DIVERGED if has_blown_up else str(error) or why.NOT_FINITE

    def result(self, kind: type[_Result], **extra: Array) -> _Result:
        """Return the outcome of the finished run."""
        return kind(
            x=self.x.copy(),
            fun=self.values[-1],
            nit=len(self.steps),
            success=self.message == why.CONVERGED,
            message=self.message,
            values=np.array(self.values),
            mapping_norms=np.array([*self.norms, math.nan][: len(self.values)]),
            steps=np.array(self.steps),
            iterates=None if self.iterates is None else _stacked(self.iterates),
            scale=self.oracle.scale,
            x0=self.start.copy(),
            **extra,
        )


def _looks_convex(oracle: Oracle, a: Array, b: Array, eta: float) -> bool:
    """Say whether f is above its tangent at each of two points, at the other."""
    here, (value, gradient) = Point(oracle, a, eta), oracle.evaluate(b)
    low, high = inner(here.gradient, b - a) - here.noise, inner(gradient, b - a) + here.noise
    return low <= value - here.value <= high


def _stacked(rows: list[Array]) -> Array:
    """Move the rows into one array, letting go of each so that no row is held twice."""
    stack = np.empty((len(rows), *rows[0].shape), rows[0].dtype)
    for k in reversed(range(len(rows))):
        stack[k] = rows.pop()
    return stack
