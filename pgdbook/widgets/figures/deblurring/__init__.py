"""The iterates of an image restoration, as pictures."""

import functools
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdbook.widgets._controls import Choice, Player
from pgdbook.widgets._figure import Figure
from pgdbook.widgets._scenery import image
from pgdlib._checks import Array, as_parameter
from pgdlib.methods import accelerated_projected_gradient, projected_gradient
from pgdlib.objectives import Objective
from pgdlib.sets import Box

_Runs = Mapping[str, Mapping[int, ArrayLike]]

_QUALITY = 80
_BLACK_MARK, _WHITE_MARK = (1, 0.55, 0.1, 1), (0.1, 0.55, 1, 1)  # Orange and blue, as RGBA.


@functools.cache
def _example() -> tuple[_Runs, Array]:
    """Two restorations of some rings that were blurred along their rows."""
    rings = 1.0 * (np.hypot(*np.ogrid[-30:30, -45:45]) % 8 < 4)
    A = (np.abs(np.subtract.outer(np.arange(90), np.arange(90))) <= 4) / 9
    b = rings @ A
    f = Objective(lambda x: np.sum((x @ A - b) ** 2) / 2, lambda x: (x @ A - b) @ A, L=1)
    runs = {}
    for name, method in [
        ("plain", projected_gradient),
        ("accelerated", accelerated_projected_gradient),
    ]:
        iterates = method(f, Box(0, 1), b, max_iter=64, keep_iterates=True).iterates
        assert iterates is not None
        runs[name] = {k: iterates[k].copy() for k in (0, 1, 2, 4, 8, 16, 32, 64)}
    return runs, rings


def _common_steps(runs: _Runs) -> list[int]:
    if not (
        isinstance(runs, Mapping) and runs and all(isinstance(r, Mapping) for r in runs.values())
    ):
        raise TypeError('runs must map names to iterates by step, as in {"plain": {0: x0, 1: x1}}.')
    steps = set.intersection(*(set(run) for run in runs.values()))
    if len(steps) < 2 or not all(isinstance(k, Integral) and k >= 0 for k in steps):
        raise ValueError("The runs must share at least two steps k, each a whole number from 0 up.")
    return sorted(map(int, steps))


def _checked_window(window: Any, original: Array) -> tuple[slice, slice]:
    if window is None:
        return np.s_[:, :]
    if not (isinstance(window, tuple) and [type(part) for part in window] == [slice, slice]):
        raise TypeError(f"window must be two slices, such as np.s_[0:50, 0:80], not {window!r}.")
    if original[window].size == 0:
        raise ValueError(f"window holds no pixel of a picture of shape {original.shape}.")
    return window


def _marks(x: Array) -> str:
    """A picture that is transparent, except where x has reached black or white."""
    return image((x <= 0)[..., None] * _BLACK_MARK + (x >= 1)[..., None] * np.array(_WHITE_MARK))


class Deblurring(Figure):
    """Some iterates of your restorations of a grey picture. With no arguments, a small example.

    Parameters
    ----------
    runs : dict
        Maps each run's name to a dict from k to the iterate x_k, a 2-D array in which 0 is black
        and 1 is white. The figure shows the steps k that all the runs have.
    original : array_like
        The true picture, from which errors are measured.
    window : pair of slices, optional
        The part to draw, such as ``np.s_[0:50, 0:80]``. The numbers are for the whole picture.
    k : int
        The step on show.
    show : {"iterate", "bounds", "original"}
        The iterate, the same with its pixels at 0 and at 1 marked, or the true picture.

    Notes
    -----
    An error is a root mean square difference, in grey levels from 0 to 255. The pictures are
    compressed with some loss, and the numbers and marks are not affected by that.
    """

    _title = "A blurred picture, restored step by step"

    k = Player("$k$", 0)
    show = Choice(
        "show",
        "iterate",
        {"iterate": "iterate", "bounds": "pixels on a bound", "original": "original"},
        computed=False,
    )

    def __init__(
        self,
        runs: _Runs | None = None,
        original: ArrayLike | None = None,
        *,
        window: tuple[slice, slice] | None = None,
        **state: Any,
    ) -> None:
        if runs is None and original is None:
            runs, original = _example()
        if runs is None or original is None:
            raise TypeError("Deblurring needs both runs and the original, or neither.")
        truth = as_parameter(original, "original")
        if truth.ndim != 2:
            raise ValueError(f"original must be a grey, 2-D picture, but has shape {truth.shape}.")
        if truth.min() < 0 or truth.max() > 1:
            raise ValueError("original must lie between 0 and 1: divide 8-bit pixels by 255.")
        self._window, self._steps = _checked_window(window, truth), _common_steps(runs)
        self._original = truth
        self._runs = [
            {"name": str(name), "frames": [self._frame_of(name, k, run[k]) for k in self._steps]}
            for name, run in runs.items()
        ]
        start = self._steps[2 * len(self._steps) // 3]
        self.add_traits(k=Player("$k$", start, values=self._steps, seconds=0.7))
        super().__init__(**state)

    def _frame_of(self, run: str, k: int, iterate: ArrayLike) -> dict[str, Any]:
        name = f"runs[{run!r}][{k}]"
        x = as_parameter(iterate, name)
        if x.shape != self._original.shape:
            raise ValueError(
                f"{name} has shape {x.shape}, but the original has shape {self._original.shape}."
            )
        return {
            "picture": image(x[self._window], _QUALITY),
            "marks": _marks(x[self._window]),
            "error": 255 * np.sqrt(np.mean((x - self._original) ** 2)),
            "on_a_bound": np.mean((x <= 0) | (x >= 1)),
        }

    def _scene(self) -> dict[str, Any]:
        detail = self._original[self._window]
        return {
            "steps": self._steps,
            "original": image(detail, _QUALITY),
            "aspect": detail.shape[1] / detail.shape[0],
        }

    def _compute(self) -> dict[str, Any]:
        return {"runs": self._runs}
