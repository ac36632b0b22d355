"""Every module, public name, argument and command of each release is still there."""

import ast
import importlib
import inspect
import pickle
import runpy
import subprocess
import sys

import pytest

import pgdbook
import pgdlib
import run
from booktools import ROOT


def modules(release, package):
    """Each public module's name, and its statements."""
    for path in sorted((release / package).rglob("*.py")):
        parts = [p for p in path.relative_to(release).with_suffix("").parts if p != "__init__"]
        if "worker" not in parts and not any(part.startswith("_") for part in parts):
            yield ".".join(parts), ast.parse(path.read_text("utf-8")).body


def test_the_library_has_its_names_and_their_arguments(release):
    for name, body in modules(release, "pgdlib"):
        module = importlib.import_module(name)
        for node in body:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                assert set(ast.literal_eval(node.value)) <= set(module.__all__), name
            elif isinstance(node, ast.ClassDef | ast.FunctionDef) and node.name[0] != "_":
                found = getattr(module, node.name)
                if isinstance(node, ast.FunctionDef):
                    now, before = list(inspect.signature(found).parameters), node.args
                    assert [a.arg for a in before.args] == now[: len(before.args)], node.name
                    assert {a.arg for a in before.kwonlyargs} <= set(now), node.name


def test_every_figure_is_there(release):
    for path in (release / "pgdlib" / "widgets" / "_figures").glob("[!_]*.py"):
        name = path.stem.title().replace("_", "")
        module = importlib.import_module(f"pgdlib.widgets._figures.{path.stem}")
        assert getattr(pgdlib.widgets, name) is getattr(module, name)


def test_the_tools_have_their_modules_functions_and_classes(release):
    for name, body in modules(release, "booktools"):
        defined = {node.name for node in body if isinstance(node, ast.ClassDef | ast.FunctionDef)}
        module = importlib.import_module(name)
        assert not [word for word in defined if word[0] != "_" and not hasattr(module, word)], name
    from booktools import course, edits, notebooks, pack, source

    assert source.read_chapters(ROOT, course.load()) and callable(notebooks.generate)
    assert callable(edits.is_edited) and callable(pack.build)


def test_every_command_is_there(release):
    tasks = runpy.run_path(str(release / "run.py"))["TASKS"]
    assert set(tasks) <= set(run.TASKS)


@pytest.mark.parametrize("name", ["exercises", "jupyter_server", "plots", "widgets"])
def test_an_old_name_is_the_same_module_with_no_warning(name):
    program = f"""
import sys
import pgdlib
assert "pgdbook" not in sys.modules
import pgdlib.{name}
from pgdlib import {name} as old
import pgdbook.{name}
assert old is pgdlib.{name} is pgdbook.{name} is sys.modules["pgdlib.{name}"]
assert old.__name__ == old.__spec__.name == "pgdbook.{name}"
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], cwd=ROOT, check=True)


def test_a_module_inside_an_old_name_is_not_loaded_twice():
    from pgdlib.widgets._controls import Slider

    assert Slider is pgdbook.widgets._controls.Slider
    assert pgdbook.widgets._controls.__spec__.name == "pgdbook.widgets._controls"
    with pytest.raises(ModuleNotFoundError, match=r"pgdlib\.widgets\.nothing"):
        importlib.import_module("pgdlib.widgets.nothing")


def test_an_outcome_that_a_release_pickled_opens():
    stored = b"cpgdlib.exercises._outcome\nOutcome\n(Vbox\nVpassed\nVbox: passed.\ntR."
    assert pickle.loads(stored) == pgdbook.exercises.Outcome("box", "passed", "box: passed.")
