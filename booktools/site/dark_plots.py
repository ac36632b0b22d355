"""Give each still plot a twin for the dark theme, by swapping the palette's colours in its SVG."""

import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from pgdbook import plots

DARK = {
    plots.BLUE: "#56b4e9",
    plots.ORANGE: "#f5a04a",
    plots.GREEN: "#3ecfa0",
    plots.PURPLE: "#e39ad4",
    plots.RED: "#ff7b84",
    plots.GREY: "#9ca3af",
    plots.INK: "#e5e7eb",
    plots.SET_FILL: "#1b3345",
    plots.PAPER: "#14181e",
}


def add_twins(app: Sphinx, doctree: nodes.document) -> None:
    for image in list(doctree.findall(nodes.image)):
        if "jupyter_execute" not in image["uri"] or not image["uri"].endswith(".svg"):
            continue
        light = Path(app.env.relfn2path(image["uri"])[1])
        dark = light.with_stem(light.stem + "-dark")
        svg = light.read_text("utf-8")
        dark.write_text(re.sub(r"#[0-9a-f]{6}\b", lambda m: DARK.get(m[0], m[0]), svg), "utf-8")
        twin = image.deepcopy()
        twin["uri"] = image["uri"].removesuffix(light.name) + dark.name
        image["classes"] += ["still-plot", "for-light"]
        twin["classes"] += ["still-plot", "for-dark"]
        image.parent.insert(image.parent.index(image) + 1, twin)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", add_twins, priority=100)  # Before Sphinx collects the images.
