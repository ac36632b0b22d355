"""A run of projected gradient descent against its bounds."""

from types import SimpleNamespace

import numpy as np

from pgdbook.widgets._controls import Slider
from pgdbook.widgets.figures.rates.book import BookRates
from pgdbook.widgets.figures.rates.own import OwnRates
from pgdbook.widgets.own_problem.pair import FigurePair
from pgdlib.objectives import Quadratic
from pgdlib.sets import Box

_KAPPAS = [1.0, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100]


class Rates(FigurePair):
    """A run of projected gradient descent against its bounds.

    The book's problem is (x₁²/κ + x₂² + x₃²)/2 + x₃ over x₃ ≥ 0, from (0.6, 0.8, 0). It has L = 1,
    R = 1 and x* = 0, and the constraint keeps the iterates in the plane x₃ = 0.

    Parameters
    ----------
    objective : optional
        A convex function with ``value(x)`` and ``gradient(x)`` for x of shape (2,). The bounds use
        its ``L`` and ``mu``. A missing L is estimated, and a missing μ is 0. With only a
        constraint, it is (x₁²/10 + x₂²)/2.
    constraint : optional
        Anything with ``project(y)``. With only an objective, it is the whole plane.
    view : ((left, right), (bottom, top)), optional
        The part of the plane to draw.
    kappa : float
        The condition number κ = L/μ of the book's problem. It has no effect on your own.
    step : float
        The product ηL.
    start : pair of floats
        For your own problem only: a point in view. It is projected to give x₀.

    Notes
    -----
    ``data`` holds the ``iterates``, their ``distances`` and ``gaps``, the factor ``rho`` and the
    bound ``contraction``. The bounds in ``short_step`` need η ≤ 1/L; otherwise it is None. Its
    ``distance`` and ``value`` are None if μ = 0.
    """

    _title = "A run against its bounds"
    _book = SimpleNamespace(
        objective=Quadratic(np.diag([0.1, 1]), [0, 0]), constraint=Box(-np.inf, np.inf)
    )
    _book_view = ((-1.2, 1.2), (-1.2, 1.2))
    _pair = BookRates, OwnRates

    kappa = Slider("condition number $κ$", 10.0, values=_KAPPAS)
    step = Slider("step size $ηL$", 1.0, 0.1, 2.2, 0.01)
