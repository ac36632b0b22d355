"""The licences directive: others' work that the site holds, each with the text of its licence."""

import html
import importlib.metadata
import importlib.resources
import re
import sysconfig
import zipfile
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools.page_python import carriers

_IS_LICENCE = re.compile(r"(?i)(^|/)(licen[cs]e|copying)[^/]*$")
#: Installed packages whose scripts, styles or code the site holds.
_PACKAGES = (
    "Sphinx", "pydata-sphinx-theme", "sphinx-book-theme", "myst-nb", "sphinx-copybutton",
    "sphinx-design", "sphinx-exercise", "sphinx-proof", "sphinx-togglebutton", "Pygments",
    *carriers.PURE,
)  # fmt: skip


def _installed(package: str, ending: str = "") -> str:
    """The licence files in an installed package's metadata, or else the name of its licence."""
    found = importlib.metadata.distribution(package)
    paths = [p for p in found.files or () if ".dist-info" in str(p) and _IS_LICENCE.search(str(p))]
    texts = [p.read_text("utf-8") for p in paths if p.name.endswith(ending)]
    return "\n\n".join(texts) or str(
        found.metadata.json.get("license", "See the package's own page.")
    )


def _in_pyodide(folder: Path) -> dict[str, str]:
    """The licence files inside Pyodide's wheels, if the site has a copy of those."""
    texts = {}
    for name, package in carriers.PINS["lock"]["packages"].items():
        if (path := folder / package["file_name"]).is_file():
            with zipfile.ZipFile(path) as wheel:
                members = [m for m in wheel.namelist() if _IS_LICENCE.search(m)]
                text = "\n\n".join(wheel.read(m).decode("utf-8", "replace") for m in members)
            if text:
                texts[f"{name} {package['version']}, in Pyodide"] = text
    return texts


def notices(site: Path) -> dict[str, str]:
    """Map each work's name to its notice and licence."""
    reveal = importlib.resources.files("sphinx_revealjs") / "_static" / "revealjs"
    fonts = reveal / "dist/theme/fonts/source-sans-pro"
    theme = importlib.resources.files("pydata_sphinx_theme") / "theme/pydata_sphinx_theme/static"
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt")
    # Some wheels lack their licence's text. A standard text is the same in any package.
    apache, mozilla = _installed("packaging", "APACHE"), _installed("pathspec")
    mit = (reveal / "LICENSE").read_text("utf-8").partition("Permission")
    bsd = _installed("packaging", "BSD").partition("Redistribution")
    return {
        "MathJax and its fonts (Apache 2.0)": f"Copyright The MathJax Consortium.\n\n{apache}",
        "reveal.js (MIT)": "".join(mit),
        "Source Sans Pro (SIL OFL 1.1)": (fonts / "LICENSE").read_text("utf-8"),
        "CodeMirror (MIT)": f"Copyright Marijn Haverbeke and others.\n\n{''.join(mit[1:])}",
        "clipboard.js (MIT)": f"Copyright Zeno Rocha.\n\n{''.join(mit[1:])}",
        "Bootstrap (MIT)": (theme / "scripts/bootstrap.js.LICENSE.txt").read_text("utf-8"),
        "Font Awesome": (theme / "scripts/fontawesome.js.LICENSE.txt").read_text("utf-8"),
        **{package: _installed(package) for package in _PACKAGES},
        f"Pyodide {carriers.PINS['version']} (MPL 2.0)": (
            f"Its source is at https://github.com/pyodide/pyodide.\n\n{mozilla}"
        ),
        "Python, in Pyodide (PSF licence)": (
            python.read_text("utf-8")
            if python.is_file()
            else "https://docs.python.org/3/license.html"
        ),
        "OpenBLAS, in Pyodide (BSD 3-clause)": (
            "Copyright The OpenBLAS Project. Its name and those of its contributors may not be "
            f"used to endorse derived products without permission.\n\n{''.join(bsd[1:])}"
        ),
        **_in_pyodide(site / "python" / "pyodide"),
    }


class Licences(SphinxDirective):
    """A place for the texts, which are known only once Pyodide has been fetched."""

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", "<!--licences-->", format="html")]


def fill(app: Sphinx, page: str, template: str, context: dict[str, str], doctree: object) -> None:
    if "<!--licences-->" in context.get("body", ""):
        folds = "".join(
            f'<details class="licence"><summary>{html.escape(name)}</summary>'
            f'<pre class="screen-only">{html.escape(text)}</pre></details>'
            for name, text in notices(Path(app.outdir)).items()
        )
        context["body"] = context["body"].replace("<!--licences-->", folds)


def setup(app: Sphinx) -> None:
    app.add_directive("licences", Licences)
    app.connect("html-page-context", fill, priority=600)
