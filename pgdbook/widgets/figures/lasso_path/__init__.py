"""Solutions on a growing ball, coordinate by coordinate."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgdbook.widgets._controls import Choice, Slider
from pgdbook.widgets._figure import Figure
from pgdlib._checks import Array, as_parameter
from pgdlib.methods import projected_gradient
from pgdlib.objectives import LeastSquares
from pgdlib.sets import L1Ball, L2Ball


@functools.cache
def _example() -> tuple[Array, dict[str, Array]]:
    """The LASSO and ridge paths of a small regression."""
    A = np.random.default_rng(0).standard_normal((20, 5))
    f, radii = LeastSquares(A, A @ [3, -2, 1.25, -0.5, 0.25]), np.arange(17) / 2
    return radii, {
        name: np.array([projected_gradient(f, ball(r), np.zeros(5)).x for r in radii])
        for name, ball in [("LASSO", L1Ball), ("ridge", L2Ball)]
    }


def _checked_paths(paths: Mapping[str, ArrayLike], count: int) -> dict[str, Array]:
    if not isinstance(paths, Mapping) or not paths:
        raise TypeError('paths must give each path a name, as in {"LASSO": solutions}.')
    checked = {str(name): as_parameter(path, f"paths[{name!r}]") for name, path in paths.items()}
    for name, path in checked.items():
        if path.ndim != 2 or len(path) != count:
            raise ValueError(
                f"paths[{name!r}] must have a row for each of the {count} radii, "
                f"but has shape {path.shape}."
            )
    if len({path.shape for path in checked.values()}) > 1:
        raise ValueError("The paths must all have the same number of variables.")
    return checked


class LassoPath(Figure):
    """The solutions that you found for a range of radii. With no arguments, a small example.

    Parameters
    ----------
    radii : array_like
        At least two radii, in increasing order.
    paths : dict
        Maps a name, such as "LASSO", to an array whose row i is the solution for ``radii[i]``.
    names : list of str, optional
        A name for each variable.
    radius : float
        The one of the radii that is on show.
    path : str
        The name of the path on show.
    """

    _title = "The coefficients of a regression as its ball grows"

    radius = Slider("radius $r$", 0, computed=False)
    path = Choice("path", "", {}, computed=False)

    def __init__(
        self,
        radii: ArrayLike | None = None,
        paths: Mapping[str, ArrayLike] | None = None,
        names: Iterable[str] | None = None,
        **state: Any,
    ) -> None:
        if radii is None and paths is None:
            radii, paths = _example()
        if radii is None or paths is None:
            raise TypeError("LassoPath needs both radii and paths, or neither.")
        self._radii = as_parameter(radii, "radii")
        if self._radii.ndim != 1 or self._radii.size < 2 or np.any(np.diff(self._radii) <= 0):
            raise ValueError("radii must be a list of at least two numbers, in increasing order.")
        self._paths = _checked_paths(paths, len(self._radii))
        first = next(iter(self._paths))
        count = self._paths[first].shape[1]
        default_names = (f"$x_{{{i + 1}}}$" for i in range(count))
        self._names = [str(name) for name in (default_names if names is None else names)]
        if len(self._names) != count:
            raise ValueError(f"There are {count} variables, but {len(self._names)} names.")

        stops = self._radii.tolist()
        self.add_traits(
            radius=Slider(
                "radius $r$", stops[len(stops) // 3], values=stops, only=True, computed=False
            ),
            path=Choice("path", first, {name: name for name in self._paths}, computed=False),
        )
        super().__init__(**state)

    def _scene(self) -> dict[str, Any]:
        return {"radii": self._radii, "names": self._names}

    def _compute(self) -> dict[str, Any]:
        return {
            "paths": [
                {
                    "name": name,
                    "solutions": path,
                    "l1_norms": np.abs(path).sum(axis=1),
                    "l2_norms": np.linalg.norm(path, axis=1),
                    "settled": np.abs(path - path[-1]).max(axis=1) <= 1e-6 * np.abs(path).max(),
                }
                for name, path in self._paths.items()
            ]
        }
