"""The figures of rescaling and of spectral steps draw real runs, and bear out their captions."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import show

Q, CENTRE = np.array([[1.0, 1], [1, 16]]), np.array([0.5, 1.3])


def test_rescaling_draws_the_run_of_the_rescaled_problem(page):
    figure = show(page, "rescaling")
    figure.set(scale=1.4)
    figure.drag("start", (0.5, -0.8))
    s = np.array([1, 1.4])
    f = pgd.Quadratic(Q / np.outer(s, s), -Q @ CENTRE / s)
    run = pgd.projected_gradient(
        f, pgd.Box(-s, s), s * figure.value("start"), tol=0, max_iter=20, keep_iterates=True
    )
    assert_allclose(figure.drawn("u-iterates"), run.iterates, atol=2e-3)
    assert_allclose(figure.drawn("x-iterates"), run.iterates / s, atol=2e-3)
    assert figure.number("kappa") == pytest.approx(f.L / f.mu, rel=5e-3)


def test_rescaling_with_the_old_projection_fails_on_the_ball_only(page):
    figure = show(page, "rescaling")

    def miss(**state):
        figure.set(**state)
        return np.linalg.norm(figure.drawn("x-iterates")[-1] - figure.drawn("x-star")[0])

    assert miss(scale=4, euclidean=True) < 0.01
    assert miss(shape="ball") > 0.3
    assert "the projection is not" in figure.note()
    assert miss(euclidean=False) < 0.01


def test_rescaling_is_best_at_the_jacobi_scale():
    kappas = {s: widgets.Rescaling(scale=s).data["kappa"] for s in (1, 2.8, 4, 5.6, 16)}
    assert min(kappas, key=kappas.get) == 4
    assert kappas[16] == pytest.approx(kappas[1])


def test_rescaling_needs_only_a_readers_projection_and_gradient():
    book = widgets.Rescaling(shape="ball", scale=4).data["iterates"]
    f, ball = pgd.Quadratic(Q, -Q @ CENTRE), SimpleNamespace(project=pgd.L2Ball(1).project)
    own_set = widgets.Rescaling(constraint=ball, scale=4, start=(-0.7, -0.7))
    assert_allclose(own_set.data["iterates"], book, atol=1e-6)
    own_f = widgets.Rescaling(pgd.Objective(f.value, f.gradient), pgd.L2Ball(1), scale=4)
    assert_allclose(own_f.data["iterates"][-1], book[-1], atol=1e-4)


def test_spectral_steps_may_rise_but_stay_under_their_level(page):
    figure = show(page, "spectral-steps")
    data = widgets.SpectralSteps().data
    assert_allclose(figure.drawn("iterates"), data["iterates"], atol=2e-3)
    assert_allclose(figure.drawn("levels")[:, 1], data["levels"], rtol=5e-3)
    assert np.all(np.array(data["values"][1:]) < data["levels"][:-1])
    assert figure.number("rises") > 0
    steps = figure.number("steps")

    figure.set(memory=1)
    assert figure.number("rises") == 0
    assert figure.number("steps") > 2 * steps
    assert "must fall at every step" in figure.note()

    figure.drag("start", (-1, 0.6))
    assert_allclose(figure.drawn("iterates")[0], figure.value("start"), atol=2e-3)


def test_spectral_steps_solve_a_readers_problem():
    f = pgd.Objective(lambda x: np.sum(np.hypot(1, x - [3, 0.5])), lambda x: slope(x - [3, 0.5]))

    def slope(v):
        return v / np.hypot(1, v)

    data = widgets.SpectralSteps(f, pgd.Box(-2, 2)).data
    assert data["finished"]
    assert_allclose(data["iterates"][-1], [2, 0.5], atol=1e-3)
