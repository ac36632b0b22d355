"""The figures of rates and bounds draw what pgdlib computes, and bear out their captions."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from pgdlib import bounds, problems
from tests.browser.figures import layout_faults, page_for, show


def test_rates(page):
    figure = show(page, "rates")
    figure.set(kappa=20, step=0.8)
    bowl = pgd.Quadratic(np.diag([0.05, 1, 1]), [0, 0, 1])
    floor = pgd.Box([-np.inf, -np.inf, 0], np.inf)
    run = pgd.projected_gradient(
        bowl, floor, [0.6, 0.8, 0], step=0.8, tol=0, max_iter=40, keep_iterates=True
    )
    k, known = np.arange(41), {"R": 1, "step": 0.8, "mu": 0.05}
    assert_allclose(figure.drawn("iterates"), run.iterates[:, :2], atol=1e-3)
    for mark, expected in {
        "distances": norm(run.iterates, axis=1),
        "gaps": run.values,
        "contraction": bounds.contraction(k, L=1, **known),
        "distance-bound": bounds.strongly_convex_distance(k, **known) ** 0.5,
        "value-bound": bounds.strongly_convex_value(k[1:], **known),
        "smooth": bounds.smooth(k[1:], R=1, step=0.8),
    }.items():
        assert_allclose(figure.drawn(mark)[:, 1], expected, rtol=2e-3, err_msg=mark)

    short_step = figure.root.locator("[data-mark$=-bound], [data-mark=smooth]")
    figure.set(step=1)
    assert short_step.count() == 3
    figure.set(step=1.01)
    assert short_step.count() == 0

    figure.drag("step", (2.1, 1))
    assert figure.value("step") == pytest.approx(2.1, abs=0.011)
    assert figure.number("distance") == pytest.approx(0.8 * (figure.value("step") - 1) ** 40, 1e-3)
    assert "Past 2/L" in figure.note()


def test_a_readers_problem_fits_each_figure(page):
    f, ball = pgd.Quadratic(np.diag([40, 8]), [-30, -24]), pgd.L2Ball()
    kinds = widgets.GradientField, widgets.Subgradient, widgets.Rates
    page.goto(page_for(*(kind(f, ball) for kind in kinds)))
    figures = page.locator(".pgd-figure").all()
    assert [layout_faults(figure) for figure in figures] == [[], [], []]
    assert "L = 40" in figures[2].inner_text()


def test_doubling_kappa_halves_the_slope_and_the_best_step_is_fastest():
    figure = widgets.Rates()

    def distances(**state):
        for control, value in state.items():
            setattr(figure, control, value)
        return figure.data["distances"]

    slopes = [np.diff(np.log(distances(kappa=kappa)))[-1] for kappa in (20, 10)]
    assert slopes[0] / slopes[1] == pytest.approx(0.5, abs=0.02)
    steps = np.arange(160, 201, 2) / 100
    fastest = steps[np.argmin([distances(step=step)[-1] for step in steps])]
    assert fastest == pytest.approx(2 / 1.1, abs=0.02)


def test_subgradient(page):
    figure = show(page, "subgradient")
    figure.drag("start", (-1.8, 1.5))
    figure.set(K=20)
    centre, weights, C = np.array([2, 0.25]), np.array([1, 3]), pgd.ParabolaAndLine()
    f = pgd.Objective(lambda x: weights @ abs(x - centre), lambda x: weights * np.sign(x - centre))
    x0 = C.project(figure.value("start"))
    R, B = norm(x0 - [0.5, 0.25]), norm(weights)

    def run(K):
        step = R / (B * K**0.5)
        result = pgd.projected_subgradient(f, C, x0, step=step, max_iter=K, keep_iterates=True)
        best = min(result.iterates[:K], key=f.value)
        return result.iterates, {"last": result.x, "best": best, "average": result.x_average}

    iterates, answers = run(20)
    assert_allclose(figure.drawn("iterates"), iterates, atol=1e-3)
    horizons, bound = figure.drawn("bound").T
    horizons = horizons.round().astype(int)
    assert_allclose(bound, bounds.lipschitz(horizons, R=R, B=B), rtol=1e-3)
    sweep = [run(K)[1] for K in horizons]
    for name, x in answers.items():
        assert_allclose(figure.drawn(f"{name}-point"), [x], atol=1e-3)
        assert figure.number(name) == pytest.approx(f.value(x) - 1.5, rel=1e-3)
        gaps = [f.value(each[name]) - 1.5 for each in sweep]
        assert_allclose(figure.drawn(name)[:, 1], gaps, rtol=1e-3, atol=0.01)

    figure.set(K=4, start=(-0.6, 0.8))
    assert figure.number("last") > figure.number("bound") > figure.number("average")
    assert "above the bound" in figure.note()

    figure.set(start=(0.5, 0.25))
    assert "R = 0" in figure.note()
    assert figure.root.locator("[data-mark=bound]").count() == 0
    assert not figure.layout_faults()


def test_only_the_averaged_gap_falls_steadily():
    data = widgets.Subgradient().data
    last, best, average = (data["sweep"][1:] / data["sweep"][:-1]).max(axis=0)
    assert min(last, best) > 4 and average < 1.1
    assert np.mean(data["sweep"].argmin(axis=1) == 1) > 0.75  # The best is usually the smallest.
    assert np.all(data["sweep_bounds"] >= data["sweep"][:, 1:].T)


def test_a_start_at_the_solution_takes_no_step():
    data = widgets.Subgradient(start=(0.5, 0.25)).data
    assert data["step"] == 0 and not data["sweep"].any()


def test_zero_chain(page):
    chain = problems.convex_chain(10)
    args = chain.objective, None, chain.x0
    options = {"tol": 0, "max_iter": 20, "keep_iterates": True}
    # Conjugate gradients finds the best point of the span, which is a shorter chain at rest.
    at_rest = np.maximum(1 - np.arange(1, 22) / np.arange(1, 22)[:, None], 0)
    figure = show(page, "zero-chain")
    for method, iterates in {
        "gradient": pgd.projected_gradient(*args, **options).iterates,
        "accelerated": pgd.accelerated_projected_gradient(*args, **options).iterates,
        "conjugate": at_rest,
    }.items():
        gaps = [chain.objective.value(x) - chain.f_star for x in iterates]
        assert_allclose(figure.drawn(method)[:, 1], gaps, rtol=1e-3)
        for k in (5, 20):
            figure.set(method=method, k=k)
            assert_allclose(figure.drawn("moved")[:, 1], iterates[k, :k], atol=1e-3)
            assert_allclose(figure.drawn("zeros")[:, 0], np.arange(k + 1, 22), atol=1e-2)
            assert figure.number("gap") == pytest.approx(gaps[k], rel=1e-3)
    floor = figure.drawn("floor")[:, 1]
    assert_allclose(floor, (1 / np.arange(1, 22) - 1 / 22) / 8, rtol=1e-3)
    theorem = bounds.lower_convex(10, R=chain.R, L=1)
    assert_allclose(figure.drawn("theorem"), [[10, theorem]], rtol=1e-3)
    assert theorem < floor[10]


def test_race(page):
    figure = show(page, "race")
    figure.drag("start", (-1.9, 3.2))
    figure.set(kappa=200, k=70)
    p = problems.ill_conditioned(200)
    args = p.objective, p.constraint, figure.value("start")
    options = {"tol": 0, "max_iter": 120, "keep_iterates": True, "momentum": "fista"}
    runs = {
        "plain": pgd.projected_gradient(*args, tol=0, max_iter=1000, keep_iterates=True),
        "accelerated": pgd.accelerated_projected_gradient(*args, **options),
        "restarted": pgd.accelerated_projected_gradient(*args, restart=True, **options),
    }
    for name, run in runs.items():
        assert_allclose(figure.drawn(f"{name}-path"), run.iterates[:71], atol=1e-3)
        assert_allclose(figure.drawn(name), [run.iterates[70]], atol=1e-3)
        assert_allclose(figure.drawn(f"{name}-gaps")[:, 1], run.values[:71] - p.f_star, rtol=3e-3)
        near = norm(run.iterates - p.x_star, axis=1) <= 0.05
        assert figure.number(name) == np.flatnonzero(near)[0]
    R = norm(runs["plain"].iterates[0] - p.x_star)
    bound = bounds.accelerated(np.arange(1, 121), R=R, L=1)
    assert_allclose(figure.drawn("bound")[:, 1], bound, rtol=3e-3)
    assert "carried it past" in figure.note()


def test_four_times_kappa_costs_four_times_the_plain_steps_and_twice_the_others():
    easy, hard = (widgets.Race(kappa=kappa).data["runs"] for kappa in (100, 400))
    ratios = [hard[name]["arrival"] / easy[name]["arrival"] for name in easy]
    assert_allclose(ratios, [4, 2, 2], rtol=0.02)
    arrival = easy["accelerated"]["arrival"]
    assert arrival == easy["restarted"]["arrival"] < easy["plain"]["arrival"]
    farthest = [easy[name]["distances"][arrival:].max() for name in ("restarted", "accelerated")]
    assert farthest[0] <= 0.05 < farthest[1]
