"""Joins the figures' ES modules into one script, so that nobody needs Node.js.

Neither anywidget's blob URLs nor pages opened from disk can import a neighbouring file. The
sources keep to named, relative imports and exports, which is all that this understands.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
FIGURES = ROOT / "figures"

_COMMENT = re.compile(r"^ *(/\*(?:(?!\*/).)*\*/|//[^\n]*) *\n", re.M | re.S)
_IMPORT = re.compile(r'^(import|export) \{([^}]*)\} from "(\.[^"]+)";\n', re.M)
_EXPORT = re.compile(r"^export ((?:async function|function|const|class) (\w+))", re.M)
_OTHER = re.compile(r"^(import|export)\b.*", re.M)


def modules() -> list[str]:
    """The names of the figures' modules."""
    return sorted(path.parent.name for path in FIGURES.glob("[!_]*/__init__.py"))


def has_twin(module: str) -> bool:
    """Whether the site computes this figure's numbers in JavaScript."""
    return (FIGURES / module / "twin.js").is_file()


class _Script:
    """A script in which each module is a constant that holds its exports."""

    def __init__(self) -> None:
        self._names: dict[Path, str] = {}
        self._parts: list[str] = []

    def load(self, path: Path) -> str:
        """Add a module, after those it imports, and return the name of its constant."""
        path = path.resolve()
        if path in self._names:
            return self._names[path]
        name = self._names[path] = f"$module{len(self._names)}"
        source = _COMMENT.sub("", path.read_text(encoding="utf-8"))
        exports = [exported for _, exported in _EXPORT.findall(source)]

        def bind(match: re.Match[str]) -> str:
            keyword, names, target = match.groups()
            if keyword == "export":
                exports.extend(re.findall(r"(\w+)\s*(?:,|$)", names))
            return f"const {{{names.replace(' as ', ': ')}}} = {self.load(path.parent / target)};\n"

        source = _EXPORT.sub(r"\1", _IMPORT.sub(bind, source))
        if other := _OTHER.search(source):
            raise ValueError(
                f"{path.name} has {other.group()!r}, but only named, relative imports and "
                "`export function`, `export const` and `export class` can be bundled."
            )
        returned = ", ".join(exports)
        self._parts.append(f"const {name} = (() => {{\n{source}return {{{returned}}};\n}})();\n")
        return name

    def figure(self, module: str, *, twin: bool) -> str:
        """Add a figure, and return an expression with its `view` and, if asked, its `compute`."""
        kinds = ["view", "twin"] if twin and has_twin(module) else ["view"]
        parts = (f"...{self.load(FIGURES / module / f'{kind}.js')}" for kind in kinds)
        return f"{{{', '.join(parts)}}}"

    def ending(self, last: str) -> str:
        """The whole script, with ``last`` as its final statement."""
        return "".join([*self._parts, last, "\n"])


def joined(path: Path, name: str = "") -> str:
    """A module and its imports as one classic script, with its exports in the global ``name``."""
    script = _Script()
    body = script.ending(f"return {script.load(path)};")
    return f'{f"var {name} = " if name else ""}(() => {{\n"use strict";\n{body}}})();\n'


def saved_script(module: str) -> str:
    """An expression for a function of an element and a still's JSON, which draws that still."""
    script = _Script()
    saved, figure = script.load(ROOT / "js/run/saved.js"), script.figure(module, twin=False)
    body = script.ending(f"return (root, json) => {saved}.drawSaved(root, ({figure}).view, json);")
    return f"(() => {{\n{body}}})()"


def stylesheet() -> str:
    """The styles of all figures."""
    return (ROOT / "figures.css").read_text(encoding="utf-8")


def widget_module(module: str) -> str:
    """One figure as the ES module that anywidget loads."""
    script = _Script()
    runner, figure = script.load(ROOT / "js/run/figure.js"), script.figure(module, twin=False)
    return script.ending(f"export default {runner}.frontEnd(({figure}).view);")


def headless_script(module: str) -> str:
    """One figure for an engine with no DOM: it defines `figure` and `still(json)`."""
    script = _Script()
    picture, figure = script.load(ROOT / "js/run/picture.js"), script.figure(module, twin=True)
    return script.ending(
        f"var figure = {figure}, still = (json) => {picture}.still(figure.view, json);"
    )


def site_script(chosen: Iterable[str]) -> str:
    """A classic script that mounts the figures of the ``chosen`` modules."""
    script = _Script()
    site = script.load(ROOT / "js/run/site.js")
    figures = ", ".join(
        f"{json.dumps(module.replace('_', '-'))}: {script.figure(module, twin=True)}"
        for module in chosen
    )
    body = script.ending(f"{site}.mountAll({{{figures}}});")
    return f'(() => {{\n"use strict";\n{body}}})();\n'


def site_assets() -> dict[str, str]:
    """The files, by name, that a static page links to bring its figures to life."""
    return {"pgd-figures.js": site_script(modules()), "pgd-figures.css": stylesheet()}
