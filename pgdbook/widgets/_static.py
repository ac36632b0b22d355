"""A figure as HTML for a page with no kernel: its still picture, and the JSON that wakes it."""

import itertools
from contextlib import closing
from typing import Any

import numpy as np

from pgdbook._javascript import Engine
from pgdbook.widgets import _bundle
from pgdbook.widgets._json import for_script, plain

# A `_figure.Figure`. That module uses this one, which therefore does not import it.
Figure = Any

_MOST_FRAMES = 2000
_FRAME_DIGITS = 6


def html(figure: Figure) -> str:
    """The figure's root element, in its present state."""
    data = figure.data  # A failure stops the build here.
    description = spec(figure)
    still = run(figure, "still", {"spec": description, "state": figure.state, "data": data})
    script = ""
    if not figure._needs_kernel:
        if not _bundle.has_twin(figure._module):
            description["frames"] = frames(figure)
        text = for_script(description)
        script = f'<script type="application/json">{text}</script>'
    return (
        f'<div class="pgd-figure" data-figure="{figure._name}">'
        f'{script}<div class="pgd-body"><div class="pgd-stage">{still}</div></div></div>'
    )


def saved(figure: Figure, key: str) -> str:
    """What a notebook keeps beside the widget, for a reader with no kernel and for an export.

    The live figure hides it. Its script draws the still; where scripts are off, the words remain.
    """
    still = {"spec": figure._spec, "state": figure.state, "data": figure._frame["data"]}
    text = for_script(plain(still))
    roots = f"""document.querySelectorAll('[data-saved="{key}"]')"""
    script = f"for (const root of {roots}) {_bundle.saved_script(figure._module)}(root, {text});"
    return (
        f'<div data-saved="{key}"><style>{_bundle.stylesheet()}</style>'
        f"<p>{figure._title}: run this cell to see the live figure and move it.</p></div>"
        + ("" if figure._frame["error"] else f"<script>{script}</script>")
    )


def spec(figure: Figure) -> dict[str, Any]:
    """The figure's description, without the controls that need a kernel."""
    controls = {
        name: control
        for name, control in figure._controls().items()
        if name not in figure._hidden and not control.metadata.get("kernel_only")
    }
    description = figure._describe(controls)
    description["defaults"] = {name: getattr(figure, name) for name in controls}
    if not figure._needs_kernel:
        description["scene"] = description["scene"] | figure._twin_scene()
    return plain(description)


def frames(figure: Figure) -> dict[str, Any]:
    """The figure's numbers for every setting of its controls, the last control varying fastest."""
    axes = {}
    for name, control in figure._controls().items():
        if not control.computed or name in figure._hidden or control.metadata.get("kernel_only"):
            continue
        if (stops := control.stops()) is None:
            raise ValueError(f"{figure._name} needs a twin, since {name} can be dragged freely.")
        starts = [getattr(figure, name), *(p[name] for p in figure._presets.values() if name in p)]
        axes[name] = list(dict.fromkeys([*stops, *starts]))
    if (count := np.prod([len(stops) for stops in axes.values()])) > _MOST_FRAMES:
        raise ValueError(f"{figure._name} would store {count} frames: use fewer stops, or a twin.")

    data, before = [], figure.state
    names = list(axes)
    figure.unobserve(figure._refresh, names)
    try:
        for values in itertools.product(*axes.values()):
            for name, value in zip(names, values, strict=True):
                setattr(figure, name, value)
            with np.errstate(all="ignore"):
                data.append(plain(figure._compute(), _FRAME_DIGITS))
    finally:
        for name in names:
            setattr(figure, name, before[name])
        figure.observe(figure._refresh, names)
    return {"axes": list(axes.items()), "data": data}


def run(figure: Figure, function: str, argument: Any) -> Any:
    """Call a JavaScript ``function``, written in terms of the figure's headless script."""
    with closing(Engine(_bundle.headless_script(figure._module))) as engine:
        return engine.call(function, plain(argument))
