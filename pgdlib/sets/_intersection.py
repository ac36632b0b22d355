"""The intersection of sets, by Dykstra's algorithm."""

from typing import Any

import numpy as np

from pgdlib._checks import Array, as_array, as_shape_of, as_whole, common_labels
from pgdlib._numbers import largest
from pgdlib.sets._base import ConvexSet, Slack, unchecked_projection
from pgdlib.sets._coerce import as_set
from pgdlib.sets._floats import EPSILON, size_of


class Intersection(ConvexSet):
    """The points that lie in all of the given sets.

    The argmin of ‖x − y‖ over them is found by Dykstra's algorithm. It projects onto each set in
    turn, and first adds back what that set removed in the last round. It ends when the points of
    one round agree to about 13 digits. If they never do, ``project`` raises ``ValueError``: the
    intersection is empty, the sets only touch, or y is very far away for their size.

    Parameters
    ----------
    *sets
        Closed convex sets, in any form that the methods take as a constraint.
    max_iter : int, default 20000
        The most rounds.

    Examples
    --------
    >>> from pgdlib import Halfspace, L2Ball
    >>> Intersection(L2Ball(), Halfspace([-1, 0], -0.6)).project([0, 2]).round(8)
    array([0.6, 0.8])
    """

    sets: tuple[Any, ...]
    max_iter: int
    _keeps_shape = True

    def __init__(self, *sets: Any, max_iter: int = 20_000) -> None:
        if not sets:
            raise ValueError("Intersection needs at least one set.")
        sets = tuple(map(as_set, sets))
        named = {f"set {i}": getattr(C, "_labels", None) for i, C in enumerate(sets, 1)}
        max_iter = as_whole(max_iter, "max_iter", 1)
        self._store(sets=sets, max_iter=max_iter, _labels=common_labels(named))

    def _check_shape(self, shape: tuple[int, ...], name: str) -> None:
        for C in self.sets:
            if isinstance(C, ConvexSet):
                C._check_shape(shape, name)

    def _project(self, y: Array) -> Array:
        x = self._dykstra(y)
        if largest(x) <= 1e-13 * largest(y) and x.any():
            # Either x is rounding error about 0, or the sets are tiny beside y. P(y) = 0 holds
            # for y exactly if it holds for a shorter y, which tells the two apart.
            nearer = y / largest(y) * largest(x)
            if largest(self._dykstra(nearer)) <= 1e-13 * largest(x):
                return np.zeros(y.shape)
            return self._dykstra(y, may_vanish=False)
        # The rounding error of a distant y can leave x just outside.
        return x if largest(y) <= 100 * largest(x) else self._dykstra(x)

    def _dykstra(self, y: Array, may_vanish: bool = True) -> Array:
        projections = [unchecked_projection(C, y) or _checked(C) for C in self.sets]
        x, removed, rounding = y, [np.zeros(y.shape) for _ in self.sets], 8 * EPSILON * largest(y)
        for _ in range(self.max_iter):
            spread = 0.0
            for i, project in enumerate(projections):
                before, shifted = x, x + removed[i]
                x = project(shifted)
                removed[i] = shifted - x
                spread = max(spread, largest(x - before))
            size = largest(x)
            if spread <= 1e-13 * size + min(rounding, 1e-8 * size):
                return x
            if may_vanish and max(spread, size) <= rounding:
                return x
        raise ValueError(
            f"Dykstra's algorithm did not converge in {self.max_iter} rounds: its points are "
            f"still {spread:.2g} apart. The intersection may be empty. If it is not, the sets "
            "only touch or y is very far from them: raise max_iter, or use reference.CvxpySet."
        )

    def _contains(self, x: Array, slack: Slack) -> bool:
        def holds(C: Any) -> bool:
            if isinstance(C, ConvexSet) and type(C).project is ConvexSet.project:
                return bool(C._contains(x if C._keeps_shape else x.ravel(), slack))
            return largest(_checked(C)(x) - x) <= slack(size_of(x), largest(x))

        return all(map(holds, self.sets))

    def __repr__(self) -> str:
        return f"Intersection({', '.join(map(repr, self.sets))})"


def _checked(C: Any) -> Any:
    return lambda y: as_array(as_shape_of(y, C.project(y.copy()), "project(y)"), "project(y)")
