"""The design that docs/architecture.md describes: who may import whom, and how large things get."""

import ast
import re
from collections import Counter

import pytest

from booktools import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("pgdlib", "pgdbook|booktools"),
        ("pgdbook", r"booktools|pgdlib\.(_run|exercises|plots|widgets)|markdown_it"),
        ("booktools", r"pgdlib\.(_run|exercises|plots|widgets)"),
    ],
)
def test_imports_run_one_way(package, forbidden):
    paths = (ROOT / package).rglob("*.py")
    assert not [(p, name) for p in paths for name in imports(p) if re.match(forbidden, name)]


@pytest.mark.parametrize(
    ("words", "home"),
    [("MiniRacer", "_javascript.py"), ("MarkdownIt(|create_md_parser(", "parser.py")],
)
def test_one_module_does_each_job(words, home):
    paths = [
        path for package in ("pgdbook", "booktools") for path in (ROOT / package).rglob("*.py")
    ]
    users = [p.name for p in paths if any(w in p.read_text("utf-8") for w in words.split("|"))]
    assert users == [home]


def test_the_library_and_the_folders_stay_small():
    lines = sum(len(path.read_bytes().splitlines()) for path in ROOT.glob("pgdlib/**/*.py"))
    assert lines < 4900
    tops = ("pgdlib", "pgdbook", "booktools", "tests")
    files = [
        p for top in tops for p in (ROOT / top).rglob("*") if p.suffix in (".py", ".js", ".css")
    ]
    assert not [folder for folder, count in Counter(p.parent for p in files).items() if count > 20]
