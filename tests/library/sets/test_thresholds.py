"""The threshold of the simplex: the three versions that teach, and the tuned one."""

from fractions import Fraction

import numpy as np
import pytest

from pgdlib import thresholds
from pgdlib.sets import L1Ball, Simplex, _fast_simplex
from tests.library.sets import exact
from tests.library.sets.cases import close

pytestmark = pytest.mark.filterwarnings("error")

LONG = 70_001  # Long enough to be sampled, and to end in a part of a block.
KINDS = {
    "normal": lambda rng, n: rng.standard_normal(n),
    "sorted": lambda rng, n: np.sort(rng.standard_normal(n)),
    "descending": lambda rng, n: -np.sort(rng.standard_normal(n)),
    "periodic": lambda rng, n: np.resize(rng.standard_normal(16), n),
    "all tied": lambda rng, n: np.full(n, 0.1),
    "three values": lambda rng, n: rng.integers(-1, 2, n) * 0.3,
    "one above ties": lambda rng, n: np.r_[1, np.full(n - 1, 0.3)],
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "200 orders": lambda rng, n: 10 ** rng.uniform(-100, 100, n),
    "offset": lambda rng, n: rng.standard_normal(n) + 1e15,
    "negative offset": lambda rng, n: rng.standard_normal(n) - 1e9,
    "huge": lambda rng, n: rng.uniform(-1, 1, n) * 1.7e308,
}
each_kind = pytest.mark.parametrize("draw", KINDS.values(), ids=KINDS)
each_version = pytest.mark.parametrize("name", thresholds.__all__)


def totals(y):
    """Return totals that keep from one entry of y to all of them."""
    with np.errstate(over="ignore"):
        spread = min(float(np.sum(y - y.min())), 1e307)
    return [1e-30, 1.0, spread / 1000, spread / 4, 2 * spread]


def assert_is_projection(x, y, total):
    """Check the optimality conditions: y − x is one number where x > 0, and no more elsewhere."""
    assert x.min() >= 0
    assert abs(x.sum() - total) <= 1e-12 * total
    lowest = np.argmin(np.where(x > 0, y, np.inf)) if total else y.argmax()
    with np.errstate(over="ignore"):
        expected = np.maximum(y - y[lowest] + x[lowest], 0)
    assert np.abs(x - expected).max() <= 1e-14 * x.max()


@each_kind
def test_every_version_against_exact_arithmetic(draw):
    rng = np.random.default_rng(0)
    for n in (1, 2, 7, 60):
        y = draw(rng, n)
        for total in (0, *totals(y)):
            expected, tau = exact.simplex(y, total)
            close(Simplex(total).project(y), expected, atol=1e-15 * total)
            for name in thresholds.__all__:
                error = Fraction(getattr(thresholds, name)(y, total)) - tau
                assert abs(error) <= 1e-15 * total + 3e-16 * abs(float(tau)), name


@each_version
def test_versions_check_their_input_and_leave_it_alone(name):
    find = getattr(thresholds, name)
    y = np.float32([[3, 1], [2, 0]])
    y.flags.writeable = False
    assert find(y, 3) == pytest.approx(1, abs=1e-15)
    for arguments, cause in ((([np.nan], 1), "NaN"), (([], 1), "empty"), (([1], -1), "negative")):
        with pytest.raises(ValueError, match=cause):
            find(*arguments)


@each_kind
@pytest.mark.parametrize("n", [5000, LONG])
def test_long_vectors_are_exact_in_at_most_two_sweeps(draw, n, monkeypatch):
    sweeps, sweep = [], _fast_simplex._sweep
    monkeypatch.setattr(_fast_simplex, "_sweep", lambda *given: sweeps.append(1) or sweep(*given))
    y = draw(np.random.default_rng(0), n)
    for total in totals(y):
        sweeps.clear()
        x = Simplex(total).project(y)
        assert len(sweeps) <= 2
        assert_is_projection(x, y, total)
        assert Simplex(total).contains(x, tol=0)

        x = L1Ball(total).project(y)
        assert np.all(np.sign(x) * np.sign(y) >= 0)
        assert not np.signbit(x[x == 0]).any()
        if L1Ball(total).contains(y, tol=0):
            close(x, y, atol=1e-15 * total)
        else:
            assert_is_projection(np.abs(x), np.abs(y), total)


@pytest.mark.parametrize(
    "bracket", [(-9, -8), (-2, -1), (-np.inf, np.inf), (0, 0), (1, 2), (8, 9), (-1, 0), (0, 1)]
)
def test_a_wrong_bracket_does_not_change_the_answer(bracket, monkeypatch):
    monkeypatch.setattr(_fast_simplex, "_guess_bracket", lambda sample, share: bracket)
    y = np.random.default_rng(0).standard_normal(LONG).round(1)
    for total in (float(y[y > 0].sum()), 9000.0, 1e5):
        close(Simplex(total).project(y), exact.simplex(y, total)[0], atol=1e-14)


@pytest.mark.parametrize("planted", [-50.0, 50.0])
def test_a_misleading_sample_does_not_change_the_answer(planted):
    y = np.random.default_rng(0).standard_normal(LONG)
    y[_fast_simplex._sample(np.arange(LONG))] = planted
    for total in (1.0, 30.0, 1e4, 1e6):
        assert_is_projection(Simplex(total).project(y), y, total)
