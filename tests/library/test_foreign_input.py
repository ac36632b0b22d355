"""Input as users of SciPy and pandas write it: accepted, or refused with what to write instead."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import pgdlib as pgd
from tests.library.methods.cases import BOX, bowl, every_method

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame(np.diag([1.0, 2, 4]), index=list("abc"), columns=list("abc"))
ORDERED, SHUFFLED = pd.Series({"a": -1, "b": 0, "c": -3}), pd.Series({"c": -3, "a": -1, "b": 0})


@every_method
@pytest.mark.parametrize(
    ("constraint", "x_star"),
    [
        (optimize.Bounds(0, 1), [0, 0.5, 1]),
        (optimize.Bounds([0, 1, 0], np.inf), [0, 1, 2]),
        ([(0, None)] * 3, [0, 0.5, 2]),
        (((None, None), (None, 0), (3, 4)), [-1, 0, 3]),
        (np.array([[0, 1]] * 3), [0, 0.5, 1]),
        (lambda y: np.maximum(y, 0), [0, 0.5, 2]),
        (pgd.Box(0, None), [0, 0.5, 2]),
        (pgd.Box([None, 1, None], [None, None, 1]), [-1, 1, 1]),
    ],
)
def test_constraints_as_scipy_takes_them(method, constraint, x_star):
    result = method(bowl(np.array([-1, 0.5, 2])), constraint, np.zeros(3))
    assert result.success
    assert_allclose(result.x, x_star, atol=1e-8)


@pytest.mark.parametrize(
    "constraint",
    [
        (0, 1),
        ([0, 0], [1, 1]),
        optimize.LinearConstraint([1, 1], 0, 1),
        [{"type": "eq"}],
        [BOX, BOX],
    ],
)
def test_a_constraint_that_could_be_misread_is_refused(constraint):
    with pytest.raises(TypeError, match=r"Box\(lower, upper\).*Halfspace.*Intersection"):
        pgd.projected_gradient(bowl(), constraint, [0, 0])


def test_one_number_for_the_linear_term():
    assert pgd.Quadratic(np.eye(3), 0).value([1, 2, 2]) == 4.5


def test_messages_say_what_to_write():
    def both(x):
        return x @ x, 2 * x

    for arguments in ([both], [both, True]):
        with pytest.raises(TypeError, match=r"Objective\(value, gradient\)"):
            pgd.Objective(*arguments)
    with pytest.raises(ValueError, match=r"lambda x: f\(x\)\[0\]"):
        pgd.projected_gradient(pgd.Objective(both, both), BOX, [1, 1])
    for column in (["x", "y", "z"], pd.date_range("2020", periods=3), pd.Categorical(list("uvu"))):
        with pytest.raises(ValueError, match=r"column 'odd' of A.*get_dummies"):
            pgd.LeastSquares(FRAME.assign(odd=column), [1, 2, 3])


@pytest.mark.parametrize(
    "use",
    [
        lambda s: pgd.Quadratic(FRAME, s),
        lambda s: pgd.Quadratic(0 * FRAME.loc[s.index], 0),
        lambda s: pgd.LeastSquares(FRAME, s),
        lambda s: pgd.AffineSet(FRAME, s),
        lambda s: pgd.Box(ORDERED - 9, s),
        lambda s: pgd.BoxHyperplane(ORDERED, 9, s, 0),
        lambda s: pgd.Halfspace(ORDERED, 0).project(s),
        lambda s: pgd.Intersection(pgd.L2Ball(1, ORDERED), pgd.Box(s, None)),
        lambda s: pgd.projected_gradient(pgd.Quadratic(FRAME, 0), None, s),
        lambda s: pgd.projected_gradient(
            pgd.LeastSquares(FRAME, [1, 1, 1]), pgd.Box(s, 9), [0] * 3
        ),
        lambda s: pgd.projected_gradient(
            pgd.Objective(lambda x: s.to_numpy() @ x, lambda x: s), BOX, ORDERED
        ),
    ],
)
def test_labels_in_another_order_get_a_warning_at_the_users_line(use):
    use(ORDERED)
    with pytest.warns(UserWarning, match="another order.*reindex") as caught:
        use(SHUFFLED)
    assert [warning.filename for warning in caught] == [__file__]


def test_entries_are_still_matched_by_position():
    with pytest.warns(UserWarning, match="are not those of"):
        f = pgd.Quadratic(FRAME, SHUFFLED.rename({"a": "z"}))
    assert_allclose(f.c, SHUFFLED.to_numpy())
    pgd.Quadratic(FRAME, pd.Series([1, 2, 3]))  # Default labels name nothing.
