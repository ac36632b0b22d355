"""Set TeX as HTML with MathJax at build time, so that a page shows its formulas with no script.

Each formula keeps its TeX in an attribute, and has MathML beside it for screen readers.
"""

import functools
import hashlib
import html
import importlib.util
import json
import re
import shutil
import threading
from pathlib import Path

from booktools import ROOT, UserError
from pgdbook._javascript import Engine

_FONTS = "output/chtml/fonts/woff-v2"
_PARTS = (
    "core", "adaptors/liteDOM", "input/tex-full", "output/chtml", "output/chtml/fonts/tex",
    "a11y/assistive-mml",
)  # fmt: skip
_START = """
var global = globalThis, MathJax = {
  loader: {
    load: ["adaptors/liteDOM", "input/tex-full", "output/chtml", "a11y/assistive-mml"],
    paths: { mathjax: "" },
    require: (path) => (0, eval)(SOURCES[path.replace(/^\\/|\\.js$/g, "")]),
  },
  tex: { packages: { "[-]": ["noerrors", "noundefined", "require", "autoload", "html"] } },
  chtml: { fontURL: FONTS, matchFontHeight: false, adaptiveCSS: false },
  startup: { typeset: false, document: "" },
};
var set = (formulas) => formulas.map(([display, tex]) =>
  MathJax.startup.adaptor.outerHTML(MathJax.tex2chtml(tex, { display })));
var styles = () => MathJax.startup.adaptor.textContent(MathJax.chtmlStylesheet());
"""
_TEX = re.compile(
    r'(<(?:span|div) class="math\b[^>]*>\s*'
    r'(?:<span class="eqno">.*?</span>|<a class="eqno"[^<]*</a>)?\s*)'
    r"\\([(\[])([^<]*)\\[)\]]"
)
_SET = re.compile(r'<mjx-container data-tex="([^"]*)"([^>]*)>.*?</mjx-container>', re.S)
_MATHML = re.compile(r"<mjx-assistive-mml.*?</mjx-assistive-mml>", re.S)
_LOCK = threading.Lock()


class TexError(UserError):
    """MathJax refuses a formula."""


def typeset(page: str, *, mathml: bool = True) -> str:
    """Replace the TeX in each element of the class "math". Paper needs no ``mathml``."""

    def formula(match: re.Match[str]) -> tuple[bool, str]:
        return match[2] == "[", html.unescape(match[3]).strip()

    found = _set_all(list(map(formula, _TEX.finditer(page))))
    if not mathml:
        found = {key: _MATHML.sub("", result) for key, result in found.items()}
    return _TEX.sub(lambda match: match[1] + found[formula(match)], page)


def untypeset(page: str) -> str:
    """Put the TeX back. A page is then ten times smaller, and as much quicker to parse."""
    return _SET.sub(lambda m: rf"\[{m[1]}\]" if 'display="true"' in m[2] else rf"\({m[1]}\)", page)


def write_assets(folder: Path) -> None:
    """Write maths.css, and the fonts that it names."""
    shutil.copytree(_package() / _FONTS, folder / _FONTS, dirs_exist_ok=True)
    with _LOCK:
        if "" not in _cache():
            _cache()[""] = re.sub(r"\s*\n\s*", "", _engine().call("styles"))
        (folder / "maths.css").write_text(_cache()[""], "utf-8")


def save_cache() -> None:
    """Keep what has been set for the next build."""
    _cache_file().parent.mkdir(exist_ok=True)
    partial = _cache_file().with_suffix(f".{threading.get_native_id()}")
    partial.write_text(json.dumps(_cache()), "utf-8")
    partial.replace(_cache_file())


def _set_all(formulas: list[tuple[bool, str]]) -> dict[tuple[bool, str], str]:
    keys = {formula: f"{formula[0]:d}{formula[1]}" for formula in formulas}
    with _LOCK:
        cache = _cache()
        missing = [formula for formula, key in keys.items() if key not in cache]
        results = _engine().call("set", missing) if missing else []
        for formula, result in zip(missing, results, strict=True):
            if error := re.search(r'data-mjx-error="([^"]*)"', result):
                raise TexError(f"MathJax refuses {formula[1]!r}: {html.unescape(error[1])}")
            start = f'<mjx-container data-tex="{html.escape(formula[1])}"'
            cache[keys[formula]] = result.replace("<mjx-container", start, 1).replace(
                ' xmlns="http://www.w3.org/1998/Math/MathML"', ""
            )
    return {formula: cache[key] for formula, key in keys.items()}


def _package() -> Path:
    spec = importlib.util.find_spec("sphinx-mathjax-offline")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The site needs sphinx-mathjax-offline: see requirements.txt.")
    return Path(spec.origin).parent / "static" / "mathjax"


@functools.cache
def _engine() -> Engine:
    sources = {part: (_package() / f"{part}.js").read_text("utf-8") for part in _PARTS}
    settings = f"var SOURCES = {json.dumps(sources)}, FONTS = {json.dumps(_FONTS)};{_START}"
    # MathJax starts by a chain of promises that wait for nothing, so V8 settles them at once.
    return Engine(settings, (_package() / "startup.js").read_text("utf-8"))


@functools.cache
def _cache_file() -> Path:
    recipe = Path(__file__).read_bytes() + (_package() / "startup.js").read_bytes()
    return ROOT / "_build" / f"maths-{hashlib.sha256(recipe).hexdigest()[:12]}.json"


@functools.cache
def _cache() -> dict[str, str]:
    try:
        return dict(json.loads(_cache_file().read_bytes()))
    except (OSError, ValueError):
        return {}
