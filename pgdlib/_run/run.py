"""The bookkeeping of one run, kept out of the methods' loops: histories, stopping, the result."""

import math
from collections.abc import Callable
from types import TracebackType
from typing import Any, Self, TypeVar

import numpy as np

from pgdlib._checks import Array, as_nonnegative, as_whole
from pgdlib._checks.extras import require
from pgdlib._numbers import inner, largest, norm
from pgdlib._run import diagnosis as why
from pgdlib._run.oracle import TINY, NotFinite, Oracle
from pgdlib._run.search import Search, step_rule, value_noise
from pgdlib._run.stopping import Lookahead, sizes
from pgdlib.result import Result
from pgdlib.steps import Step

MEMORY_LIMIT = 2**31  # The most bytes that keep_iterates may ask for.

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
        self.tol, self.max_iter = as_nonnegative(tol, "tol"), as_whole(max_iter, "max_iter")
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be a function of k and x, not {callback!r}.")
        if keep_iterates:
            _check_memory(oracle.x0, self.max_iter)
        self.oracle, self.callback = oracle, callback
        self.momentum, self.smooth, self.scheduled = momentum, smooth, callable(step)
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
        # The full test runs only when ‖G‖ has halved to the target, or has failed to by the
        # deadline. The deadlines missed in a row are counted in idle.
        self.target, self.deadline, self.idle = math.inf, 0, 0
        # A cycle brings the run back to the point of the last test, again and again.
        self.anchor, self.anchor_value, self.returns = self.start, math.nan, 0
        self.bar: Any = require("tqdm.auto", "progress").tqdm if progress else None

    def __enter__(self) -> Self:
        if self.bar is not None:
            self.bar = self.bar(total=self.max_iter)
        self.quiet = np.errstate(all="ignore")  # An overflow is reported once, in the message.
        self.quiet.__enter__()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> bool:
        try:
            if kind is NotFinite and self.values:
                self._end(why.after_overflow(self.start, self.x, self.values))
            elif kind is NotFinite:
                self.message = why.NOT_FINITE_AT_START
                self._record(self.start, math.nan)
        finally:
            self.quiet.__exit__(None, None, None)
            if self.bar is not None:
                self.bar.close()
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
        if self.values[k] == self.anchor_value and np.array_equal(x, self.anchor):
            self.returns += 1
        due = move <= self.target * eta or k >= self.deadline or self.returns == 3
        stuck = move == 0 or x_next is x
        if (due or stuck) and (message := self._verdict(x, k, eta, move, stuck)):
            self._end(message)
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
            growing = k > 1 and eta > 1.2 * self.steps[-2]
            doubled = k >= 16 and k.bit_count() == 1
            if (growing or doubled) and self.step.renew(y, eta, 1.2 if growing else 1e3):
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

    def _verdict(self, x: Array, k: int, eta: float, move: float, stuck: bool) -> str:
        """Return the message that ends the run at x, or "" to go on."""
        last, halved, cycling = k == self.max_iter, move <= self.target * eta, self.returns == 3
        self.target = min(self.target, move / eta / 2)
        self.idle = 0 if halved else self.idle + 1
        self.deadline = min(k + max(20, k // 4), self.max_iter)
        self.anchor, self.anchor_value, self.returns = x, self.values[k], 0
        if not (self.tol or last or stuck):
            return ""

        if self._is_solution(x, k, eta, move, stuck, is_final=last or cycling):
            return why.CONVERGED
        if stuck:
            return why.STALLED
        if not self.smooth:
            return why.LIMIT_SUBGRADIENT if last else ""
        if cycling and not self.scheduled:
            return why.STALLED if move <= 256 * self.oracle.eps * norm(x) else why.CYCLE
        if last:
            # Plain steps are unstable from η = 2/L, and steps with full momentum from η = 4/(3L).
            unstable = 1.333 if self.momentum else 1.999
            limit = None if isinstance(self.step, Search) else unstable
            return why.at_limit(self.oracle, x, eta, self.values, self.norms, limit)
        if self.idle == 1 and why.gradient_is_wrong(self.oracle, x, self.start):
            return why.WRONG_GRADIENT
        return ""

    def _is_solution(
        self, x: Array, k: int, eta: float, move: float, stuck: bool, is_final: bool
    ) -> bool:
        """Test x in earnest, if the run's own step from it is within the tolerance."""
        scale, eps, size, tol = self.oracle.scale, self.oracle.eps, sizes(x, self.start), self.tol
        # A gradient is a sum of terms of about √f, whose error shows once ‖G‖ stops halving.
        noise = math.sqrt(abs(self.values[k])) if self.idle else 0.0
        rounding = eps * (norm(x / scale) + eta * norm(self.x_gradient * scale) + noise * eta**0.5)
        # The longer ‖G‖ fails to halve, the larger the moves that are put down to rounding.
        if stuck or move <= rounding * (256 if is_final else 2 ** min(self.idle, 8) - 1):
            # The run has gone as far as floating point allows, so half the digits will do.
            tol, size = max(tol, eps**0.5), np.maximum(size, min(1000 * eps**0.5, 1) * np.abs(x))
        elif move > tol * norm(size / scale):
            return False
        try:
            return Lookahead(self.oracle, x, eta, size, noise).stays(tol, 12 + min(k // 8, 40))
        except NotFinite:
            return False

    def _end(self, message: str) -> None:
        """Settle the message. A wrong gradient explains any ending, and spoils a success."""
        ran_away = message in (why.DIVERGED, why.UNBOUNDED)
        x, other = (self.start, self.x) if ran_away else (self.x, self.start)
        self.message = (
            why.WRONG_GRADIENT if why.gradient_is_wrong(self.oracle, x, other) else message
        )

    @property
    def success(self) -> bool:
        """Whether the run ended at a solution."""
        return self.message == why.CONVERGED

    def result(self, kind: type[_Result], **extra: Array) -> _Result:
        """Return the outcome of the finished run."""
        result = kind(
            x=self.x,
            fun=self.values[-1],
            nit=len(self.steps),
            success=self.success,
            message=self.message,
            values=np.array(self.values),
            mapping_norms=np.array([*self.norms, math.nan][: len(self.values)]),
            steps=np.array(self.steps),
            iterates=None if self.iterates is None else _stacked(self.iterates),
            scale=self.oracle.scale,
            **extra,
        )
        vars(result)["_negligible"] = 1e-10 * min(largest(self.start), 1.0)
        return result


def _looks_convex(oracle: Oracle, a: Array, b: Array, eta: float) -> bool:
    """Say whether f is above its tangent at each of two points, at the other."""
    (value, gradient), (end_value, end_gradient) = oracle.evaluate(a), oracle.evaluate(b)
    noise = value_noise(oracle, a, value, gradient, eta)
    return inner(gradient, b - a) - noise <= end_value - value <= inner(end_gradient, b - a) + noise


def _stacked(rows: list[Array]) -> Array:
    """Move the rows into one array, letting go of each so that no row is held twice."""
    stack = np.empty((len(rows), *rows[0].shape), rows[0].dtype)
    for k in reversed(range(len(rows))):
        stack[k] = rows.pop()
    return stack


def _check_memory(x: Array, max_iter: int) -> None:
    needed = (max_iter + 1) * x.nbytes
    if needed > MEMORY_LIMIT:
        raise ValueError(
            f"keep_iterates=True could need {needed / 2**30:.1f} GiB of memory, and the limit is "
            f"{MEMORY_LIMIT / 2**30:g} GiB. Lower max_iter to "
            f"{max(MEMORY_LIMIT // x.nbytes - 1, 0)}, or keep what you need with a callback."
        )
