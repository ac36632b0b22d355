"""Each figure's numbers, with no browser: its twin or its frames against pgdlib, and its traits."""

import json
import re
from contextlib import closing

import numpy as np
import pytest

import pgdlib as pgd
from pgdbook import widgets
from pgdbook._javascript import Engine
from pgdbook.widgets import _bundle, _static
from pgdbook.widgets._json import plain
from tests.browser.figures import query
from tests.widgets.cases import (
    NAMES,
    controls,
    each_figure,
    end_states,
    make,
    random_states,
    set_state,
)

# JSON would turn the infinities of a diverging run into null.
TWIN = """({states, scene}) => states.map((state) => JSON.parse(JSON.stringify(
    figure.compute(state, scene),
    (key, value) => typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
)))"""


def assert_agree(got, expected, tolerance, where):
    if isinstance(expected, dict):
        assert got.keys() == expected.keys(), where
        for key in expected:
            assert_agree(got[key], expected[key], tolerance, f"{where}[{key!r}]")
    elif isinstance(expected, list):
        assert isinstance(got, list) and len(got) == len(expected), where
        for i, pair in enumerate(zip(got, expected, strict=True)):
            assert_agree(*pair, tolerance, f"{where}[{i}]")
    elif isinstance(expected, int | float) and not isinstance(expected, bool):
        assert isinstance(got, int | float), where
        assert abs(got - expected) <= tolerance * max(1, abs(expected)), (where, got, expected)
    else:
        assert got == expected, where


@pytest.mark.parametrize("name", [n for n in NAMES if _bundle.has_twin(n.replace("-", "_"))])
def test_twin_agrees_with_pgdlib(name):
    figure = make(name)
    changes = [{}, *figure._presets.values(), *end_states(name), *random_states(name, 40)]
    computed = [key for key, control in controls(name).items() if control.computed]
    states = [{key: (figure.state | change)[key] for key in computed} for change in changes]
    answers = _static.run(figure, TWIN, {"states": states, "scene": _static.spec(figure)["scene"]})
    for state, answer in zip(states, answers, strict=True):
        assert_agree(answer, plain(set_state(figure, state).data), 1e-9, f"at {state}, data")


@pytest.mark.parametrize(
    ("twin", "constraint"),
    [
        ("box([-1, 0], 2)", pgd.Box([-1, 0], 2)),
        ("halfspace([1, -2], 0.5)", pgd.Halfspace([1, -2], 0.5)),
        ("l2Ball(1.5, [1, -1])", pgd.L2Ball(1.5, [1, -1])),
        ("l1Ball(1.5)", pgd.L1Ball(1.5)),
        ("l1Ball(0)", pgd.L1Ball(0)),
        ("simplex(2)", pgd.Simplex(2)),
        ("solidSimplex(2)", pgd.SolidSimplex(2)),
        ("parabolaAndLine()", pgd.ParabolaAndLine()),
    ],
)
def test_twin_projections_agree_with_pgdlib(twin, constraint):
    rng = np.random.default_rng(0)
    ties = np.mgrid[-3:3:0.5, -1:5:0.5].reshape(2, -1).T
    points = np.concatenate([ties, *(size * rng.normal(size=(200, 2)) for size in (1, 4, 1000))])
    with closing(Engine(_bundle.joined(_bundle.ROOT / "js/twin.js", "sets"))) as engine:
        got = engine.call(f"(ys) => ys.map((y) => sets.{twin}(y))", points.tolist())
    np.testing.assert_allclose(got, [constraint.project(y) for y in points], rtol=0, atol=1e-9)


@each_figure
def test_controls_are_checked_traits(name):
    figure = make(name)
    initial = figure.state
    for key in controls(name):
        for bad in ["no such thing", None, float("nan"), 1e99, (1e99, 0), [[0]]]:
            with pytest.raises(ValueError, match=f"^{key} must be"):
                setattr(figure, key, bad)
        with pytest.raises(ValueError, match=f"^{key} must be"):
            make(name, **{key: "no such thing"})
    assert figure.state == initial
    with pytest.raises(TypeError, match="no control 'colour'"):
        make(name, colour=1)

    [state] = random_states(name, 1)
    built = make(name, **state)
    assert built.state == initial | state
    assert plain(set_state(figure, state).data) == plain(built.data)
    json.dumps(built.get_state(), allow_nan=False)
    figure.reset()
    assert figure.state == initial


@each_figure
def test_links_and_decks_take_just_the_values_that_python_takes(name):
    figure, read = make(name), "(...given) => spec.readValue({}, ...given) ?? null"
    with closing(Engine(_bundle.joined(_bundle.ROOT / "js/run/spec.js", "spec"))) as engine:
        for key, control in controls(name).items():
            values = [state[key] for state in end_states(name) if key in state]
            for value in [*values, 2.5, 0.123, -1, 1e6, (0.5, 0.5), (1e6, 0)]:
                text = query(name, {key: value}).partition("=")[2]
                try:
                    expected = plain(control.validate(figure, value))
                except ValueError:
                    expected = None
                assert engine.call(read, plain(control.describe()), text) == expected, (key, text)


def test_a_notebook_gets_the_widget_and_the_site_gets_html(monkeypatch):
    figure = widgets.RunningExample()
    monkeypatch.delenv("PGD_STATIC", raising=False)
    bundle = figure._repr_mimebundle_()[0]
    assert set(bundle) == {"text/plain", "application/vnd.jupyter.widget-view+json"}
    assert bundle["text/plain"] == "<live figure: running-example; run this cell to play with it>"
    monkeypatch.setenv("PGD_STATIC", "1")
    html = figure._repr_mimebundle_()[0]["text/html"]
    assert html.startswith('<div class="pgd-figure" data-figure="running-example">')
    assert re.findall("<script[^>]*>", html) == ['<script type="application/json">']


def test_an_unknown_figure_is_named():
    with pytest.raises(AttributeError, match=r"no figure 'Nothing'.*RunningExample"):
        widgets.Nothing()


def test_the_bundler_refuses_what_it_cannot_join(tmp_path):
    (tmp_path / "a.js").write_text('import * as all from "./b.js";\n')
    with pytest.raises(ValueError, match=r"a\.js has 'import \* as all"):
        _bundle._Script().load(tmp_path / "a.js")
