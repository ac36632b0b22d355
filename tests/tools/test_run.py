"""run.py sets up once, recovers from interruptions, and copes with spaces and busy ports."""

import json
import shutil
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from booktools import ROOT
from booktools.serve import serving


@pytest.fixture
def run(tmp_path):
    """Run the real run.py in a project that has nothing to install and only echoes its task."""
    project = tmp_path / "a folder with spaces"
    (project / "booktools").mkdir(parents=True)
    (project / "booktools" / "__main__.py").write_text(
        "import sys; print('task', sys.argv[1:], sys.prefix); sys.exit('fail' in sys.argv)"
    )
    (project / "pyproject.toml").touch()
    (project / "requirements.txt").touch()
    shutil.copy(ROOT / "run.py", project)

    def run(*arguments):
        command = [sys.executable, str(project / "run.py"), *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    run.project = project
    return run


def test_set_up_recovers_and_is_then_skipped(run):
    debris = run.project / ".venv" / "half-written"
    debris.mkdir(parents=True)
    (run.project / ".venv" / "pgd-setup").write_text("unfinished")
    first = run()
    assert first.returncode == 0
    assert "interrupted" in first.stdout
    assert f"task ['serve'] {run.project.resolve() / '.venv'}" in first.stdout
    assert not debris.exists()

    second = run("test", "fail")
    assert "already done" in second.stdout
    assert second.returncode == 1

    (run.project / "requirements.txt").write_text("--no-index\n./no-such-folder\n")
    third = run("build")
    assert third.returncode != 0
    assert "did not finish" in third.stderr
    assert "task" not in third.stdout
    assert (run.project / ".venv" / "pgd-setup").read_text() == "unfinished"


def test_an_unknown_task_is_refused_before_any_set_up(run):
    result = run("tset")
    assert result.returncode != 0
    assert "no task 'tset'" in result.stderr
    assert not (run.project / ".venv").exists()


def test_a_busy_port_is_no_failure(tmp_path):
    (tmp_path / "index.html").write_text("the book")
    with serving(tmp_path) as first:
        port = int(first.rstrip("/").rpartition(":")[2])
        with serving(tmp_path, port) as second:
            assert second != first
            assert build_opener(ProxyHandler({})).open(second).read() == b"the book"


def test_node_takes_the_scripts_in_the_environment_as_they_were_written():
    """With "type": "module" above .venv, JupyterLab's own scripts crash on the terminal."""
    assert "type" not in json.loads((ROOT / "package.json").read_text("utf-8"))
