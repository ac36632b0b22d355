"""A figure's controls: traits that check their values and describe themselves to the browser.

A label may hold mathematics between dollar signs. ``computed=False`` marks a control that only
the view reads, so that moving it costs no computation and no stored frames.
"""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from pgdlib._checks.extras import require

require("anywidget", "widgets")

from traitlets import TraitType  # noqa: E402  (It comes with anywidget.)


class Control(TraitType):  # Colab's traitlets takes no type arguments.
    """A synchronised trait with a label."""

    kind: str
    #: Further limits within which Python may set it, though the picture has no room for them.
    also_allowed: Sequence[tuple[float, float]] = ()

    def __init__(self, label: str, default: Any, computed: bool) -> None:
        super().__init__(default)
        self.tag(sync=True)
        self.label, self.computed = label, computed

    def validate(self, obj: Any, value: Any) -> Any:
        """Return the value in its standard form, or raise a ``ValueError`` that says why not."""
        raise NotImplementedError

    def stops(self) -> list[Any] | None:
        """Every value that the reader can choose, or None if they are too many to store."""
        return None

    def describe(self) -> dict[str, Any]:
        """The ``Control`` of js/run/spec.js."""
        return {
            "kind": self.kind,
            "name": self.name,
            "label": self.label,
            "computed": self.computed,
        }

    def _refusal(self, wanted: str, value: Any) -> ValueError:
        return ValueError(f"{self.name} must be {wanted}, not {value!r}.")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


class Slider(Control):
    """A number from ``low`` to ``high`` by ``step``, or along increasing, uneven ``values``.

    Python may also set what lies between the stops, unless ``only`` is true. If every stop is an
    ``int``, the value is too.
    """

    kind = "slider"

    def __init__(
        self,
        label: str,
        default: float,
        low: float = 0,
        high: float = 1,
        step: float = 1,
        *,
        values: Sequence[float] | None = None,
        only: bool = False,
        computed: bool = True,
    ) -> None:
        super().__init__(label, default, computed)
        self.values = None if values is None else list(values)
        self.low, self.high = (low, high) if values is None else (values[0], values[-1])
        self.step, self.only = step, only
        self.whole = all(isinstance(stop, int) for stop in self.values or (low, high, step))

    def stops(self) -> list[Any]:
        count = round((self.high - self.low) / self.step) + 1
        kind = int if self.whole else float
        return self.values or [
            kind(float(f"{self.low + i * self.step:.12g}")) for i in range(count)
        ]

    def validate(self, obj: Any, value: Any) -> float:
        wanted = f"a {'whole ' if self.whole else ''}number from {self.low:g} to {self.high:g}"
        ranges = [(self.low, self.high), *self.also_allowed]
        is_within = _is_number(value) and any(low <= value <= high for low, high in ranges)
        if not is_within or (self.whole and value % 1):
            raise self._refusal(wanted, value)
        if self.only and value not in self.stops():
            raise self._refusal(f"one of {self.stops()}", value)
        return int(value) if self.whole else float(value)

    def describe(self) -> dict[str, Any]:
        return super().describe() | {
            "limits": [[self.low, self.high]],
            "step": self.step,
            "values": self.values,
            "whole": self.whole,
            "only": self.only and self.values is not None,
        }


def geometric(low: float, high: float, count: int) -> list[float]:
    """Stops for a logarithmic slider, rounded to two significant digits."""
    return sorted({float(f"{value:.2g}") for value in np.geomspace(low, high, count)})


class Player(Slider):
    """A step from 0 to ``high``, or along ``values``, with buttons to play, pause and step.

    It ends sooner if the figure's data has a ``last``. Each step takes ``seconds`` to play.
    """

    kind = "player"

    def __init__(
        self,
        label: str,
        default: int,
        high: int = 1,
        *,
        values: Sequence[int] | None = None,
        seconds: float = 1.0,
        computed: bool = False,
    ) -> None:
        only = values is not None
        super().__init__(label, default, 0, high, values=values, only=only, computed=computed)
        self.seconds = seconds

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"seconds": self.seconds}


class Choice(Control):
    """One of a few ``options``, which map each value to its label."""

    kind = "choice"

    def __init__(
        self, label: str, default: Any, options: Mapping[Any, str], *, computed: bool = True
    ) -> None:
        super().__init__(label, default, computed)
        self.options = dict(options)

    def stops(self) -> list[Any]:
        return list(self.options)

    def validate(self, obj: Any, value: Any) -> Any:
        if not isinstance(value, str | Real) or value not in self.options:
            raise self._refusal(f"one of {self.stops()}", value)
        return self.stops()[self.stops().index(value)]

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"values": self.stops(), "names": list(self.options.values())}


class Toggle(Control):
    """On or off."""

    kind = "toggle"

    def __init__(self, label: str, default: bool = False, *, computed: bool = True) -> None:
        super().__init__(label, default, computed)

    def stops(self) -> list[Any]:
        return [False, True]

    def validate(self, obj: Any, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise self._refusal("True or False", value)
        return bool(value)


class Point(Control):
    """A point within ``view``, which is ``((left, right), (bottom, top))``.

    A drag rounds it to a power of ten that is about a pixel wide.
    """

    kind = "point"

    def __init__(
        self,
        label: str,
        default: Sequence[float],
        view: Sequence[Sequence[float]],
        *,
        computed: bool = True,
    ) -> None:
        super().__init__(label, tuple(map(float, default)), computed)
        self.limits = [(float(low), float(high)) for low, high in view]
        span = max(high - low for low, high in self.limits)
        self.step = float(f"1e{np.floor(np.log10(span / 200)):.0f}")

    def validate(self, obj: Any, value: Any) -> tuple[float, ...]:
        entries = value.tolist() if isinstance(value, np.ndarray) else value
        if not (
            isinstance(entries, list | tuple)
            and len(entries) == len(self.limits)
            and all(map(_is_number, entries))
            and any(
                all(low <= x <= high for x, (low, high) in zip(entries, limits, strict=True))
                for limits in (self.limits, self.also_allowed)
                if limits
            )
        ):
            sides = [f"[{low:g}, {high:g}]" for low, high in self.limits]
            region = " × ".join(sides) if self.kind == "point" else sides[0]
            raise self._refusal(f"{len(sides)} numbers in {region}", value)
        return tuple(map(float, entries))

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"limits": self.limits, "step": self.step}


class Vector(Point):
    """A few numbers, each from ``low`` to ``high``, and each with its own handle."""

    kind = "vector"

    def __init__(
        self,
        label: str,
        default: Sequence[float],
        low: float,
        high: float,
        *,
        computed: bool = True,
    ) -> None:
        super().__init__(label, default, [(low, high)] * len(default), computed=computed)
