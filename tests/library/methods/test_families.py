"""On problems of statistics, no method succeeds at a wrong point, and the spectral one finishes."""

import functools

import numpy as np
import pytest

import pgdlib as pgd
from tests.library.methods import families
from tests.library.methods.cases import each_of

pytestmark = pytest.mark.filterwarnings("error")
SEEDS = range(12)
FAMILIES = (*families.IN_FLOAT64, families.single_precision)
draw = functools.cache(families.draw)


def assert_true_verdict(p, result):
    assert p.is_solved_at(result.x) or not result.success
    assert not result.message.startswith(("Wrong gradient", "Not smooth"))
    assert p.least is None or not is_called_unbounded(result)


def is_called_unbounded(result):
    return result.message.startswith("Diverged") and "no minimum" in result.message


@each_of("plain", "accelerated")
@pytest.mark.parametrize("family", FAMILIES)
def test_a_textbook_method_gives_no_false_verdict(family, method):
    for seed in SEEDS:
        p = draw(family, seed)
        assert_true_verdict(p, method(p.objective, p.constraint, p.x0, max_iter=150))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_spectral_method_finishes_with_its_defaults(family):
    finished = 0
    for seed in SEEDS:
        p = draw(family, seed)
        result = pgd.spectral_projected_gradient(p.objective, p.constraint, p.x0)
        assert_true_verdict(p, result)
        finished += result.success or is_called_unbounded(result)
    assert finished >= 0.9 * len(SEEDS)


def test_the_families_can_tell_a_wrong_point():
    for family in FAMILIES:
        drawn = [draw(family, seed) for seed in SEEDS]
        with np.errstate(all="ignore"):
            assert sum(p.is_solved_at(p.x0) for p in drawn) <= 1, family
