"""Puts a live figure on a page of its own, works it as a reader would, and reads what it drew."""

import functools
import re
import tempfile
from pathlib import Path

import numpy as np

from pgdbook.widgets import _bundle, _static
from tests.widgets.cases import make

_FOLDER = tempfile.TemporaryDirectory(prefix="pgd-figures-")

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>A figure</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body {{ margin: 12px 16px; }} figure {{ margin: 0 auto 24px; max-width: var(--column, 760px); }}
html[data-theme=dark] {{ background: #14181e; }}
{css}
</style>
<main>{body}</main><script>{script}</script></html>"""

_SETTLE = """root => new Promise((resolve, reject) => {
    const deadline = performance.now() + 20000;
    const look = () => {
        if (root.dataset.status === "ready") return resolve();
        if (performance.now() > deadline) return reject(new Error("The figure never settled."));
        // It is drawn only in view, and its neighbours may push it out as they are drawn.
        const { top, bottom } = root.getBoundingClientRect();
        if (bottom < 150 || top > innerHeight - 50) root.scrollIntoView({ block: "center" });
        requestAnimationFrame(look);
    };
    look();
})"""

PIXELS = """async (node) => {
    const image = new Image();
    image.src = node.getAttribute("href");
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return [...context.getImageData(0, 0, image.width, image.height).data];
}"""

_MARK = r"""(root, id) => {
    const mark = root.querySelector(`[data-mark="${id}"]`);
    if (!mark) throw new Error(`Nothing is drawn with the id "${id}".`);
    const shapes = mark.matches("[transform], [d]") ? [mark] : mark.children;
    const numbers = (s) => (s.getAttribute("transform") ?? s.getAttribute("d")).match(/-?[\d.]+/g);
    return {
        pixels: [...shapes].flatMap((shape) => numbers(shape) ?? []).map(Number),
        scales: JSON.parse(mark.closest("[data-scales]").dataset.scales),
    };
}"""

_ON_SCREEN = """(handle, pixel) => {
    const panel = handle.ownerSVGElement;
    const { left, top, width } = panel.getBoundingClientRect();
    const { e, f } = handle.transform.baseVal.getItem(0).matrix;
    const ratio = width / panel.viewBox.baseVal.width;
    return [[e, f], pixel].map(([x, y]) => [left + x * ratio, top + y * ratio]);
}"""

LAYOUT_FAULTS = """root => {
    const faults = [];
    const outside = (a, b) => a.left < b.left - 1 || a.right > b.right + 1
        || a.top < b.top - 1 || a.bottom > b.bottom + 1;
    for (const panel of root.querySelectorAll(".pgd-panel")) {
        const texts = [...panel.querySelectorAll("text")]
            .map((node) => [node.textContent, node.getBoundingClientRect()]);
        texts.forEach(([text, a], i) => {
            if (outside(a, panel.getBoundingClientRect())) faults.push(`"${text}" is clipped`);
            for (const [other, b] of texts.slice(0, i)) {
                const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
                const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                if (across > 1 && down > 3) faults.push(`"${text}" overlaps "${other}"`);
            }
        });
    }
    for (const node of root.querySelectorAll(".pgd-body :not(svg *)")) {
        const box = node.getBoundingClientRect();
        if (box.width && outside(box, root.getBoundingClientRect())) {
            faults.push(`${node.outerHTML.slice(0, 60)} sticks out`);
        }
    }
    const broken = root.innerHTML.replace(/href="[^"]*"/g, "")
        .match(/(NaN|Infinity|undefined"|\\[object).{0,60}/);
    if (broken) faults.push(`the markup has ${broken[0]}`);
    if (root.textContent.includes("$")) faults.push("a dollar sign is shown");
    return faults;
}"""


def page_for(*figures, before=""):
    """Write a page that holds these widgets, and return its file:// address."""
    body = "".join(
        f'<figure id="fig-{f._name}-{i}">{_static.html(f)}</figure>' for i, f in enumerate(figures)
    )
    return _write(before + body, {figure._module for figure in figures})


def _write(body, modules):
    script = _bundle.site_script(sorted(modules))
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", suffix=".html", dir=_FOLDER.name, delete=False
    ) as file:
        file.write(_PAGE.format(css=_bundle.stylesheet(), body=body, script=script))
    return Path(file.name).as_uri()


@functools.cache
def _html(name):
    return _static.html(make(name))


@functools.cache
def address(name, copies=1, before=""):
    """The address of a page with this figure in its default state."""
    body = f'<figure id="fig-{name}">{_html(name)}</figure>' + f"<figure>{_html(name)}</figure>" * (
        copies - 1
    )
    return _write(before + body, [name.replace("-", "_")])


def query(name, state):
    def text(value):
        if isinstance(value, tuple | list):
            return ",".join(map(text, value))
        return str(value).lower() if isinstance(value, bool) else re.sub(r"\.0$", "", str(value))

    return "?" + "&".join(f"{name}.{key}={text(value)}" for key, value in state.items())


def show(page, name, **state):
    """Open the figure alone, with any `state` given through its link."""
    page.goto(address(name) + query(name, state))
    return LiveFigure(page, name)


def layout_faults(root):
    """Labels that are clipped or overlap, parts that stick out, and broken numbers."""
    return root.evaluate(LAYOUT_FAULTS)


def _to_data(scale, pixels):
    (low, high), (start, end) = scale["domain"], scale["range"]
    share = (pixels - start) / (end - start)
    values = low * (high / low) ** share if scale.get("log") else low + share * (high - low)
    return np.where(np.isclose(pixels, scale.get("floor", np.inf), atol=0.01), 0, values)


def _to_pixel(scale, value):
    warp = np.log if scale.get("log") else float
    (low, high), (start, end) = map(warp, scale["domain"]), scale["range"]
    return start + (warp(value) - low) / (high - low) * (end - start)


class LiveFigure:
    """A figure on its own page, in the book or in JupyterLab. Each action waits for the redraw."""

    def __init__(self, page, name, copy=0):
        self.page, self.name = page, name
        self.root = page.locator(f'.pgd-live[data-figure="{name}"]').nth(copy)
        self.root.evaluate("root => root.scrollIntoView({block: 'center', behavior: 'instant'})")
        self.settle()

    def settle(self):
        self.root.evaluate(_SETTLE)

    def input(self, control):
        return self.root.locator(f'[data-control="{control}"]')

    def handle(self, control, index=None):
        entry = "" if index is None else f'[data-index="{index}"]'
        return self.root.locator(f'[data-handle="{control}"]{entry}').first

    def set(self, **state):
        """Work the native inputs. A slider with uneven stops goes to the given stop."""
        for control, value in state.items():
            inputs = self.input(control)
            if isinstance(value, bool):
                inputs.set_checked(value)
            elif isinstance(value, tuple | list):
                for i, entry in enumerate(value):
                    inputs.nth(i).fill(str(entry))
                    inputs.nth(i).press("Enter")
            elif inputs.first.get_attribute("type") == "radio":
                inputs.and_(self.root.locator(f'[value="{value}"]')).check()
            else:
                stops = _stops(self.name, control)
                inputs.fill(f"{stops.index(value) if stops else value:.12g}")
            self.settle()

    def click(self, action):
        """Press "play", "back", "forward", "reset", "copy" or "full", or a preset by its number."""
        kind = "preset" if isinstance(action, int) else "action"
        self.root.locator(f'[data-{kind}="{action}"]').click()
        if action != "play":
            self.settle()

    def press(self, control, key, index=None):
        """Press a key on the control's handle."""
        self.handle(control, index).press(key)
        self.settle()

    def drag(self, control, to, index=None, touch=False, steps=3):
        """Drag the control's handle to the point `to`, in its panel's units."""
        handle = self.handle(control, index)
        handle.scroll_into_view_if_needed()
        scales = handle.evaluate("node => JSON.parse(node.ownerSVGElement.dataset.scales)")
        pixel = [_to_pixel(scales[axis], value) for axis, value in zip("xy", to, strict=True)]
        self.swipe(*handle.evaluate(_ON_SCREEN, pixel), touch=touch, steps=steps)

    def swipe(self, start, end, touch=False, steps=3):
        """Drag between two positions in the window."""
        if touch:
            session = self.page.context.new_cdp_session(self.page)
            for i, (x, y) in enumerate(np.linspace(start, end, steps + 1).tolist()):
                event = {
                    "type": "touchMove" if i else "touchStart",
                    "touchPoints": [{"x": x, "y": y}],
                }
                session.send("Input.dispatchTouchEvent", event)
            session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            session.detach()
        else:
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*end, steps=steps)
            self.page.mouse.up()
        self.settle()

    def drawn(self, mark):
        """The points of the mark with this id, read from the SVG, in its panel's units.

        They are a line's or a region's vertices, the centres of dots or of a handle, or four
        corners for each bar (so `[1::4, 1]` are the heights). They are good to 0.005 pixels. Dots
        out of view are not drawn, and lines are cut 1000 pixels outside it.
        """
        found = self.root.evaluate(_MARK, mark)
        xs, ys = np.reshape(found["pixels"], (-1, 2)).T
        return np.column_stack(
            [_to_data(found["scales"]["x"], xs), _to_data(found["scales"]["y"], ys)]
        )

    def text(self, readout):
        return self.root.locator(f'[data-readout="{readout}"]').text_content()

    def number(self, readout):
        """A readout as a number, or as an array if it holds several."""
        text = re.sub(
            r"(×?)10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", lambda m: "e" if m[1] else "1e", self.text(readout)
        )
        text = text.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
        values = re.findall(r"-?(?:∞|\d[\d.]*(?:e-?\d+)?)", text)
        values = [float(value.replace("∞", "inf")) for value in values]
        return values[0] if len(values) == 1 else np.array(values)

    def value(self, control):
        """What a slider or a point's fields show."""
        inputs = self.input(control)
        if inputs.first.get_attribute("type") == "number":
            return tuple(float(field.input_value()) for field in inputs.all())
        stops = _stops(self.name, control)
        return stops[int(inputs.input_value())] if stops else float(inputs.input_value())

    def note(self):
        return self.root.locator(".pgd-note").text_content().replace("\u00a0", " ")

    def picture(self):
        """The whole drawing, to tell whether it has changed."""
        return self.root.locator(".pgd-picture").evaluate(
            "root => [...root.querySelectorAll('*')].map((node) => [...node.attributes]"
            ".map((a) => `${a.name}=${a.value}`).sort()).join() + root.textContent"
        )

    def layout_faults(self):
        return layout_faults(self.root)


@functools.cache
def _stops(name, control):
    return getattr(type(make(name)), control).values
