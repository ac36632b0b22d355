"""Chapter 4: the code on its page, held against its statements and the projection lemma."""

import ast
import itertools
import re
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import brentq

import pgdlib as pgd
from booktools import ROOT
from booktools.myst.chapters import read_page
from pgdlib import reference


@pytest.fixture(scope="module")
def page():
    """The functions that the chapter's text defines."""
    namespace = {"np": np, "norm": norm}
    for block in read_page(ROOT / "chapters" / "04-computing-projections.md").blocks:
        if block.kind == "code-cell":
            functions = [n for n in ast.parse(block.text).body if isinstance(n, ast.FunctionDef)]
            exec(compile(ast.Module(functions, []), "chapter 4", "exec"), namespace)
    return SimpleNamespace(**namespace)


def points(shape, count=120):
    """Points near and far, every other one rounded so that it has ties and zeros."""
    rng = np.random.default_rng(0)
    for i in range(count):
        y = rng.normal(size=shape) * rng.choice([0.2, 1, 5])
        yield np.round(2 * y) / 2 if i % 2 else y


def cut_box_support(w, a, b):
    """Maximise <w, z> over the unit box cut by <a, z> = b, by the dual linear program."""
    return min(b * s + np.maximum(w - s * a, 0).sum() for s in w / a)


A5 = np.array([1.0, -1, 2, -1, 0.5])

# The formula, the set, a shape, and the largest value of <w, z> over the set.
BOUNDED = {
    "box": (
        lambda _, y: np.clip(y, -1, 2),
        pgd.Box(-1, 2),
        5,
        lambda w: np.maximum(-w, 2 * w).sum(),
    ),
    "l2-ball": (lambda c, y: c.onto_l2_ball(y, 2), pgd.L2Ball(2), 5, lambda w: 2 * norm(w)),
    "simplex": (
        lambda c, y: np.maximum(y - c.by_medians(y, 2), 0),
        pgd.Simplex(2),
        7,
        lambda w: 2 * w.max(),
    ),
    "solid-simplex": (
        lambda c, y: c.onto_solid_simplex(y, 2),
        pgd.SolidSimplex(2),
        5,
        lambda w: 2 * max(w.max(), 0),
    ),
    "cut-box": (
        lambda c, y: c.onto_cut_box(y, 0, 1, A5, 0.5),
        pgd.BoxHyperplane(0, 1, A5, 0.5),
        5,
        lambda w: cut_box_support(w, A5, 0.5),
    ),
    "l1-ball": (lambda c, y: c.onto_l1_ball(y, 2), pgd.L1Ball(2), 5, lambda w: 2 * abs(w).max()),
    "nuclear-ball": (
        lambda c, y: c.onto_nuclear_ball(y, 2),
        pgd.NuclearBall(2),
        (3, 4),
        lambda w: 2 * norm(w, 2),
    ),
}


@pytest.mark.parametrize("name", BOUNDED)
def test_each_formula_satisfies_the_projection_lemma_for_the_worst_z(page, name):
    formula, constraint, shape, support = BOUNDED[name]
    moved = 0
    for y in points(shape):
        p = formula(page, y)
        assert constraint.contains(p)
        assert support(y - p) == pytest.approx(np.vdot(y - p, p), abs=1e-8)
        moved += norm(y - p) > 0.01
    assert moved > 30


def test_halfspace_and_affine_formulas(page):
    A, b = np.array([A5, np.ones(5)]), np.array([1.0, -2])
    for y in points(5):
        assert np.allclose(page.onto_halfspace(y, A5, 1), pgd.Halfspace(A5, 1).project(y))
        assert np.allclose(page.onto_affine(y, A, b), pgd.AffineSet(A, b).project(y))


@pytest.mark.parametrize("base", [pgd.L2Ball(), pgd.L1Ball(), pgd.Box(-1, 1)])
def test_one_multiplier_and_the_need_for_its_sign(base):
    others = np.array([base.project(y) for y in points(5)])
    worst = {}
    for tau, y in itertools.product([0.4, -0.4], points(5, 30)):
        p = base.project(y - tau * A5)
        feasible = others[others @ A5 <= A5 @ p]
        worst[tau] = ((feasible - p) @ (y - p)).max(initial=worst.get(tau, 0))
    assert worst[0.4] <= 1e-12
    assert worst[-0.4] > 0.1


def test_the_threshold_rules_in_exact_arithmetic_with_every_pattern_of_ties(page):
    for entries, t in itertools.product(itertools.product([-1, 0, 1, 3], repeat=4), [1, 2, 9]):
        y = sorted(entries, reverse=True)
        taus = [Fraction(sum(y[:k]) - t, k) for k in range(1, 5)]
        tau, rho = max(taus), max(k for k in range(1, 5) if y[k - 1] > taus[k - 1])
        assert sum(max(v - tau, 0) for v in y) == t
        assert y[0] - t <= tau < y[0]
        assert (taus[rho - 1], rho) == (tau, sum(v > tau for v in y))
        for find in (page.by_sorting, page.by_medians):
            assert find(np.array(entries, dtype=float), t) == pytest.approx(float(tau))


def test_the_bisection_bound_holds_and_is_attained(page):
    ratios = [
        abs(page.by_bisection(y, 2, k) - page.by_sorting(y, 2)) / (2 / 2 ** (k + 1))
        for y in points(6, 40)
        for k in (0, 1, 5, 12)
    ]
    assert max(ratios) == pytest.approx(1)


def test_medians_look_at_fewer_than_2n_entries_and_nearly_that_many(page, monkeypatch):
    sizes, partition = [], np.partition
    monkeypatch.setattr(np, "partition", lambda y, k: sizes.append(y.size) or partition(y, k))
    totals = []
    for y, t in itertools.product([*points(64, 10), np.zeros(64), np.arange(64.0)], [0.1, 1e4]):
        sizes.clear()
        page.by_medians(y, t)
        totals.append(sum(sizes))
    assert max(totals) == 2 * 64 - 1


def test_a_cut_box_with_zero_weights_and_infinite_bounds_has_a_monotone_psi_and_a_root():
    a, lower, upper = np.array([1.0, 0, -2, 1]), [0, -1, -np.inf, 1], [np.inf, 1, 2, 1]
    thetas = np.linspace(-40, 40, 161)
    for y in points(4, 30):

        def psi(theta, y=y):
            return a @ np.clip(y - theta * a, lower, upper)

        assert np.diff([psi(theta) for theta in thetas]).max() <= 1e-12
        p = np.clip(y - brentq(psi, -40, 40) * a, lower, upper)
        assert np.allclose(p, pgd.BoxHyperplane(lower, upper, a, 0).project(y))


@pytest.mark.parametrize("a", [np.ones(3), np.array([0.1, -0.7, 0.3]), np.array([1e-6, -1, 1e5])])
def test_the_cut_box_keeps_its_bracket_when_the_set_is_one_corner(page, a):
    """At the ends of its range, rounding can give psi - b one sign at both outer kinks."""
    for y in 3 * np.random.default_rng(0).normal(size=(150, 3)):
        for corner in (1.0 * (a > 0), 1.0 * (a < 0)):
            x = page.onto_cut_box(y, 0, 1, a, a @ corner)
            assert abs(a) @ abs(x - corner) <= 1e-13 * abs(a).sum()


def test_the_trace_by_hand_is_what_the_median_algorithm_does(page, monkeypatch):
    text = (ROOT / "chapters" / "04-computing-projections.md").read_text("utf-8")
    rows = [line.split("|")[2:-1] for line in re.findall(r"(?m)^\| \d \|.*", text)]
    y, splits, partition = np.array([0.5, 0.9, 0.1, 0.4, -0.3, 0.15]), [], np.partition
    monkeypatch.setattr(np, "partition", lambda y, j: splits.append(y) or partition(y, j))
    assert page.by_medians(y, 1) == pytest.approx(4 / 15)
    for row, undecided in zip(rows, splits, strict=True):
        lower, upper, [m], [F], _, [N], [S] = (
            sorted(map(float, re.findall(r"-?[\d.]+", cell.replace("−", "-")))) for cell in row
        )
        assert lower + upper == sorted(undecided)
        assert (len(lower), m) == (undecided.size // 2, upper[0])
        assert np.maximum(y - m, 0).sum() == pytest.approx(F)
        assert ("keep" in row[4]) == (F <= 1)
        assert pytest.approx(4 / 15) == (S - 1) / N


def test_the_psd_cone_for_matrices_that_are_not_symmetric(page):
    ranks = set()
    for Y in points((3, 3)):
        X = page.onto_psd_cone(Y)
        assert np.allclose(X, X.T) and np.linalg.eigvalsh(X)[0] >= -1e-12
        # <Y - X, Z> <= 0 for every Z of the cone exactly when this is negative semidefinite.
        assert np.linalg.eigvalsh(Y - X + (Y - X).T)[-1] <= 1e-12
        assert np.vdot(Y - X, X) == pytest.approx(0, abs=1e-10)
        assert np.allclose(X, pgd.PSDCone().project(Y))
        ranks.add(np.linalg.matrix_rank(X, tol=1e-9))
    assert ranks == {0, 1, 2, 3}


def test_trace_one_puts_the_eigenvalues_on_the_simplex():
    for Y in points((4, 4), 30):
        eigenvalues, Q = np.linalg.eigh(Y + Y.T)
        X = (Q * pgd.Simplex().project(eigenvalues)) @ Q.T
        rest = Y + Y.T - X  # Its top eigenvalue is the largest <rest, Z> over the set.
        assert np.linalg.eigvalsh(rest)[-1] == pytest.approx(np.vdot(rest, X), abs=1e-10)


def test_the_second_order_cone_in_all_three_cases_and_on_their_borders(page):
    cases = set()
    for y in [*points(3), *np.array([[3.0, 4, 5], [3, 4, -5], [0, 0, 0], [0, 0, -1]])]:
        p = page.onto_second_order_cone(y)
        rest = y - p
        assert norm(p[:-1]) <= p[-1] + 1e-12
        assert norm(rest[:-1]) + rest[-1] <= 1e-12  # The largest <rest, (z, 1)> with ‖z‖ <= 1.
        assert rest @ p == pytest.approx(0, abs=1e-12)
        assert np.allclose(p, pgd.SecondOrderCone().project(y))
        cases.add((p.any(), rest.any()))
    assert len(cases) == 4


def test_dykstra_finds_the_projection_that_alternating_projections_miss(page):
    halfplanes = [pgd.Halfspace(a, 0).project for a in ([0, 1], [1, 1])]
    for order in (halfplanes, halfplanes[::-1]):
        assert norm(page.dykstra(np.array([1.0, 2]), order, 1)) > 0.4
        assert norm(page.dykstra(np.array([1.0, 2]), order, 60)) < 1e-12
    parts = [pgd.NonnegativeOrthant().project, pgd.AffineSet([np.ones(4)], [1]).project]
    for y in points(4, 10):
        assert np.allclose(page.dykstra(y, parts, 300), pgd.Simplex().project(y))


def test_dykstras_iterate_can_rest_before_it_is_the_projection(page):
    y, parts = np.array([6.0, 3]), [pgd.Box(-1, 1).project, pgd.Halfspace([1, 1], 1).project]
    for passes in range(1, 6):
        assert page.dykstra(y, parts, passes) == pytest.approx([0.5, 0.5])
    corners = np.array([[1, 0], [0, 1], [-1, 1], [-1, -1], [1, -1]])
    p = page.dykstra(y, parts, 60)
    assert p == pytest.approx([1, 0])
    assert np.max((corners - p) @ (y - p)) < 1e-9


def test_dykstra_reproduces_highams_nearest_correlation_matrix(page):
    def unit_diagonal(X):
        return np.where(np.eye(3), 1, X)

    Y = np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]])
    X = page.dykstra(Y, [page.onto_psd_cone, unit_diagonal], 50)
    assert X[np.triu_indices(3, 1)] == pytest.approx([0.7607, 0.1573, 0.7607], abs=5e-5)


def test_a_zero_is_found_in_finitely_many_steps_only_without_a_tie(page):
    for target, expected in [(1, 0.5 ** np.arange(1, 21)), (0.5, [3 / 8, 1 / 16] + 18 * [0])]:
        x = np.array([0.0, 1])
        for second in expected:
            x = page.onto_l1_ball((x + np.array([2, target])) / 2, 1)
            assert x.tolist() == [1 - second, second]


def test_a_quadratic_program_is_one_projection():
    rng = np.random.default_rng(0)
    S, c = np.eye(4) + 0.3 * rng.normal(size=(4, 4)), 5 * rng.normal(size=4)
    f, inverse = pgd.Quadratic(S.T @ S, c), np.linalg.inv(S)
    x = inverse @ reference.Polyhedron(inverse, np.ones(4)).project(-inverse.T @ c)  # A = I.
    assert x.max() == pytest.approx(1, abs=1e-6)
    assert np.allclose(np.minimum(x - f.gradient(x), 1), x, atol=1e-6)


def test_the_nuclear_norm_against_the_spectral_norm():
    for W, Z in points((2, 3, 4)):
        assert np.vdot(W, Z) <= norm(W, 2) * norm(Z, "nuc") + 1e-10
        U, _, Vt = np.linalg.svd(Z, full_matrices=False)
        assert np.vdot(U @ Vt, Z) == pytest.approx(norm(U @ Vt, 2) * norm(Z, "nuc"))


def test_the_five_cases_cover_the_plane_and_the_right_root_is_chosen(page):
    """The grid holds the corners and the borders between the regions exactly."""
    s = np.linspace(-2, 1, 601)
    boundary = np.column_stack([s, s * s])  # The extreme points of the set.
    constraint, seen, three_roots = pgd.ParabolaAndLine(), set(), 0
    for u, v in itertools.product(np.arange(-7, 5.5, 0.25), np.arange(-2, 10, 0.25)):
        y = np.array([u, v])
        p = page.onto_parabola_and_line(y)
        assert p[0] ** 2 <= p[1] + 1e-12 and p.sum() <= 2 + 1e-12
        assert ((boundary - p) @ (y - p)).max() <= 1e-10
        assert norm(p - constraint.project(y)) <= 1e-10
        active = (abs(p[0] ** 2 - p[1]) < 1e-9, abs(p.sum() - 2) < 1e-9)
        seen.add((active, all(active) and p[0] > 0))
        three_roots += active == (True, False) and 2 * (2 * v - 1) ** 3 > 27 * u**2
    assert len(seen) == 5
    assert three_roots > 0


def test_a_point_outside_the_solid_simplex_need_not_land_on_the_full_face(page):
    assert page.onto_solid_simplex(np.array([0.2, -1]), 1).tolist() == [0.2, 0]


def test_alternating_projections_miss_the_projection_and_may_miss_the_set(page):
    def sweep(y, normals):
        return page.onto_halfspace(page.onto_halfspace(y, normals[0], 0), normals[1], 0)

    normals, y = np.array([[0.0, 1], [1, 1]]), np.array([1.0, 2])
    for order in (normals, normals[::-1]):
        assert (normals @ sweep(y, order)).max() <= 0
        assert norm(sweep(y, order) - y) > norm(y) + 0.25  # The origin is feasible too.
    narrow = np.array([[0.0, 1], [1, -1]])
    assert (narrow @ sweep(y, narrow)).max() == 0.5
