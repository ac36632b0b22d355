"""Every page, label, heading and entry of the reference that a release had can be linked to."""

import ast
import re

import yaml
from docutils.nodes import make_id

from booktools import ROOT
from booktools.myst.chapters import read_page
from booktools.myst.edition import PART, slug
from booktools.myst.parser import inline_tokens

MOVED = yaml.safe_load((ROOT / "chapters" / "moved.yml").read_bytes())


def addresses(site_dir, page):
    text = (site_dir / f"{page}.html").read_text("utf-8")
    return {*re.findall(r'\bid="([^"]+)"', text), *MOVED.get(page, ())}


def test_the_chapters(release, site_dir):
    for path in release.glob("chapters/*.md"):
        wanted = set()
        for block in read_page(path).walk():
            if block.label:
                wanted.add(f"equation-{block.label}" if block.kind == "math" else block.label)
            if block.kind == "heading":
                tokens = inline_tokens(block.argument.removesuffix(" (optional)"))
                wanted.add(make_id("".join(token.content for token in tokens)))
        assert wanted - addresses(site_dir, f"chapters/{path.stem}") == set(), path.name


def test_the_decks_and_the_downloads(release, site_dir):
    for path in release.glob("slides/*.md"):
        titles = [PART.fullmatch(block.text) for block in read_page(path).blocks]
        wanted = {slug(title[1]) for title in titles if title}
        assert wanted and wanted <= addresses(site_dir, f"slides/{path.stem}"), path.name
    for path in release.glob("notebooks/*.ipynb"):
        assert (site_dir / "notebooks" / path.name).is_file()
    for path in release.glob("pgdlib/widgets/_figures/[!_]*.py"):
        assert (site_dir / "figures" / f"{path.stem.replace('_', '-')}.html").is_file()


def test_the_reference(release, site_dir):
    wanted = {f"module-pgdlib.{name}" for name in ("exercises", "plots", "widgets")}
    for path in release.glob("pgdlib/widgets/_figures/[!_]*.py"):
        wanted.add(f"pgdlib.widgets.{path.stem.title().replace('_', '')}")
    for path in [*release.glob("pgdlib/plots.py"), *release.glob("pgdlib/[ep]*s/__init__.py")]:
        module = path.stem if path.stem != "__init__" else path.parent.name
        listed = re.search(r"(?s)__all__ = (\[.*?\])", path.read_text("utf-8"))[1]
        wanted |= {f"pgdlib.{module}.{n}" for n in ast.literal_eval(listed) if not n.isupper()}
    assert wanted - addresses(site_dir, "chapters/reference") == set()
