"""The methods. Each loop is the algorithm as the book states it.

A ``Run`` does all the rest: it checks the input, chooses the step, keeps the histories, and
decides in ``advance`` whether to go on.
"""

import math
from itertools import count
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pgdlib._checks import Array, as_array, as_positive
from pgdlib._numbers import inner
from pgdlib._run.diagnosis import CONVERGED
from pgdlib._run.oracle import NotFinite, Oracle
from pgdlib._run.run import Callback, Run
from pgdlib._run.spectral import SETTLES, Spectral, scale_for
from pgdlib.proximal import Indicator
from pgdlib.result import Result, SubgradientResult
from pgdlib.steps import Backtracking, Step

__all__ = [
    "accelerated_projected_gradient",
    "accelerated_proximal_gradient",
    "gradient_mapping",
    "projected_gradient",
    "projected_subgradient",
    "proximal_gradient",
    "spectral_projected_gradient",
]


def projected_gradient(
    objective: Any,
    constraint: Any,
    x0: ArrayLike,
    *,
    step: Step = None,
    tol: float = 1e-9,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Minimise a smooth convex f over a closed convex set, by repeating x⁺ = P(x − η∇f(x)).

    Parameters
    ----------
    objective
        An object with ``value(x)`` and ``gradient(x)``, and ``L`` and ``mu`` where known.
    constraint
        A set with ``project(y)``, a function that projects, ``scipy.optimize.Bounds``, a list of
        (lower, upper) pairs, or None for no constraint.
    x0 : array_like
        The start, of any shape. It is projected first. A float32 start gives float32 iterates.
    step : float, callable or Backtracking, optional
        The step η, a function from k = 0, 1, … to η, or a search. The default is 1/L where L is
        known, and otherwise ``Backtracking()``.
    tol : float, default 1e-9
        The run succeeds at an x whose entries further steps would change by at most about this
        share of their size. With 0 it goes on to ``max_iter``, or to an exact fixed point.
    max_iter : int, default 20000
        The most steps to take.
    keep_iterates : bool, default False
        Keep every iterate. This is refused if ``max_iter`` of them would pass 2 GiB.
    callback : callable, optional
        Called as ``callback(k, x)`` with a copy of each iterate, the start included.
    progress : bool, default False
        Show a progress bar. This needs tqdm.

    Returns
    -------
    Result
        A run that fails does not raise: look at ``success`` and ``message``.

    Examples
    --------
    >>> from pgdlib import LeastSquares, Simplex
    >>> f = LeastSquares(np.diag([1, 2, 3]), [1, 1, -1])
    >>> result = projected_gradient(f, Simplex(), [0, 0, 1])
    >>> result.success, result.x.round(4)
    (True, array([0.6, 0.4, 0. ]))
    """
    oracle = Oracle(objective, Indicator(constraint), x0)
    with Run(oracle, step, tol, max_iter, keep_iterates, callback, progress) as run:
        x = run.begin()
        for k in count():
            eta = run.step(k, x)
            x = run.project(x - eta * run.gradient(x))
            if not run.advance(x, eta):
                break
    return run.result(Result)


def spectral_projected_gradient(
    objective: Any,
    constraint: Any,
    x0: ArrayLike,
    *,
    scale: ArrayLike | None = None,
    step: float | None = None,
    tol: float = 1e-9,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Minimise a smooth f over a closed convex set. This is the method to reach for first.

    It needs no L. Each step size comes from the curvature along the last move (Barzilai and
    Borwein), and a search keeps f under the largest of its last ten values, so the values need
    not fall at every step. After 200 steps it also takes a truncated Newton step now and then.
    f is evaluated on the set only. All else is as in :func:`projected_gradient`.

    Parameters
    ----------
    scale : array_like, optional
        A typical size for each variable, on a box, a halfspace, a simplex, or an ℓ1 or ℓ2 ball. The
        method works on x/scale, to which ``steps`` and ``mapping_norms`` then refer. The default
        gives the Hessian, or each Newton step's estimate, a diagonal of ones. 1 turns that off.
    step : float, optional
        The first step size. By default it is measured.

    Examples
    --------
    >>> from pgdlib import LeastSquares, NonnegativeOrthant
    >>> f = LeastSquares(np.diag([1e9, 1]), [1e9, 4])
    >>> result = spectral_projected_gradient(f, NonnegativeOrthant(), [0, 0])
    >>> result.success, result.x.round(4)
    (True, array([1., 4.]))
    """
    if callable(step) or isinstance(step, Backtracking):
        raise ValueError("The spectral method chooses its own steps: step can only be the first.")
    first = None if step is None else as_positive(step, "step")
    oracle = Oracle(objective, Indicator(constraint), x0)
    oracle.scale = scale_for(oracle, scale)
    with Run(oracle, Backtracking(), tol, max_iter, keep_iterates, callback, progress) as run:
        x = run.begin()
        rule = Spectral(oracle, x, first, may_rescale=scale is None)
        run.escape, run.stopping.settles = rule.escape, SETTLES
        for k in count():
            x_plus = rule.projected_step(x)  # P(x − η∇f(x))
            x_next = rule.search(x, x_plus)
            if k >= rule.next_newton:
                x_next = rule.newton_step(x_next)
            if not run.advance(x_next, rule.eta, x_plus):
                break
            x = rule.move_to(run.x)  # That is x_next, or a lower point that a challenge found.
    return run.result(Result)


def accelerated_projected_gradient(
    objective: Any,
    constraint: Any,
    x0: ArrayLike,
    *,
    step: Step = None,
    momentum: Literal["fista", "constant"] | None = None,
    restart: bool = False,
    tol: float = 1e-9,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Minimise f over a set with Nesterov's momentum: step from y, a point beyond the last x.

    The values need not fall at every step, and y may leave the set. If y is beyond f's domain,
    the momentum is dropped. The other parameters and the result are those of
    :func:`projected_gradient`.

    Parameters
    ----------
    momentum : {"fista", "constant"}, optional
        FISTA's weights grow towards 1. The constant weight is (1 − √(ημ))/(1 + √(ημ)), which is
        (√κ − 1)/(√κ + 1) at η = 1/L. The default is constant if the objective has ``mu > 0``.
    restart : bool, default False
        Drop the momentum whenever it points uphill, as judged by the gradient mapping at y.

    Notes
    -----
    Stopping and ``mapping_norms`` use G at x, not at y. So an iteration costs two gradients and
    two projections, and up to one more of each if the objective has no L.

    Examples
    --------
    >>> from pgdlib import problems
    >>> p = problems.ill_conditioned(100)
    >>> fast = accelerated_projected_gradient(p.objective, p.constraint, p.x0)
    >>> slow = projected_gradient(p.objective, p.constraint, p.x0)
    >>> fast.success, 5 * fast.nit < slow.nit
    (True, True)
    """
    return accelerated_proximal_gradient(
        objective, Indicator(constraint), x0, step=step, momentum=momentum, restart=restart,
        tol=tol, max_iter=max_iter, keep_iterates=keep_iterates, callback=callback,
        progress=progress,
    )  # fmt: skip


def accelerated_proximal_gradient(
    objective: Any,
    penalty: Any,
    x0: ArrayLike,
    *,
    step: Step = None,
    momentum: Literal["fista", "constant"] | None = None,
    restart: bool = False,
    tol: float = 1e-9,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Minimise f + h with momentum. With FISTA's weights, this is FISTA.

    ``penalty`` is as in :func:`proximal_gradient`, and all else as in
    :func:`accelerated_projected_gradient`.

    Examples
    --------
    >>> from pgdlib import L1Norm, LeastSquares
    >>> f = LeastSquares(np.diag([1, 10]), [3, 0.05])
    >>> accelerated_proximal_gradient(f, L1Norm(1), [0, 0]).x.round(4)
    array([2., 0.])
    """
    oracle = Oracle(objective, Indicator(None) if penalty is None else penalty, x0)
    mu = _mu_for(momentum, oracle)
    with Run(oracle, step, tol, max_iter, keep_iterates, callback, progress, momentum=True) as run:
        x = y = run.begin()
        t = 1.0
        for k in count():
            eta = run.step(k, y)
            x_next = run.prox(y - eta * run.gradient(y), eta)
            if not run.advance(x_next, eta):
                break
            if restart and inner(y - x_next, x_next - x) > 0:
                weight, t = 0.0, 1.0
            elif mu > 0:
                root = math.sqrt(min(eta * mu, 1.0))
                weight = (1 - root) / (1 + root)
            else:
                t_next = (1 + math.sqrt(1 + 4 * t**2)) / 2
                weight, t = (t - 1) / t_next, t_next
            y_next: Array = x_next + weight * (x_next - x)
            if run.must_restart(y, y_next):
                y_next, t = x_next, 1.0
            x, y = x_next, y_next
    return run.result(Result)


def _mu_for(momentum: str | None, oracle: Oracle) -> float:
    """Return the μ that sets a constant momentum, or 0 for FISTA's."""
    if momentum not in (None, "fista", "constant"):
        raise ValueError(f'momentum must be "fista", "constant" or None, not {momentum!r}.')
    mu = 0.0 if momentum == "fista" else oracle.constant("mu")
    if momentum == "constant" and mu == 0:
        raise ValueError('Constant momentum needs an objective with mu > 0. Use momentum="fista".')
    return mu


def projected_subgradient(
    objective: Any,
    constraint: Any,
    x0: ArrayLike,
    *,
    step: Step,
    tol: float = 0,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> SubgradientResult:
    """Minimise a convex f that need not be smooth, by projected steps along subgradients.

    ``objective.gradient`` may return any subgradient. The other parameters are those of
    :func:`projected_gradient`.

    Parameters
    ----------
    step : float or callable
        There is no default, and no backtracking. If B bounds the subgradients' norms and R the
        distance to a solution, K steps of R/(B√K) bring the averaged point and the best point
        within RB/√K of the least value.
    tol : float, default 0
        By default the run takes all ``max_iter`` steps, unless it lands on a fixed point.

    Returns
    -------
    SubgradientResult
        ``success`` is true only if the last iterate is shown to be a solution. Near a kink,
        subgradients stay large however close x is, so a good run often ends with it false.

    Examples
    --------
    >>> from pgdlib import Box, Objective
    >>> f = Objective(lambda x: np.abs(x).sum(), np.sign)
    >>> result = projected_subgradient(f, Box(-1, 1), [1], step=0.4, max_iter=4)
    >>> result.values.round(4), result.x_average.round(4)
    (array([1. , 0.6, 0.2, 0.2, 0.2]), array([0.4]))
    """
    if step is None or isinstance(step, Backtracking):
        raise ValueError(
            "The subgradient method needs a step that is a number or a function of k, such as "
            "R/(B·√max_iter). Neither 1/L nor backtracking works without smoothness."
        )
    oracle = Oracle(objective, Indicator(constraint), x0)
    with Run(oracle, step, tol, max_iter, keep_iterates, callback, progress, smooth=False) as run:
        total = np.zeros(run.start.shape)
        x = run.begin()
        for k in count():
            eta = run.step(k, x)
            x_next = run.project(x - eta * run.gradient(x))
            if not run.advance(x_next, eta):
                break
            total += x
            x = x_next
    taken, best = len(run.steps), run.stopping.best
    terms = run.max_iter if run.message == CONVERGED else taken
    average = (total + (terms - taken) * run.x) / terms if terms else run.x
    return run.result(
        SubgradientResult, x_average=np.array(average, best.dtype), x_best=best.copy()
    )


def proximal_gradient(
    objective: Any,
    penalty: Any,
    x0: ArrayLike,
    *,
    step: Step = None,
    tol: float = 1e-9,
    max_iter: int = 20_000,
    keep_iterates: bool = False,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Minimise f + h, for smooth f, by repeating x⁺ = prox(x − η∇f(x), η).

    The other parameters are those of :func:`projected_gradient`. The result's ``fun`` and
    ``values`` are those of f + h.

    Parameters
    ----------
    penalty
        The convex function h: an object with ``value(x)`` and ``prox(y, step)``, such as
        :class:`~pgdlib.L1Norm` or :class:`~pgdlib.Indicator`.

    Examples
    --------
    >>> from pgdlib import L1Norm, LeastSquares
    >>> result = proximal_gradient(LeastSquares(np.eye(2), [3, 0.5]), L1Norm(1), [0, 0])
    >>> result.x, result.fun
    (array([2., 0.]), 2.625)
    """
    oracle = Oracle(objective, Indicator(None) if penalty is None else penalty, x0)
    with Run(oracle, step, tol, max_iter, keep_iterates, callback, progress) as run:
        x = run.begin()
        for k in count():
            eta = run.step(k, x)
            x = run.prox(x - eta * run.gradient(x), eta)
            if not run.advance(x, eta):
                break
    return run.result(Result)


def gradient_mapping(objective: Any, constraint: Any, x: ArrayLike, step: float) -> Array:
    """Return G(x) = (x − x⁺)/η, where x⁺ = P(x − η∇f(x)) and η is ``step``.

    G vanishes exactly at the solutions, and equals ∇f when there is no constraint. The point x
    need not be feasible.

    Examples
    --------
    >>> from pgdlib import problems
    >>> p = problems.running_example()
    >>> p.objective.gradient([1, 1]), gradient_mapping(p.objective, p.constraint, [1, 1], 0.1)
    (array([-2.,  0.]), array([0., 0.]))
    """
    x, eta = as_array(x, "x"), as_positive(step, "step")
    oracle = Oracle(objective, Indicator(constraint), x)
    try:
        with np.errstate(all="ignore"):
            gradient = oracle.gradient(x)
            if constraint is None:
                return gradient.astype(x.dtype)
            return (x - oracle.prox(x - eta * gradient)) / eta
    except NotFinite:
        raise ValueError("The objective, its gradient or x⁺ is NaN or infinite at x.") from None
