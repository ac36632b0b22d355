"""Every figure of the plane, on problems that it was not designed for."""

import inspect

import numpy as np
import pytest

import pgdlib as pgd
from pgdbook.widgets import _static
from pgdbook.widgets.own_problem import ProblemFigure
from tests.widgets.cases import NAMES, make

PLANE = [name for name in NAMES if isinstance(make(name), ProblemFigure)]
BOWL = pgd.LeastSquares([[2, 1], [0, 1]], [3, 2])
VALLEY = pgd.Objective(
    lambda x: (1 - x[0]) ** 2 + 100 * (x[1] - x[0] ** 2) ** 2,
    lambda x: np.array(
        [2 * (x[0] - 1) - 400 * x[0] * (x[1] - x[0] ** 2), 200 * (x[1] - x[0] ** 2)]
    ),
)
ENTROPY = pgd.Objective(lambda x: x @ np.log(x), lambda x: 1 + np.log(x))
PROBLEMS = {
    "an objective alone": {"objective": BOWL},
    "a set alone": {"constraint": pgd.L1Ball(0.7)},
    "far away": {
        "objective": pgd.LeastSquares(np.diag([1, 3]), [503, -2400]),
        "constraint": pgd.Box([495, -803], [501, -798]),
    },
    "tiny": {
        "objective": pgd.LeastSquares(np.eye(2), [2e-4, 1e-4]),
        "constraint": pgd.L2Ball(1e-4),
    },
    "a curved valley": {"objective": VALLEY, "constraint": pgd.L2Ball(1)},
    "a pole beside the set": {"objective": ENTROPY, "constraint": pgd.Box(0.01, 2)},
    "a bare function": {"objective": BOWL, "constraint": lambda y: np.clip(y, -1, 0.5)},
}


def test_each_figure_that_names_an_objective_or_a_set_is_among_them():
    for name in set(NAMES) - set(PLANE):
        assert not {"objective", "constraint"} & set(inspect.signature(type(make(name))).parameters)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", PLANE)
def test_the_problem_is_drawn_and_its_solution_is_in_view(name, problem):
    figure = make(name, **PROBLEMS[problem])
    figure._compute()
    still = _static.html(figure)
    assert "<svg" in still
    assert "NaN" not in still
    if figure._x_star is not None:
        low, high = np.transpose(figure._view)
        assert np.all((low <= figure._x_star) & (figure._x_star <= high))
