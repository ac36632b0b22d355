"""What the methods accept, refuse, leave alone and print."""

import inspect
import pickle
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pgdlib as pgd
from tests.library.methods.cases import BOX, bowl, each_method, every_method

pytestmark = pytest.mark.filterwarnings("error")


@every_method
@pytest.mark.parametrize(
    "x0",
    [0, [0, 0], (True, False), np.zeros(2, np.uint8), np.float32([0, 9]), np.eye(3, 2).T, [[[5]]]],
)
def test_any_real_start(method, x0):
    result = method(bowl(), BOX, x0, keep_iterates=True)
    assert result.success
    assert_allclose(result.x, 0.5, atol=1e-6)
    assert isinstance(result.x, np.ndarray)
    assert result.iterates.shape == (result.nit + 1, *np.shape(x0))
    assert result.x.dtype == (np.float32 if np.asarray(x0).dtype == np.float32 else np.float64)
    assert "success: True" in repr(result)


@every_method
@pytest.mark.parametrize(
    ("x0", "cause"),
    [([np.nan], "NaN"), ([np.inf], "finite"), ([], "empty"), ([1j], "complex"), (["1"], "text")],
)
def test_a_bad_start_is_refused(method, x0, cause):
    with pytest.raises(ValueError, match=f"x0.*{cause}"):
        method(bowl(), BOX, x0)


@each_method
@pytest.mark.parametrize(
    "option",
    [
        {"step": 0},
        {"step": -1},
        {"step": np.nan},
        {"step": [1, 2]},
        {"step": "backtracking"},
        {"step": pgd.Backtracking},
        {"step": lambda k: 0.1 - k},
        {"tol": -1},
        {"max_iter": -1},
        {"max_iter": 2.5},
    ],
)
def test_a_bad_option_is_named(method, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        method(bowl(), BOX, [0, 0], **option)


def test_options_that_do_not_suit_the_method():
    for step in (None, pgd.Backtracking()):
        with pytest.raises(ValueError, match="number or a function of k"):
            pgd.projected_subgradient(bowl(), BOX, [0], step=step)
    for momentum, cause in (("constant", "mu > 0"), ("heavy", "heavy")):
        with pytest.raises(ValueError, match=cause):
            pgd.accelerated_projected_gradient(bowl(), BOX, [0], momentum=momentum)
    with pytest.raises(TypeError, match="Indicator"):
        pgd.proximal_gradient(bowl(), BOX, [0])


@every_method
def test_arguments_of_the_wrong_kind(method):
    with pytest.raises(TypeError, match=r"Objective\(value, gradient\)"):
        method(np.sum, BOX, [0])
    with pytest.raises(TypeError, match="project"):
        method(bowl(), (-1, 1), [0])
    with pytest.raises(TypeError, match="not its class"):
        method(bowl(), pgd.Simplex, [0])
    with pytest.raises(TypeError, match="callback"):
        method(bowl(), BOX, [0], callback=[])
    with pytest.raises(ValueError, match="shape"):
        method(bowl(), pgd.Box(0, [1, 1, 1]), [0, 0])


@every_method
@pytest.mark.parametrize(
    ("part", "function", "cause"),
    [
        ("gradient", lambda x: x.reshape(2, 1), r"shape \(2, 1\)"),
        ("gradient", lambda x: 1.0, r"shape \(\)"),
        ("gradient", lambda x: x * 1j, "complex"),
        ("gradient", lambda x: None, "None"),
        ("value", lambda x: x, "one number"),
        ("value", lambda x: None, "None"),
        ("project", lambda y: y.reshape(2, 1), r"shape \(2, 1\)"),
        ("project", lambda y: None, "None"),
        ("project", lambda y: y * np.nan, "NaN"),
    ],
)
def test_a_function_that_returns_the_wrong_thing(method, part, function, cause):
    mine = SimpleNamespace(value=bowl().value, gradient=bowl().gradient, project=BOX.project)
    setattr(mine, part, function)
    with pytest.raises(ValueError, match=f"{part}.*{cause}"):
        method(mine, mine, [0, 0])


class Careless:
    """An objective and a set that write to their arguments and reuse what they return."""

    def __init__(self):
        self.buffer = np.empty(2)

    def value(self, x):
        x -= [0.5, 3]
        return x @ x / 2

    def gradient(self, x):
        x -= [0.5, 3]
        self.buffer[:] = x
        return self.buffer

    def project(self, y):
        self.buffer[:] = np.clip(y, -1, 1, out=y)
        return self.buffer


@every_method
@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: pgd.Objective(f.value, f.gradient)])
def test_careless_functions_cannot_disturb_a_run(method, wrap):
    mine, x0 = Careless(), np.array([-5.0, 0.0])
    result = method(wrap(mine), mine, x0, keep_iterates=True, callback=lambda k, x: x.fill(7))
    expected = method(bowl(np.array([0.5, 3])), BOX, [-5, 0], keep_iterates=True)
    assert result.success
    assert_array_equal(result.iterates, expected.iterates)
    assert_array_equal(x0, [-5, 0])


@every_method
@pytest.mark.parametrize("constraint", [None, SimpleNamespace(project=lambda y: y)])
def test_nothing_is_aliased(method, constraint):
    x0 = np.zeros(2)
    f = pgd.Objective(lambda x: x @ x / 2, lambda x: x)
    result = method(f, constraint, x0, keep_iterates=True)
    arrays = [x0, *(v for v in vars(result).values() if isinstance(v, np.ndarray))]
    assert result.success
    assert not any(np.shares_memory(a, b) for i, a in enumerate(arrays) for b in arrays[:i])


def test_a_changed_method_of_our_own_classes_is_used():
    class Ridge(pgd.LeastSquares):
        def value(self, x):
            return super().value(x) + x @ x / 2

        def gradient(self, x):
            return super().gradient(x) + x

    assert_allclose(pgd.projected_gradient(Ridge([[1]], [1]), None, [0], step=0.5).x, 0.5)
    patched = pgd.LeastSquares([[1]], [1])
    patched.value, patched.gradient = bowl().value, bowl().gradient
    assert_allclose(pgd.projected_gradient(patched, None, [0]).x, 0.5)


@every_method
def test_an_exception_passes_through_and_leaves_numpy_as_it_was(method):
    before = np.geterr()
    with pytest.raises(ZeroDivisionError):
        method(pgd.Objective(lambda x: 1 / 0, np.sign), BOX, [0])
    assert np.geterr() == before


@every_method
def test_no_steps_at_all(method):
    result = method(bowl(), BOX, [0, 3], max_iter=0)
    assert (result.nit, result.success, result.x.tolist()) == (0, False, [0, 1])


@every_method
def test_too_large_a_history_is_refused_before_any_work(method):
    f = pgd.Objective(pytest.fail, pytest.fail)
    with pytest.raises(ValueError, match=r"limit is 2 GiB. Lower max_iter to 2683\b"):
        method(f, BOX, np.zeros(100_000), max_iter=2684, keep_iterates=True)


@each_method
def test_the_progress_bar_counts_the_steps(method, capsys):
    method(bowl(), BOX, [0, 0], step=0.1, max_iter=7)
    assert capsys.readouterr() == ("", "")
    method(bowl(), BOX, [0, 0], step=0.1, max_iter=7, progress=True)
    assert "7/7" in capsys.readouterr().err


def test_the_summary_hides_rounding_error_and_nothing_else():
    def last_lines(objective, x0):
        return repr(pgd.projected_gradient(objective, None, x0)).split("fun: ")[1].split()

    assert last_lines(bowl(0, weights=[1, 0.3]), [-1, -1]) == ["0", "x:", "[0,", "0]"]
    assert last_lines(bowl(np.array([0, 1 / 3]), offset=2, weights=[0.3, 1]), [-1e9, 0]) == [
        *("2", "x:", "[0,", "0.33333]")
    ]
    assert last_lines(bowl(1e-15, offset=1e-30), [0]) == ["1e-30", "x:", "[1e-15]"]
    assert last_lines(bowl(), np.zeros(5000))[-1] == "(5000,)"


def test_importing_and_solving_loads_numpy_and_nothing_else():
    script = """
import sys, numpy.random
before = set(sys.modules)
import pgdlib as pgd
assert pgd.projected_gradient(pgd.LeastSquares([[2]], [1]), pgd.L1Ball(), [0]).success
print(*sorted({m.partition(".")[0] for m in set(sys.modules) - before} - sys.stdlib_module_names))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert set(run.stdout.split()) - {"numpy"} == {"pgdlib"}


def test_missing_extras_are_named():
    script = """
import sys

class Absent:
    def find_spec(self, name, path=None, target=None):
        if name in ("cvxpy", "matplotlib", "anywidget", "ipywidgets", "traitlets", "tqdm"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Absent())
import pgdlib as pgd
for use in (
    lambda: pgd.reference.project(pgd.L1Ball(), [2]),
    lambda: pgd.plots.plane(),
    lambda: pgd.widgets.RunningExample(),
    lambda: pgd.projected_gradient(pgd.Quadratic([[1]], [0]), None, [1], progress=True),
):
    try:
        use()
    except ModuleNotFoundError as error:
        print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    extras = ("reference", "plots", "widgets", "progress")
    for extra, line in zip(extras, run.stdout.splitlines(), strict=True):
        assert "pip install" in line
        assert f"[{extra}]" in line


def test_every_set_is_exported_and_unknown_names_are_not():
    assert set(pgd.sets.__all__) <= set(pgd.__all__) <= set(dir(pgd))
    assert not hasattr(pgd, "projected_newton")


@every_method
def test_a_gradient_may_come_from_a_data_frame_of_mixed_types(method):
    A = pd.DataFrame({"dose": [0.5, 1.0, 0.0], "treated": [False, False, True]})
    b = np.array([0.25, 0.5, 0.5])
    f = pgd.Objective(lambda x: ((A @ x - b) ** 2).sum() / 2, lambda x: A.T @ (A @ x - b))
    assert_allclose(method(f, BOX, [0, 0]).x, 0.5)


def test_a_missing_entry_in_a_data_frame_is_named():
    A = pd.DataFrame({"age": [1, None], "dose": [0.5, 1.5]}).convert_dtypes()
    with pytest.raises(ValueError, match="A has missing entries"):
        pgd.LeastSquares(A, [1, 2])


@every_method
def test_a_result_has_only_public_fields_and_survives_pickling(method):
    result = method(bowl(0, weights=[1, 0.5]), BOX, [1, 1])
    assert not any(name.startswith("_") for name in inspect.signature(type(result)).parameters)
    twin = pickle.loads(pickle.dumps(result))
    assert_array_equal(twin.values, result.values)
    assert result.x.any()
    assert repr(twin).endswith("x: [0, 0]")
