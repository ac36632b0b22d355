"""The live figures, found by looking, and settings of their controls to try."""

import functools
import itertools

import numpy as np
import pytest

from pgdbook import widgets
from pgdbook.widgets import _bundle

NAMES = [module.replace("_", "-") for module in _bundle.modules()]
each_figure = pytest.mark.parametrize("name", NAMES)


def make(name, **state):
    return getattr(widgets, name.title().replace("-", ""))(**state)


@functools.cache
def controls(name):
    """The controls that the site shows."""
    found = make(name)._controls()
    return {key: c for key, c in found.items() if not c.metadata.get("kernel_only")}


def ends(control):
    """The extreme values of a control: all of a choice's, and a point's corners."""
    if control.kind == "point":
        return list(itertools.product(*control.limits))
    if control.kind == "vector":
        return list(zip(*control.limits, strict=True))
    stops = control.stops()
    return stops if control.kind == "choice" else [stops[0], stops[-1]]


def end_states(name):
    """Each control at each of its ends, and then all of them at once."""
    each = {key: ends(control) for key, control in controls(name).items()}
    singly = [{key: value} for key, values in each.items() for value in values]
    return singly + [{key: values[i] for key, values in each.items()} for i in (0, -1)]


def random_states(name, count, seed=0):
    rng = np.random.default_rng(seed)

    def value(control):
        if (stops := control.stops()) is not None:
            return stops[rng.integers(len(stops))]
        return tuple(rng.uniform(*np.transpose(control.limits)).tolist())

    return [{key: value(c) for key, c in controls(name).items()} for _ in range(count)]


def set_state(figure, state):
    """Give the figure its defaults, changed by `state`."""
    with figure.hold_trait_notifications():
        for key, value in (figure._initial | state).items():
            setattr(figure, key, value)
    return figure
