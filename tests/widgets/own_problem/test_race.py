"""The race, given a reader's own objective or set."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit

import pgdlib as pgd
from pgdbook import widgets
from pgdlib import problems
from tests.widgets.own_problem.race_cases import BOX, CASES, PLANE, ROSENBROCK, race


def outcomes(figure):
    return {name: run["outcome"] for name, run in figure.data["runs"].items()}


def test_the_runs_are_pgdlibs():
    f, x0 = pgd.Quadratic([[3, 1], [1, 40]], [-9, 0]), (-1.0, 1.5)
    figure = widgets.Race(f, BOX, start=x0, iterations=500)
    options = {"max_iter": 500, "keep_iterates": True}
    fista = {"momentum": "fista", **options}
    expected = {
        "plain": pgd.projected_gradient(f, BOX, x0, **options),
        "backtracking": pgd.projected_gradient(f, BOX, x0, step=pgd.Backtracking(), **options),
        "accelerated": pgd.accelerated_projected_gradient(f, BOX, x0, **fista),
        "restarted": pgd.accelerated_projected_gradient(f, BOX, x0, restart=True, **fista),
        "spectral": pgd.spectral_projected_gradient(f, BOX, x0, **options),
    }
    assert list(figure.data["runs"]) == list(expected)
    assert_allclose(figure.data["x_best"], [2, -0.05], atol=1e-7)
    for name, result in expected.items():
        run, gaps = figure.data["runs"][name], result.values - f.value([2, -0.05])
        assert_allclose(run["iterates"], result.iterates)
        assert run["arrival"] == np.flatnonzero(gaps <= 1e-8 * gaps[0])[0] <= figure.data["last"]


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "x_best" in case])
def test_the_default_start_gives_a_race_to_the_solution(name):
    data = race(name).data
    assert_allclose(data["x_best"], CASES[name]["x_best"], rtol=1e-5, atol=1e-7)
    assert data["runs"]["spectral"]["arrival"] > 0
    assert {run["outcome"] for run in data["runs"].values()} <= {"finished", "unfinished"}


def test_without_L_there_are_no_steps_of_one_over_L_and_more_steps_can_be_asked_for():
    figure = widgets.Race(ROSENBROCK, BOX, start=(-1.2, 1), iterations=50)
    assert list(outcomes(figure)) == ["backtracking", "accelerated", "restarted", "spectral"]
    assert (outcomes(figure)["restarted"], figure.data["last"]) == ("unfinished", 50)
    assert figure.data["f_best"] < 1e-12  # No run came so far.
    figure.iterations = 2000
    assert outcomes(figure)["restarted"] == "finished"


def test_a_run_that_ends_in_a_higher_minimum_is_told_apart():
    figure = race("wells")
    found = [run for run in figure.data["runs"].values() if run["outcome"] == "elsewhere"]
    assert found
    for run in found:
        assert np.linalg.norm(CASES["wells"]["objective"].gradient(run["iterates"][-1])) < 1e-6
        assert run["gaps"][-1] > 0.1


def test_the_figure_knows_when_the_spectral_method_rescales():
    found = {name: race(name).data["rescaled"] for name in ("far", "set alone", "math.log")}
    assert found == {"far": True, "set alone": True, "math.log": False}


def test_a_start_outside_the_domain_is_no_error():
    figure = race("math.log")
    figure.start = (0.0, 1.0)
    assert figure.data["runs"] == {}
    figure.start = (0.5, 1.0)
    assert outcomes(figure)["spectral"] == "finished"


def test_with_no_minimum_no_method_finishes():
    figure = race("unbounded")
    assert figure.data["x_best"] is None
    assert "finished" not in outcomes(figure).values()


def test_a_wrong_L_stops_only_the_methods_that_use_it():
    found = outcomes(race("wrong L"))
    assert found["backtracking"] == found["spectral"] == "finished"
    assert found["plain"] == found["accelerated"] == "failed"


def test_a_set_alone_keeps_the_valley_and_its_slider():
    figure = widgets.Race(constraint=pgd.L2Ball(2), kappa=20)
    best = pgd.projected_gradient(problems.ill_conditioned(20).objective, pgd.L2Ball(2), [0, 0])
    assert_allclose(figure.data["x_best"], best.x, atol=1e-6)
    assert "kappa" in figure._spec["defaults"]
    assert "kappa" not in widgets.Race(ROSENBROCK)._spec["defaults"]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"objective": pgd.Objective(lambda x: 1 / 0, lambda x: x)}, "ZeroDivisionError"),
        ({"objective": pgd.Objective(lambda x: math.log(-1), lambda x: x)}, "ValueError"),
        ({"objective": pgd.Objective(lambda x: 0.0, lambda x: [1, 2, 3])}, "shape"),
        ({"constraint": SimpleNamespace(project=lambda y: None)}, "project must return"),
    ],
)
def test_a_bug_in_the_readers_code_is_shown(problem, message):
    assert message in widgets.Race(**problem)._frame["error"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("value", "slope"),
    [
        (lambda t: -np.exp(t), lambda t: -np.exp(t)),
        (lambda t: t**3, lambda t: 3 * t**2),
        (np.log, np.reciprocal),
    ],
)
def test_a_function_that_falls_until_it_overflows_has_no_minimiser(value, slope):
    f = pgd.Objective(
        lambda x: value(x[0]) + x[1] ** 2, lambda x: np.array([slope(x[0]), 2 * x[1]])
    )
    start = (0.5, 1) if value is np.log else (-1, 1)
    assert widgets.Race(f, PLANE, view=((-2, 2), (-2, 2)), start=start).data["x_best"] is None


def test_a_minimiser_that_is_only_local_is_called_so():
    f = pgd.Objective(
        lambda x: x[0] ** 4 - 2 * x[0] ** 2 - x[0] / 2 + x[1] ** 2,
        lambda x: np.array([4 * x[0] ** 3 - 4 * x[0] - 0.5, 2 * x[1]]),
    )
    figure = widgets.Race(f, BOX, start=(-1, 0.1))
    assert figure.data["x_best"][0] < 0 < figure.data["lower"][0]
    figure.start = (1, 0.1)
    assert figure.data["lower"] is None


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_domain_far_from_the_origin_is_found():
    f = pgd.Objective(lambda x: np.sum(x - np.log(x - 10)), lambda x: 1 - 1 / (x - 10))
    assert_allclose(widgets.Race(f, PLANE).data["x_best"], [11, 11], rtol=1e-6)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("power", [1 / 3, 2 / 3])
def test_a_cusp_at_the_end_of_the_domain_takes_a_bounded_number_of_gradients(power):
    asked = []

    def gradient(x):
        asked.append(x)
        assert len(asked) < 20_000
        return np.array([power * x[0] ** (power - 1), 2 * x[1]])

    figure = widgets.Race(pgd.Objective(lambda x: x[0] ** power + x[1] ** 2, gradient), PLANE)
    assert len(asked) < 15_000 and figure.data["runs"]


def test_a_minimiser_is_called_local_if_f_is_lower_out_of_view():
    f = pgd.Objective(lambda x: x @ x - x[0] ** 3 / 1000, lambda x: 2 * x - [0.003 * x[0] ** 2, 0])
    data = widgets.Race(f, PLANE).data
    assert f.value(np.array(data["lower"])) < 0 and np.allclose(data["x_best"], 0)


def test_a_kink_is_named_though_the_runs_are_cut_short():
    f = pgd.Objective(
        lambda x: abs(x[0] - 0.5) + 2 * abs(x[1]), lambda x: np.sign(x - [0.5, 0]) * [1, 2]
    )
    assert widgets.Race(f, pgd.L2Ball(1)).data["verdict"].startswith("Not smooth")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("value", "slope", "is_level"),
    [
        (lambda t: 1 + np.exp(-t), lambda t: -np.exp(-t), True),
        (np.tanh, lambda t: np.cosh(t) ** -2, True),
        (expit, lambda t: expit(t) * expit(-t), True),
        (lambda t: 0 * t, lambda t: 0 * t, True),
        (lambda t: 1 + t**4, lambda t: 4 * t**3, False),
        (np.cos, lambda t: -np.sin(t), False),
    ],
)
def test_no_minimiser_is_named_where_f_is_level(value, slope, is_level):
    f = pgd.Objective(
        lambda x: value(x[0]) + x[1] ** 2, lambda x: np.array([slope(x[0]), 2 * x[1]])
    )
    data = widgets.Race(f, PLANE).data
    assert (data["x_best"] is None or data["level"] is not None) == is_level
