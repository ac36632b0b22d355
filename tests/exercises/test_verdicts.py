"""Every checker accepts right answers, the book's own included, and explains wrong ones."""

import cvxpy as cp
import numpy as np
import pytest

from pgdbook import exercises
from tests.exercises.answers import RIGHT, WRONG
from tests.exercises.book import cells, find, run


@pytest.mark.parametrize("name", exercises.names())
def test_a_different_correct_method_passes(name):
    assert exercises.check(name, RIGHT[name], strict=True).passed


@pytest.mark.parametrize("name", exercises.names())
def test_plausible_wrong_answers_are_rejected_and_explained(name):
    assert len(WRONG[name]) >= 3
    for function, words in WRONG[name]:
        outcome = exercises.check(name, function)
        assert outcome.status == "failed"
        assert words in " ".join(outcome.message.split())


MODELS = {
    "solid-simplex": lambda x, total: [x >= 0, cp.sum(x) <= total],
    "nuclear-ball": lambda x, radius: [cp.normNuc(x) <= radius],
}


@pytest.mark.parametrize("name", MODELS)
def test_a_solver_is_told_that_it_is_near_and_passes_a_looser_tolerance(name):
    def solve(y, size):
        x = cp.Variable(y.shape)
        cp.Problem(cp.Minimize(cp.norm(x - y, "fro")), MODELS[name](x, size)).solve()
        return x.value

    assert "only near" in exercises.check(name, solve).message
    assert exercises.check(name, solve, strict=True, tolerance=5e-3).passed


@pytest.mark.parametrize("name", exercises.names())
def test_every_checker_has_an_exercise_whose_model_solution_passes(name):
    suffix = name.replace("-", "_")
    exercise, page = find("exercise", f"my_{suffix}")
    assert f'exercises.check("{name}", my_{suffix})' in "".join(cells(exercise))
    assert exercises.check(name, run(exercise, page, f"my_{suffix}")).status == "not attempted"

    solution, page = find("solution", f"solved_{suffix}")
    assert solution.argument == exercise.label
    assert exercises.check(name, run(solution, page, f"solved_{suffix}"), strict=True).passed


def test_an_answer_that_is_nearly_right_is_told_so():
    outcome = exercises.check("simplex", lambda y, total: np.add(RIGHT["simplex"](y, total), 5e-3))
    assert "only near" in outcome.message
