"""How fast the live figures redraw, on the site and in JupyterLab, and what they weigh.

Build the site, then run ``python -m benchmarks.figures`` on a quiet machine. It prints Markdown.

Each figure's sliders and first handle are swept in turn, one change to a frame. A redraw is the
time for the event, the numbers, the drawing and the layout. In JupyterLab, a drag is 15 such
changes, and it has settled when the picture of the last one is drawn and laid out.
"""

import argparse
import gzip
import re
from pathlib import Path

import numpy as np
from bs4 import BeautifulSoup
from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks import lab
from benchmarks.timing import table
from booktools.browser import launch
from booktools.tasks import PROMPT_REPLIES

_TOOLS = """
    const frame = () => new Promise(requestAnimationFrame);
    // Watched and not polled: a poll runs ahead of the figure's own callback, and so a frame late.
    const ready = () => new Promise((done, fail) => {
        const timer = setTimeout(() => fail(new Error(`${root.dataset.figure} is stuck.`)), 20000);
        const check = () => {
            if (root.dataset.status !== "ready") return;
            watcher.disconnect();
            clearTimeout(timer);
            done();
        };
        const watcher = new MutationObserver(check);
        watcher.observe(root, { attributeFilter: ["data-status"] });
        check();
    });
    const slide = (input) => (i) => {
        const [min, max, step] = [+input.min, +input.max, +input.step];
        input.value = min + step * Math.round((((i * 7) % 30) / 29) * (max - min) / step);
        input.dispatchEvent(new Event("input"));
    };
    const handle = () => root.querySelector("[data-handle]");
    const push = (i) => handle().dispatchEvent(new KeyboardEvent("keydown",
        { key: "Arrow" + ["Right", "Down", "Left", "Up"][(i >> 2) % 4], bubbles: true }));
    const moves = [...root.querySelectorAll("input[type=range]")].map(slide);
    // Its neighbours are drawn as they come into view, and may push it out again.
    for (let i = 0; i < 10; i++) {
        root.scrollIntoView({ block: "center", behavior: "instant" });
        await frame();
    }
    await ready();
    if (handle()) moves.push(push);
    const times = [];
"""
# Callbacks run in the order of their requests, so these two enclose the figure's own.
_REDRAWS = f"""async (root) => {{ {_TOOLS}
    for (const move of moves) for (let i = 0; i < 60; i++) {{
        await new Promise((done) => setTimeout(done));
        let began;
        requestAnimationFrame(() => (began = performance.now()));
        const before = performance.now();
        move(i);
        const handled = performance.now() - before;
        await frame();
        root.getBoundingClientRect();
        times.push(handled + performance.now() - began);
    }}
    return times;
}}"""
_SETTLES = f"""async (root) => {{ {_TOOLS}
    for (const move of moves) for (let drag = 0; drag < 4; drag++) {{
        for (let i = 0; i < 15; i++) {{ await frame(); move(15 * drag + i); }}
        const released = performance.now();
        await ready();
        root.getBoundingClientRect();
        times.push(performance.now() - released);
    }}
    return times;
}}"""


def _figure(page: Page, name: str) -> Locator:
    return page.locator(f'.pgd-live[data-figure="{name}"]').first


def _weight(site: Path, html: str) -> float:
    """Kilobytes, under gzip, of a page's figures with their script and stylesheet."""
    roots = "".join(map(str, BeautifulSoup(html, "html.parser").select(".pgd-figure")))
    assets = [(site / "_static" / f"pgd-figures.{kind}").read_bytes() for kind in ("js", "css")]
    return sum(len(gzip.compress(part, 6)) for part in [roots.encode(), *assets]) / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--site", type=Path, default=Path("_build/html"), help="the built site")
    parser.add_argument("--no-extension", action="store_true", help="omit pgdbook.jupyter_server")
    arguments = parser.parse_args()
    site = arguments.site.resolve()
    pages: dict[str, Path] = {}
    weights = {}
    for path in sorted([*site.glob("chapters/*.html"), *site.glob("slides/*.html")]):
        html = path.read_text(encoding="utf-8")
        if names := re.findall(r'data-figure="([\w-]+)"', html):
            weights[path.relative_to(site).as_posix()] = _weight(site, html)
            pages |= {name: path for name in names if name not in pages}
    if not pages:
        parser.error(f"{site} has no pages with figures. Run `python run.py build` first.")

    redraws, settles = {}, {}
    with sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        for name, path in pages.items():
            page.goto(path.as_uri())
            redraws[name] = _figure(page, name).evaluate(_REDRAWS)
        calls = [f"widgets.{name.title().replace('-', '')}()" for name in pages]
        options = [] if arguments.no_extension else [PROMPT_REPLIES]
        with lab.notebook(page, ["from pgdlib import widgets", *calls], *options):
            for name in pages:
                settles[name] = _figure(page, name).evaluate(_SETTLES)

    timings = {
        "a redraw, 95th percentile (ms)": {n: np.percentile(redraws[n], 95) for n in pages},
        "a drag settles in JupyterLab, median (ms)": {n: np.median(settles[n]) for n in pages},
        "the same, slowest (ms)": {n: max(settles[n]) for n in pages},
        "added to a page, under gzip (KB)": weights,
    }
    rows = []
    for title, values in timings.items():
        least, *_, most = sorted(values, key=values.__getitem__)
        middle = f"{np.median(list(values.values())):.0f}"
        rows.append([title, f"{values[least]:.0f}", middle, f"{values[most]:.0f} ({most})"])
    print(table([f"over {len(pages)} figures", "least", "median", "most"], rows))


if __name__ == "__main__":
    main()
