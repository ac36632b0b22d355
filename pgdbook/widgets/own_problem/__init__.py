"""Figures that draw an f or a C in the plane, and take the reader's own in place of the book's."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from pgdbook.widgets._controls import Control, Point, Slider
from pgdbook.widgets._figure import Figure
from pgdbook.widgets._scenery import View, contours, outline
from pgdbook.widgets.own_problem import call, survey
from pgdlib.proximal import Indicator


class ProblemFigure(Figure):
    """A figure whose constructor starts ``(objective=None, constraint=None, *, view=None)``.

    Whatever the reader leaves out is taken from ``_book``. A reader's problem gets a view that
    shows it, the points move into that view, and the sliders of ``_steps`` are scaled to its L.

    Attributes
    ----------
    _objective, _constraint, _view
        What to draw.
    _is_own
        Whether the reader gave an objective or a set. The site then has no twin to use.
    _x_star, _f_star
        A minimiser and its value, or None if none was found.
    _L, _mu
        The objective's constants. If it has no L, that is a typical large curvature in view, and
        no bound. If it has no μ, that is 0.
    """

    #: The book's own problem: anything with ``objective`` and ``constraint``, and perhaps
    #: ``x_star`` and ``f_star``. A figure that draws no f has the objective None.
    _book: ClassVar[Any] = SimpleNamespace(objective=None, constraint=None)
    _book_view: ClassVar[View]
    #: The sliders that are step sizes.
    _steps: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self,
        objective: Any = None,
        constraint: Any = None,
        *,
        view: View | None = None,
        **state: Any,
    ) -> None:
        if objective is not None and not all(hasattr(objective, a) for a in ("value", "gradient")):
            raise TypeError(
                "objective needs value(x) and gradient(x): use pgdlib.Objective(value, gradient)."
            )
        book, given = self._book, {"objective": objective, "constraint": constraint}
        self._objective = f = book.objective if objective is None else objective
        self._constraint = C = (
            book.constraint if constraint is None else Indicator(constraint).constraint
        )
        self._is_own = self._needs_kernel = objective is not None or constraint is not None
        self._x_star, self._f_star = getattr(book, "x_star", None), getattr(book, "f_star", None)
        self._view = self._book_view if view is None else _checked_view(view)
        points = {name: c for name, c in self._controls().items() if c.kind == "point"}
        if self._is_own:
            chosen = survey.as_points(state.get(name) for name in points)
            self._x_star, self._f_star = survey.solution(f, C, [*chosen, np.mean(self._view, 1)])
            if view is None:
                self._view = survey.view_of(f, C, self._x_star, chosen, self._book_view)
        self._mu = getattr(f, "mu", None) or 0.0
        self._L = getattr(f, "L", None) or survey.curvature(f, C, self._view)

        self._arguments = call.sources({k: v for k, v in given.items() if v is not None})
        controls: dict[str, Control] = {}
        if not np.array_equal(self._view, self._book_view):
            self._arguments["view"] = repr(tuple(map(tuple, self._view)))
        if self._arguments:
            self._presets = {}
            controls |= {name: self._moved(point) for name, point in points.items()}
        if objective is not None:
            controls |= {name: self._scaled(name, state.get(name)) for name in self._steps}
        if self._is_own:
            controls |= self._own_controls()
        self.add_traits(**controls)
        super().__init__(**state)

    def _own_controls(self) -> Mapping[str, Control]:
        """Controls to replace for a reader's problem. This may also set ``_hidden``."""
        return {}

    def _scene(self) -> dict[str, Any]:
        """The view, the outline of C, the contours of f, and the solution if it is known."""
        f = self._objective
        return {
            "view": self._view,
            "contours": [] if f is None else contours(f, self._view),
            "outline": outline(self._constraint, self._view),
            "x_star": self._x_star,
            "f_star": self._f_star,
        }

    def _moved(self, point: Any) -> Point:
        """The point at the same place in the new view as it had in the book's, if f allows."""
        old, new = np.array(point.limits), np.array(self._view)
        shares = (point.default_value - old[:, 0]) / np.ptp(old, axis=1)
        default = new[:, 0] + shares * np.ptp(new, axis=1)
        default = survey.in_domain(self._objective, self._constraint, default, self._view)
        moved = Point(point.label, default.tolist(), self._view, computed=point.computed)
        digits = -round(np.log10(moved.step))
        moved.default_value = tuple(default.round(digits).clip(*new.T).tolist())
        moved.also_allowed = point.limits
        return moved

    def _scaled(self, name: str, asked: Any) -> Slider:
        """The slider with the same stops in units of 1/L, or else round the step asked for."""
        old: Any = self._controls()[name]
        factor = (getattr(self._book.objective, "L", None) or 1.0) / self._L
        is_step = isinstance(asked, int | float) and 0 < asked < np.inf
        if is_step and not old.low <= asked / factor <= old.high:
            factor = asked / old.high * 2
        factor = float(f"{factor:.2g}")
        low, default, high, unit, *values = (
            float(f"{value * factor:.6g}")
            for value in (old.low, old.default_value, old.high, old.step, *(old.values or ()))
        )
        new = Slider(
            old.label, default, low, high, unit, values=values or None, computed=old.computed
        )
        new.also_allowed = [(old.low, old.high)]
        return new


def _checked_view(view: View) -> View:
    try:
        limits = np.array(view, dtype=float)
    except (TypeError, ValueError):
        limits = np.empty(0)
    if limits.shape != (2, 2) or not np.all(np.isfinite(limits) & (np.diff(limits) > 0)):
        raise ValueError(f"view must be ((left, right), (bottom, top)), not {view!r}.")
    return limits.tolist()
