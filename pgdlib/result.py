"""What a method returns."""

from dataclasses import dataclass, field

import numpy as np

from pgdlib._checks import Array

__all__ = ["Result", "SubgradientResult"]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a run. It prints as a short, rounded summary.

    Attributes
    ----------
    x : ndarray
        The last iterate. After a NaN or an overflow, the last good one.
    fun : float
        The objective at x, with the penalty if there is one.
    nit : int
        The number of steps taken.
    success : bool
        Whether x passed the test for a solution.
    message : str
        Why the run ended.
    values : ndarray
        The objective at the iterates k = 0, …, nit.
    mapping_norms : ndarray
        ‖G‖ at the iterates k = 0, …, nit. The last is NaN if that step could not be computed.
    steps : ndarray
        The steps η for k = 0, …, nit − 1.
    iterates : ndarray or None
        With ``keep_iterates=True``, the iterates k = 0, …, nit, along the first axis.
    scale : float or ndarray
        The spectral method's last unit for each variable, if it rescaled them, and otherwise 1.
    x0 : ndarray
        The start, once projected.

    Examples
    --------
    >>> from pgdlib import problems, projected_gradient
    >>> p = problems.running_example()
    >>> projected_gradient(p.objective, p.constraint, p.x0, step=0.1)
    Converged: the gradient mapping vanishes at x, to within the tolerance.
    success: True
        nit: 7
        fun: 1
          x: [1, 1]
    """

    x: Array
    fun: float
    nit: int
    success: bool
    message: str
    values: Array
    mapping_norms: Array
    steps: Array
    iterates: Array | None
    scale: Array | float = field(default=1.0, kw_only=True)
    x0: Array | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        # Beside the first value and the start, anything this small may be rounding error.
        scale = abs(self.values[0]) if self.nit else 1.0
        noise = min(float(np.finfo(self.x.dtype).eps) ** 0.75 * scale, 1e-6)
        fun = 0.0 if abs(self.fun) <= noise else self.fun
        size = 0.0 if self.x0 is None else min(np.abs(self.x0).max(), 1.0)
        x = np.where(np.abs(self.x) <= 1e-10 * size, 0, self.x)
        rows = {"success": self.success, "nit": self.nit, "fun": f"{fun:.6g}", "x": _summary(x)}
        return "\n".join([self.message, *(f"{name:>7}: {text}" for name, text in rows.items())])


@dataclass(frozen=True, eq=False, repr=False)
class SubgradientResult(Result):
    """A :class:`Result` with the two points that the subgradient method's guarantee is about.

    Attributes
    ----------
    x_average : ndarray
        The mean of the iterates k = 0, …, K − 1, where K is ``max_iter``. A run that reaches a
        solution early counts as staying there; one that fails early averages what it has.
    x_best : ndarray
        The iterate with the lowest value.
    """

    x_average: Array
    x_best: Array


def _summary(x: Array) -> str:
    """Show a short vector to about five digits of its largest entry, and any other by shape."""
    if x.ndim > 1 or x.size > 10:
        return f"array of shape {x.shape}"
    entries = [float(entry) for entry in x.flat]
    digits = 4 - int(f"{np.abs(x).max():.4e}".partition("e")[2])
    return "[" + ", ".join(f"{round(entry, digits) + 0.0:.5g}" for entry in entries) + "]"
