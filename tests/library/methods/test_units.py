"""Whatever the units of the variables, no method succeeds at a wrong point."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import pgdlib as pgd
from tests.library.methods.cases import each_of

pytestmark = pytest.mark.filterwarnings("error")
SEEDS = range(12)


def solved_problem(rng, kind):
    """Return f and its gradient, a function from units to the set, and the solution, in ℝⁿ."""
    n = int(rng.choice([2, 3, 6, 25]))
    A = rng.normal(size=(3 * n, n)) + rng.choice([0, 1])
    if rng.random() < 0.3:
        A = np.diag(rng.uniform(1, 2, n))
    z = rng.uniform(0.3, 1, n)
    at_bound = (rng.random(n) < 0.3) & (kind in ("box", "orthant", "cut box"))
    at_bound[0] = False
    z[at_bound] = 0
    slope = at_bound * rng.uniform(0.1, 1, n) - (kind in ("cut box", "halfspace"))
    bend, turn = (
        (lambda r: r * r / 2, lambda r: r)
        if rng.random() < 0.5
        else (lambda r: np.logaddexp(r, -r), lambda r: 2 * special.expit(2 * r) - 1)
    )
    sets = {
        "free": lambda unit: None,
        "orthant": lambda unit: pgd.NonnegativeOrthant(),
        "box": lambda unit: pgd.Box(0, 2 * unit),
        "halfspace": lambda unit: pgd.Halfspace(1 / unit, z.sum()),
        "cut box": lambda unit: pgd.BoxHyperplane(0, 2 * unit, 1 / unit, z.sum()),
    }
    return (
        lambda x: bend(A @ (x - z)).sum() + slope @ (x - z),
        lambda x: A.T @ turn(A @ (x - z)) + slope,
        sets[kind],
        z,
    )


@each_of("plain", "restarted", "spectral")
@pytest.mark.parametrize("kind", ["free", "orthant", "box", "halfspace", "cut box"])
@pytest.mark.parametrize(
    ("dtype", "digits", "atol"), [(np.float64, 9, 1e-5), (np.float32, 4, 1e-2)]
)
def test_rescaling_never_gives_a_false_success(method, kind, dtype, digits, atol):
    successes = 0
    for seed in SEEDS:
        rng = np.random.default_rng([seed, len(kind)])
        value, gradient, make_set, z = solved_problem(rng, kind)
        powers = [rng.uniform(-digits, digits, z.size), rng.choice([-digits, 0, digits], z.size)]
        powers += [np.eye(z.size)[0] * rng.choice([-1, 1]) * digits, np.full(z.size, -digits)]
        unit = 10.0 ** powers[seed % 4]
        f = pgd.Objective(
            lambda x, unit=unit, value=value: value(x / unit),
            lambda x, unit=unit, gradient=gradient: (gradient(x / unit) / unit).astype(dtype),
        )
        x0 = [np.zeros(z.size), unit * rng.uniform(0, 2, z.size), np.ones(z.size)][seed % 3]
        result = method(f, make_set(unit), x0.astype(dtype), max_iter=150)
        if result.success:
            successes += 1
            assert_allclose(result.x / unit, z, atol=atol, rtol=0, err_msg=f"seed {seed}")
        else:
            assert "rescale" in result.message, f"seed {seed}: {result.message}"
    assert successes, "a rule that never succeeds would pass too"


@each_of("plain", "accelerated", "restarted", "proximal", "fista")
def test_one_large_column_does_not_hide_another(method):
    f = pgd.LeastSquares(np.diag([1e9, 1]), [1, 4])
    result = method(f, pgd.NonnegativeOrthant(), [1, 1], max_iter=300)
    assert not result.success
    assert "spectral_projected_gradient" in result.message


@pytest.mark.parametrize("spacing", [1, 10, 60, 3600])
@pytest.mark.parametrize("rows", [24, 100])
@each_of("plain", "restarted", "spectral")
def test_a_line_through_unix_times(method, rows, spacing):
    k = np.arange(float(rows))
    f = pgd.LeastSquares(np.column_stack([1.7e9 + spacing * k, np.ones(rows)]), k)
    result = method(f, None, [0, 0], max_iter=300)
    assert result.fun < 1e-6 or not result.success


@each_of("plain", "spectral")
@pytest.mark.parametrize("C", [pgd.Simplex(), pgd.L1Ball(), pgd.L2Ball()], ids=repr)
def test_a_large_column_on_a_set_that_couples_the_variables(method, C):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        unit = 10.0 ** -np.array([seed % 9 + 1, 0, 0, 0])
        x_star, A = C.project(unit * rng.uniform(1, 1.3, 4)), rng.normal(size=(9, 4)) / unit
        result = method(pgd.LeastSquares(A, A @ x_star), C, [0, 1, 0, 0], max_iter=200)
        assert not result.success or np.abs(result.x - x_star).max() < 1e-5, seed


@pytest.mark.parametrize("seed", SEEDS)
def test_the_spectral_method_solves_a_box_in_any_units(seed):
    rng = np.random.default_rng(seed)
    value, gradient, make_set, z = solved_problem(rng, "box")
    unit = 10 ** rng.uniform(-9, 9, z.size)
    f = pgd.Objective(lambda x: value(x / unit), lambda x: gradient(x / unit) / unit)
    A = rng.normal(size=(4 * z.size, z.size))
    fit = pgd.LeastSquares(A / unit, A @ z)
    for objective, scale in ((f, unit), (fit, None)):
        result = pgd.spectral_projected_gradient(objective, make_set(unit), unit, scale=scale)
        assert result.success, result.message
        assert_allclose(result.x / unit, z, atol=1e-7)
