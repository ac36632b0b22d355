"""Install pgdlib and the course pack as their users do, in new environments elsewhere."""

import os
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_allclose

from benchmarks import lab
from booktools import ROOT, notebooks
from booktools.notebooks import pack
from booktools.notebooks.kernels import ONE_THREAD
from tests.browser.figures import LiveFigure
from tests.browser.runs import assert_draws_run

pytestmark = pytest.mark.slow

each_source = pytest.mark.parametrize("source", ["wheel", "git"])


def run(*command, cwd, env=None):
    result = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


class Environment:
    """A new virtual environment in ``folder``, where its commands run as if it were activated."""

    def __init__(self, folder):
        assert not folder.is_relative_to(ROOT)
        run(sys.executable, "-m", "venv", ".venv", cwd=folder)
        self.folder = folder
        self.scripts = folder / ".venv" / ("Scripts" if os.name == "nt" else "bin")
        self.variables = os.environ | ONE_THREAD | {"PYTHONPATH": "", "PYTHONUTF8": "1"}
        self.variables.pop("PYTHONDONTWRITEBYTECODE", None)  # Compile what is imported, once.
        self.variables["PATH"] = os.pathsep.join([str(self.scripts), os.environ["PATH"]])

    def run(self, program, *arguments):
        return run(self.scripts / program, *arguments, cwd=self.folder, env=self.variables)

    def reinstall(self, *arguments):
        """Install pgdlib anew, keeping the packages that it needs."""
        self.run("pip", "uninstall", "--yes", "pgdlib")
        self.run("pip", "install", "--no-compile", *arguments)


@pytest.fixture(scope="module")
def addresses(tmp_path_factory):
    """A wheel, built by way of the source distribution, and a git repository of the project."""
    folder = tmp_path_factory.mktemp("sources")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    repository = folder / "repository"
    run("git", "init", repository, cwd=folder)
    git = ["git", f"--git-dir={repository / '.git'}", f"--work-tree={ROOT}"]
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, *identity, "commit", "--no-gpg-sign", "--message=The working tree", cwd=ROOT)
    # Python 3.11's own pip takes a git URL only if it has a host.
    url = repository.as_uri().replace("file://", "git+file://localhost")
    return {"wheel": next(folder.glob("*.whl")).as_uri(), "git": url}


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("bare"))


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    """An environment in the unpacked course pack. Its tests share one install of the extras."""
    folder = tmp_path_factory.mktemp("a student's files")
    with zipfile.ZipFile(pack.build(folder / "pack.zip")) as archive:
        archive.extractall(folder)
    return Environment(folder / pack.FOLDER)


@each_source
def test_the_readme_example_runs_with_numpy_alone(bare, addresses, source):
    bare.reinstall(f"pgdlib @ {addresses[source]}")
    installed = set(re.findall(r"^[\w.-]+", bare.run("pip", "list", "--format=freeze"), re.M))
    assert installed - {"pip", "setuptools"} == {"numpy", "pgdlib"}
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    promised = re.findall(r"^print\(.*  # (.*)", example, re.M)
    assert promised
    assert bare.run("python", "-c", example).splitlines() == promised


def test_the_pack_runs_its_notebooks_when_installed_as_it_says(classroom):
    instructions = (classroom.folder / "README.md").read_text("utf-8")
    classroom.reinstall(*re.search(r"^pip install (.*)", instructions, re.M)[1].split())
    names = sorted(path.name for path in classroom.folder.glob("*.ipynb"))
    assert names == sorted(notebooks.generate())
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        list(pool.map(lambda name: classroom.run("jupyter", "execute", name), reversed(names)))


@each_source
def test_the_extras_show_a_live_figure(classroom, addresses, source, page, monkeypatch):
    classroom.reinstall(f"pgdlib[lab] @ {addresses[source]}", "-c", "constraints.txt")
    monkeypatch.setattr(sys, "executable", str(classroom.scripts / "python"))
    monkeypatch.setattr(os, "environ", classroom.variables)
    with lab.notebook(page, ["from pgdbook import widgets\nwidgets.RunningExample()"]):
        page.set_default_timeout(60_000)
        figure = LiveFigure(page, "running-example")
        figure.drag("start", (-1.8, 3.6))
        assert_allclose(figure.value("start"), (-1.8, 3.6), atol=0.03)
        assert_draws_run(figure, figure.value("start"), figure.value("step"))
        assert str(classroom.folder) in lab.execute(page, "print(widgets.__file__)")
        assert lab.execute(page, "import pgdlib; print(pgdlib.widgets is widgets)") == "True\n"
    assert not list(classroom.folder.glob(".venv/etc/**/pgdlib*"))
