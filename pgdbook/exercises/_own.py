"""A teacher's own checker."""

import copy
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pgdbook.exercises._exercise import Case, Exercise, rule
from pgdlib._checks import as_positive


class Checker:
    """A checker of your own, for ``check`` and for assignments.

    Parameters
    ----------
    name : str
        What its verdicts call it.
    answer : callable or list
        The right function, or else the right answer to each case, the hidden ones last.
    cases : list of dict
        The arguments of each case, by name: numbers, or arrays of them. A list becomes an array
        of floats.
    hidden : list of dict, optional
        Further cases. A failure on one shows neither its input nor its answer.
    tolerance : float, default 1e-8
        Relative to the right answer's largest entry, or to 1 if that is larger.

    Examples
    --------
    >>> from pgdbook import exercises
    >>> orthant = Checker("orthant", lambda y: np.maximum(y, 0), [{"y": [1, 0]}], [{"y": [-2, 1]}])
    >>> exercises.check(orthant, np.abs)
    orthant: not right yet. It passes the open cases, and fails a hidden one.
    >>> print(orthant.source())
    exercises.Checker('orthant', [[1.0, 0.0]], [{'y': np.array([1.0, 0.0])}], [], 1e-08)
    """

    def __init__(
        self,
        name: str,
        answer: Callable[..., Any] | Iterable[Any],
        cases: Iterable[dict[str, Any]],
        hidden: Iterable[dict[str, Any]] = (),
        tolerance: float = 1e-8,
    ) -> None:
        self.name, self.tolerance = str(name), as_positive(tolerance, "tolerance")
        shown, secret = list(cases), list(hidden)
        every = [*shown, *secret]
        if not shown or any(not isinstance(c, dict) or c.keys() != shown[0].keys() for c in every):
            raise ValueError(
                "cases must be a list of one or more dicts, from each argument's name to its "
                "value. Every case, hidden ones too, needs the same names."
            )
        self._cases = [Case(**{name: case[name] for name in shown[0]}) for case in every]
        for i, case in enumerate(self._cases):
            case.is_hidden = i >= len(shown)
        if callable(answer):  # It gets copies, in case it changes them.
            answer = [answer(**copy.deepcopy(case.arguments)) for case in self._cases]
        for case, right in zip(self._cases, answer, strict=True):
            case.right = np.asarray(right)
            values = [case.right, *case.arguments.values()]
            if any(np.asarray(value).dtype.kind not in "biuf" for value in values):
                raise ValueError(
                    f"{name}: arguments and answers must be numbers, or arrays of them."
                )
            if not np.isfinite(case.right).all():
                raise ValueError(f"{name}: the right answer to {case.arguments} is not finite.")

    @property
    def parameters(self) -> list[str]:
        """The names of the arguments, in their order."""
        return list(self._cases[0].arguments)

    def source(self, hidden: bool = False) -> str:
        """Return Python that makes this checker from numbers alone, without the right function.

        It needs the names ``np`` and ``exercises``. The hidden cases are left out unless asked for.
        """
        kept = [case for case in self._cases if hidden or not case.is_hidden]
        answers = [np.asarray(case.right).tolist() for case in kept]
        shown, secret = (
            ", ".join(_literal(case.arguments) for case in kept if case.is_hidden == is_hidden)
            for is_hidden in (False, True)
        )
        return (
            f"exercises.Checker({self.name!r}, {answers}, [{shown}], [{secret}], {self.tolerance})"
        )

    def _exercise(self) -> Exercise:
        return Exercise(lambda rng: self._cases, NotImplemented, rule(""), None, self.tolerance)


def _literal(arguments: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        numbers = repr(np.asarray(value).tolist()).replace("inf", "np.inf").replace("nan", "np.nan")
        return f"np.array({numbers})" if isinstance(value, np.ndarray) else numbers

    return "{" + ", ".join(f"{name!r}: {text(value)}" for name, value in arguments.items()) + "}"
