"""The build is strict, and the map of results follows the proofs."""

import subprocess
import sys

import pytest

from booktools import ROOT
from booktools.build import build
from booktools.myst.blocks import SourceError, parse
from booktools.myst.chapters import read_chapters
from booktools.site.results_map import dependencies
from tests.site.small_book import CHAPTER, small_book


@pytest.mark.heavy
def test_a_cell_that_raises_fails_the_build(tmp_path, capfd):
    with pytest.raises(subprocess.CalledProcessError):
        build(small_book(tmp_path, CHAPTER.replace("6 * 7", "1 / 0")))
    assert "ZeroDivisionError" in "".join(capfd.readouterr())


@pytest.mark.heavy
def test_a_warning_fails_the_build_until_it_is_mended(tmp_path, capfd):
    prose = CHAPTER[CHAPTER.index("# A chapter") : CHAPTER.index("```")]
    with pytest.raises(subprocess.CalledProcessError):
        build(small_book(tmp_path, prose + "See {ref}`nowhere`.\n"))
    assert "nowhere" in "".join(capfd.readouterr())
    build(small_book(tmp_path, prose))
    assert "Theorem 1.2" in (tmp_path / "_build/html/chapters/01-one.html").read_text("utf-8")
    capfd.readouterr()
    build(tmp_path)
    assert capfd.readouterr().out.strip() == "The site is up to date."


def test_the_map_follows_the_references_in_the_proofs(tmp_path):
    graph = dependencies(read_chapters(small_book(tmp_path)))
    assert graph == {"lem-first": [], "thm-second": ["lem-first"]}
    uncited = CHAPTER.replace("{eq}`eq-first`", "inspection")
    assert dependencies(read_chapters(small_book(tmp_path, uncited)))["thm-second"] == []


@pytest.mark.parametrize("text", ["```{solution-start} ex\n```", "```{solution-end}\n```"])
def test_a_gate_without_its_partner_is_an_error(text):
    with pytest.raises(SourceError, match="solution-"):
        parse(text)


@pytest.mark.heavy
def test_the_preview_rebuilds_only_the_page_that_changed(tmp_path):
    small_book(tmp_path, CHAPTER[CHAPTER.index("# A chapter") : CHAPTER.index("```")])
    program = """
import sys
from pathlib import Path
from booktools.preview import rebuild
root = Path(sys.argv[1])
(root / "chapters/other.md").write_text("---\\norphan: true\\n---\\n# Other")
other = rebuild(root) / "chapters/other.html"
before, chapter = other.stat().st_mtime_ns, root / "chapters/01-one.md"
chapter.write_text(chapter.read_text().replace("It holds.", "It is new."))
rebuild(root)
assert other.stat().st_mtime_ns == before
"""
    subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT, check=True)
    page = (tmp_path / "_build/preview/chapters/01-one.html").read_text("utf-8")
    assert "It is new." in page and "location.reload" in page
