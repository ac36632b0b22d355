"""One public name for two figures: one of the book's problem, and one of the reader's."""

from typing import Any, ClassVar

from pgdbook.widgets._scenery import View
from pgdbook.widgets.own_problem import ProblemFigure


class FigurePair(ProblemFigure):
    """A subclass declares the controls, and ``_pair`` has the two classes that compute."""

    #: The figure of the book's problem, and that of the reader's.
    _pair: ClassVar[tuple[type[ProblemFigure], type[ProblemFigure]]]

    def __init__(
        self,
        objective: Any = None,
        constraint: Any = None,
        *,
        view: View | None = None,
        **state: Any,
    ) -> None:
        # Each figure gets a class of its own in any case, from `add_traits`. The public class comes
        # first in it, so that a subclass keeps what it overrides.
        public = next(base for base in type(self).__mro__ if not issubclass(base, self._pair))
        chosen = self._pair[objective is not None or constraint is not None]
        names = {"__module__": public.__module__, "__doc__": public.__doc__}
        self.__class__ = type(public.__name__, (public, chosen), names)
        super().__init__(objective, constraint, view=view, **state)
