"""An image under attack, and what a classifier makes of it as the radius grows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdbook.widgets._controls import Choice, Slider
from pgdbook.widgets._figure import Figure
from pgdbook.widgets._scenery import image
from pgdlib._checks import Array, as_parameter

_Scores = Callable[[Array], ArrayLike]

# The digits 0 to 9, each as five rows of three pixels.
_FONT = (
    "111101101101111 010110010010111 111001111100111 111001111001111 101101111001001 "
    "111100111001111 111100111101111 111001001001001 111101111101111 111101111001111"
)
_DARKER, _LIGHTER = (0.75, 0.31, 0), (0, 0.45, 0.7)  # The book's orange and blue.


def _example() -> tuple[Array, dict[str, Array], _Scores]:
    """A classifier that picks the nearest template. It is linear, so one signed step is exact."""
    font = np.array([list(digit) for digit in _FONT.split()], dtype=float).reshape(10, 5, 3)
    font = np.pad(0.25 + font / 2, ((0, 0), (1, 1), (2, 2)), constant_values=0.25)
    radii = np.arange(11) * 4 / 100
    attacks = {
        f"{a} to {b}": font[a] + radii[:, None, None] * np.sign(font[b] - font[a])
        for a, b in [(3, 8), (1, 7)]
    }
    return radii, attacks, lambda x: 1 - np.sum((font - x) ** 2, axis=(1, 2))


def _checked_attacks(attacks: Mapping[str, ArrayLike], count: int) -> dict[str, Array]:
    if not isinstance(attacks, Mapping) or not attacks:
        raise TypeError('attacks must give each attack a name, as in {"8 to 3": images}.')
    checked = {str(name): as_parameter(x, f"attacks[{name!r}]") for name, x in attacks.items()}
    for name, x in checked.items():
        if x.ndim != 3 or len(x) != count:
            raise ValueError(
                f"attacks[{name!r}] must have a 2-D image for each of the {count} radii, "
                f"but has shape {x.shape}."
            )
        if x.min() < 0 or x.max() > 1:
            raise ValueError(f"The pixels of attacks[{name!r}] must lie between 0 and 1.")
    return checked


def _change_picture(change: Array, largest: float) -> str:
    """White where nothing changed, and full colour where a pixel changed by ``largest``."""
    colors = np.where(change[..., None] > 0, _DARKER, _LIGHTER)
    return image(1 - np.abs(change[..., None]) / largest * (1 - colors))


class AdversarialDigit(Figure):
    """The images that your attack found for a range of radii. With no arguments, a small example.

    Parameters
    ----------
    radii : array_like
        At least two radii, increasing from 0.
    attacks : dict
        Maps a name to an array whose entry i is the 2-D image found for ``radii[i]``. So entry 0
        is the original. A pixel is 0 for white paper and 1 for black ink.
    scores : callable
        Gives the classifier's score of each class, for one image.
    radius : float
        The one of the radii that is on show.
    attack : str
        The name of the attack on show.
    """

    _title = "A digit that a classifier reads as another"

    radius = Slider("radius $ε$", 0, computed=False)
    attack = Choice("attack", "", {}, computed=False)

    def __init__(
        self,
        radii: ArrayLike | None = None,
        attacks: Mapping[str, ArrayLike] | None = None,
        scores: _Scores | None = None,
        **state: Any,
    ) -> None:
        if radii is None and attacks is None and scores is None:
            radii, attacks, scores = _example()
        if radii is None or attacks is None or not callable(scores):
            raise TypeError("AdversarialDigit needs radii, attacks and a function scores, or none.")
        self._radii = r = as_parameter(radii, "radii")
        if r.ndim != 1 or r.size < 2 or r[0] != 0 or np.any(np.diff(r) <= 0):
            raise ValueError("radii must be a list of at least two numbers, increasing from 0.")
        checked = _checked_attacks(attacks, len(r))
        self._attacks = [self._describe_attack(*item, scores) for item in checked.items()]
        stops = r.tolist()
        self.add_traits(
            radius=Slider(
                "radius $ε$", stops[len(stops) // 3], values=stops, only=True, computed=False
            ),
            attack=Choice("attack", next(iter(checked)), {n: n for n in checked}, computed=False),
        )
        super().__init__(**state)

    @staticmethod
    def _describe_attack(name: str, images: Array, scores: _Scores) -> dict[str, Any]:
        values = np.array([as_parameter(scores(x.copy()), "scores(image)") for x in images])
        if values.ndim != 2 or values.shape[1] < 2:
            raise ValueError("scores must return a vector with a score for each of the classes.")
        changes = images - images[0]
        sizes = np.abs(changes).max(axis=(1, 2))
        return {
            "name": name,
            "aspect": images.shape[2] / images.shape[1],
            "pictures": [image(1 - x) for x in images],
            "changes": [_change_picture(change, sizes.max() or 1) for change in changes],
            "sizes": sizes,
            "scores": values,
            "answers": values.argmax(axis=1),
        }

    def _scene(self) -> dict[str, Any]:
        return {"radii": self._radii}

    def _compute(self) -> dict[str, Any]:
        return {"attacks": self._attacks}
