"""One public name for two figures: one of the book's problem, and one of the reader's."""

from typing import Any, ClassVar

from pgdbook.widgets.own_problem import ProblemFigure


class FigurePair(ProblemFigure):
    """A subclass declares the controls, and ``_pair`` has the two classes that compute."""

    #: The figure of the book's problem, and that of the reader's.
    _pair: ClassVar[tuple[type[ProblemFigure], type[ProblemFigure]]]

    def __new__(cls, objective: Any = None, constraint: Any = None, **options: Any) -> Any:
        # The public class comes first, so a subclass of it keeps what it overrides.
        public = next(base for base in cls.__mro__ if not issubclass(base, cls._pair))
        if public is not cls:  # As in type(figure)(…).
            return public(objective, constraint, **options)
        chosen = cls._pair[objective is not None or constraint is not None]
        names = {"__module__": public.__module__, "__doc__": public.__doc__}
        return super().__new__(type(public.__name__, (public, chosen), names))
