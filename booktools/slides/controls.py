"""A live figure's first state on a slide. The figure's own script reads the values."""

import functools
import json

from bs4 import Tag

from booktools.myst.blocks import SourceError
from pgdbook._javascript import Engine
from pgdbook.widgets import _bundle
from pgdbook.widgets._json import for_script

_READ = "(...given) => spec.readValue(...given) ?? null"


def set_controls(figure: Tag, settings: str) -> None:
    """Make a live figure start from settings such as ``step=0.3 start=-1,2``."""
    if not (script := figure.select_one(".pgd-figure > script")):
        raise SourceError("only a live figure has controls to set")
    spec = json.loads(script.string or "")
    controls = {control["name"]: control for control in spec["controls"]}
    stored = {"frames": {"axes": spec.get("frames", {}).get("axes", [])}}
    for setting in settings.split():
        name, _, text = setting.partition("=")
        if name not in controls:
            raise SourceError(f"{spec['name']} has no control {name!r}, only {', '.join(controls)}")
        if (value := _engine().call(_READ, stored, controls[name], text)) is None:
            raise SourceError(f"{spec['name']} cannot take {setting}")
        spec["defaults"][name] = value
    script.string = for_script(spec)


@functools.cache
def _engine() -> Engine:
    return Engine(_bundle.joined(_bundle.ROOT / "js" / "run" / "spec.js", "spec"))
