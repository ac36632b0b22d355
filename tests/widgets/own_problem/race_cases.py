"""Problems that a reader might give to the race. Where there is an ``x_best``, it is the answer."""

import math
from types import SimpleNamespace

import numpy as np

import pgdlib as pgd
from pgdbook import widgets

BOX, PLANE = pgd.Box(-2, 2), pgd.Box(-np.inf, np.inf)
ROSENBROCK = pgd.Objective(
    lambda x: (1 - x[0]) ** 2 + 100 * (x[1] - x[0] ** 2) ** 2,
    lambda x: np.array(
        [2 * (x[0] - 1) - 400 * x[0] * (x[1] - x[0] ** 2), 200 * (x[1] - x[0] ** 2)]
    ),
)

CASES = {
    "rosenbrock": {"objective": ROSENBROCK, "constraint": BOX, "x_best": [1, 1]},
    "far": {
        "objective": pgd.LeastSquares(np.diag([1, 5]), [1e3, 1e4]),
        "constraint": pgd.Box([900, 1900], [950, 2100]),
        "x_best": [950, 2000],
    },
    "tiny": {
        "objective": pgd.LeastSquares(np.eye(2), [1, 0]),
        "constraint": pgd.L2Ball(1e-3),
        "x_best": [1e-3, 0],
    },
    "entropy": {
        "objective": pgd.Objective(
            lambda x: x @ np.log(x) + x[0], lambda x: np.add(np.log(x), [2, 1])
        ),
        "constraint": pgd.Simplex(),
        "x_best": np.array([1, math.e]) / (1 + math.e),
    },
    "math.log": {
        "objective": SimpleNamespace(
            value=lambda x: 4 * x[0] + x[1] - math.log(x[0]) - math.log(x[1]),
            gradient=lambda x: [4 - 1 / x[0], 1 - 1 / x[1]],
        ),
        "constraint": BOX,
        "x_best": [0.25, 1],
    },
    "set alone": {"constraint": pgd.Halfspace([1, 1], 2), "x_best": [0, 2]},
    "wells": {
        "objective": pgd.Objective(
            lambda x: np.sum(np.sin(3 * x) + x**2 / 4), lambda x: 3 * np.cos(3 * x) + x / 2, L=9.5
        ),
        "constraint": pgd.Box(-3, 3),
        "start": (2.6, 2.6),
    },
    "unbounded": {"objective": pgd.Objective(np.sum, np.ones_like), "constraint": PLANE},
    "wrong L": {
        "objective": pgd.Objective(lambda x: 50 * x @ x, lambda x: 100 * x, L=1),
        "constraint": PLANE,
        "view": ((-2, 2), (-2, 2)),
    },
}


def race(name, **state):
    return widgets.Race(**{k: v for k, v in CASES[name].items() if k != "x_best"} | state)
