"""What the tests of the methods share: one easy problem, and one way to call every method."""

import numpy as np
import pytest

import pgdlib as pgd

BOX = pgd.Box(-1, 1)


def bowl(centre=0.5, scale=1.0, offset=0.0, weights=1.0, **constants):
    """Return scale·Σ weightsᵢ(xᵢ − centreᵢ)²/2 + offset."""
    weights = np.asarray(weights)
    return pgd.Objective(
        lambda x: scale * np.sum(weights * (x - centre) ** 2) / 2 + offset,
        lambda x: scale * weights * (x - centre),
        **constants,
    )


def proximal(objective, constraint, x0, **options):
    return pgd.proximal_gradient(objective, pgd.Indicator(constraint), x0, **options)


def restarted(objective, constraint, x0, **options):
    return pgd.accelerated_projected_gradient(objective, constraint, x0, restart=True, **options)


def fista(objective, constraint, x0, **options):
    return pgd.accelerated_proximal_gradient(objective, pgd.Indicator(constraint), x0, **options)


def subgradient(objective, constraint, x0, step=0.5, max_iter=200, **options):
    return pgd.projected_subgradient(
        objective, constraint, x0, step=step, max_iter=max_iter, **options
    )


SMOOTH = {
    "plain": pgd.projected_gradient,
    "accelerated": pgd.accelerated_projected_gradient,
    "restarted": restarted,
    "proximal": proximal,
}
ALL = {**SMOOTH, "subgradient": subgradient}
NEWER = {"spectral": pgd.spectral_projected_gradient, "fista": fista}


def each_of(*names):
    return pytest.mark.parametrize("method", [(ALL | NEWER)[name] for name in names], ids=names)


each_method = each_of(*ALL)  # These take any kind of step.
every_method = each_of(*ALL, *NEWER)
every_smooth_method = each_of(*SMOOTH, "spectral")
each_smooth_method = each_of(*SMOOTH)
plain_and_accelerated = each_of("plain", "accelerated")
