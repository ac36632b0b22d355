"""Downloads and launch buttons, with and without a browser and a repository's address."""

import os
import re
import shutil
import subprocess
import sys
import tempfile

import nbformat
import pytest
from bs4 import BeautifulSoup
from sphinx.errors import ConfigError

from booktools import ROOT, __main__, build, pdf, settings
from booktools.browser import BrokenBrowserError, NoBrowserError, with_browser
from booktools.build import PACK, PDF
from booktools.html import maths
from booktools.myst.chapters import read_chapters
from booktools.page_python import carriers
from booktools.site.launch import services
from tests.site.small_book import small_book

pytestmark = pytest.mark.heavy

ADDRESS = "https://github.com/owner/name"


def links(path, selector):
    page = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    return {link.text: link["href"] for link in page.select(selector)}


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A small book with an address, built by plain jupyter-book with no browser, and the log."""
    root = small_book(tmp_path_factory.mktemp("book"))
    (root / "pyproject.toml").touch()
    (root / "chapters" / "index.md").write_text("# A book\n\n```{downloads}\n```\n")
    config = (root / "_config.yml").read_text("utf-8")
    config = re.sub(
        r"(?m)^  url: .*\n  branch: .*", f"  url: {ADDRESS}.git\n  branch: main", config
    )
    (root / "_config.yml").write_text(config, "utf-8")
    outdated = root / "_build" / "html" / PDF
    outdated.parent.mkdir(parents=True)
    outdated.touch()
    program = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", program, "build", str(root), "--warningiserror"]
    no_browser = os.environ | {"PGD_BROWSER": "no-such-browser", "PGD_PYODIDE": "https://a.example"}
    result = subprocess.run(command, cwd=ROOT, env=no_browser, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return root, root / "_build" / "html", result.stdout


def test_with_no_browser_the_build_says_so_and_links_to_no_pdf(published):
    _, site, log = published
    assert "no PDF" in log
    assert not (site / PDF).exists()
    assert links(site / "chapters/index.html", "article li a[href*=downloads]") == {
        "The course pack": f"../{PACK}"
    }
    assert (site / PACK).is_file()


def test_with_no_browser_the_pdf_command_fails_clearly(monkeypatch):
    monkeypatch.setenv("PGD_BROWSER", "no-such-browser")
    monkeypatch.setattr(sys, "argv", ["run.py", "pdf"])
    with pytest.raises(SystemExit, match=r"Cannot make the PDF\. No Chrome or Chromium"):
        __main__.main()


@pytest.fixture
def copy(published, tmp_path):
    """The root and a copy of the site, on a machine that can print."""
    try:
        with_browser(lambda browser: None)
    except NoBrowserError as error:
        pytest.skip(str(error))
    return published[0], shutil.copytree(published[1], tmp_path / "html")


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def test_a_browser_that_cannot_see_our_folders_prints_and_the_site_then_links(copy, monkeypatch):
    root, site = copy
    chromium = shutil.which("chromium")
    if not chromium or subprocess.run("unshare -rm true", shell=True).returncode:
        pytest.skip("A snap's private temporary folder is mocked with Linux's unshare.")
    hide = f"mount -t tmpfs none {tempfile.gettempdir()} && exec {chromium}"
    wrapper = f"""exec unshare -rm sh -c '{hide} "$@"' sh "$@" """
    monkeypatch.setenv("PGD_BROWSER", script(site.parent / "snap", wrapper))
    build.add_pdf(site, root)
    assert links(site / "chapters/index.html", "article li a")["The book as a PDF"] == f"../{PDF}"
    assert (site / PDF).stat().st_size > 10_000


@pytest.mark.skipif(os.name == "nt", reason="The broken browser is a shell script.")
def test_a_pdf_that_cannot_be_made_stops_nothing_but_ci(copy, monkeypatch, capsys):
    root, site = copy
    monkeypatch.setenv("PGD_BROWSER", script(site.parent / "broken", "exit 1"))
    monkeypatch.delenv("CI", raising=False)
    build.try_pdf(site, root)
    assert "has no PDF. The browser did not start" in capsys.readouterr().out
    monkeypatch.setenv("CI", "true")
    with pytest.raises(BrokenBrowserError):
        build.try_pdf(site, root)


def test_what_cannot_be_printed_whole_is_an_error(copy):
    root, site = copy
    page = site / "chapters" / "01-one.html"
    faulty = maths.untypeset(page.read_text("utf-8")).replace("a = b", "a = " * 80)
    page.write_text(maths.typeset(faulty), "utf-8")
    with pytest.raises(pdf.PdfError, match=r"too wide, in 01-one\.html#equation-eq-first"):
        pdf.build(site, root)
    assert not (site / PDF).exists()


@pytest.mark.parametrize("tex", ["x^", r"\nosuch x"])
def test_bad_tex_is_an_error(tex):
    with pytest.raises(maths.TexError, match="refuses"):
        maths.typeset(rf'<span class="math">\({tex}\)</span>')


def test_the_site_has_the_licences_of_what_it_ships(site_dir):
    text = (site_dir / "chapters" / "licences.html").read_text("utf-8")
    for words in ("MathJax", "Apache License", "reveal.js", "CodeMirror", "Mozilla Public"):
        assert words in text
    assert "numpy" in text or "Pyodide" in carriers.lacking(site_dir / "python", "")


def test_an_address_brings_binder_and_colab(published):
    _, site, _ = published
    notebook = "notebooks/01-one.ipynb"
    assert links(site / "chapters/01-one.html", ".launch-buttons a") == {
        "Download the notebook": f"../{notebook}",
        "Open in Binder": f"https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/{notebook}",
        "Open in Colab": f"https://colab.research.google.com/github/owner/name/blob/main/{notebook}",
    }
    assert f"git+{ADDRESS}@main" in nbformat.read(site / notebook, 4).cells[1].source
    assert links(site / "chapters/index.html", ".launch-buttons a") == {}


def test_each_chapter_offers_its_notebook_and_no_service_without_an_address(site_dir):
    assert services("", "main", "index.ipynb") == {}
    for page in read_chapters():
        if page.is_notebook:
            name = f"{page.name}.ipynb"
            html = (site_dir / "chapters" / f"{page.name}.html").read_text("utf-8")
            assert f'<a href="../notebooks/{name}" download>' in html
            assert ("mybinder.org/v2" in html) == bool(settings.repository()[0])
            assert page.title in nbformat.read(site_dir / "notebooks" / name, 4).cells[0].source


def test_another_host_gets_binder_alone():
    assert services("https://git.example/a/b", "term/1", "x.ipynb") == {
        "Binder": "https://mybinder.org/v2/git/https%3A%2F%2Fgit.example%2Fa%2Fb/term%2F1"
        "?urlpath=lab/tree/notebooks/x.ipynb"
    }


@pytest.mark.parametrize("url", ["git@github.com:a/b", "https://github.com/a", f"{ADDRESS}/tree/x"])
def test_a_wrong_address_is_named(url):
    with pytest.raises(ConfigError, match=r"repository\.url in _config\.yml"):
        services(url, "main", "x.ipynb")
