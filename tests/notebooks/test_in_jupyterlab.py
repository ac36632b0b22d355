"""The committed notebooks, as stock JupyterLab shows them."""

import json
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeoutError
from playwright.sync_api import expect

from benchmarks import lab
from booktools import ROOT

NOTEBOOKS = {path.name: path for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
# Text that is still TeX, Markdown or MyST, and formulas that MathJax refused.
LEFT_OVER = r"""(panel) => {
  const faults = [...panel.querySelectorAll('mjx-merror, mjx-mtext[style*="red"]')];
  for (const cell of panel.querySelectorAll(".jp-RenderedMarkdown")) {
    const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { data, parentElement } = walker.currentNode;
      const isRaw = /\$|\\[a-z]|:::|\*\*|\]\(|\{[a-z:]+\}/.test(data);
      if (isRaw && !parentElement.closest("code, mjx-container")) faults.push(walker.currentNode);
    }
  }
  return faults.map((node) => node.textContent);
}"""


@pytest.fixture(scope="module")
def page(open_page):
    with open_page() as page, lab.notebook(page, ["pass"]):
        page.set_default_timeout(90_000)
        for name, path in NOTEBOOKS.items():
            page.evaluate(
                """([name, text]) => jupyterapp.serviceManager.contents
                    .save(name, {type: "notebook", format: "json", content: JSON.parse(text)})""",
                [name, path.read_text("utf-8")],
            )
        yield page


def current(page, name):
    """Wait until the notebook in front is this one, with a kernel, and return its panel."""
    page.wait_for_function(
        """(name) => {
            const panel = jupyterapp.shell.currentWidget;
            return panel.context.path === name && panel.sessionContext.session?.kernel?.status === "idle";
        }""",  # noqa: E501
        arg=name,
    )
    return page.locator(f'[id="{page.evaluate("jupyterapp.shell.currentWidget.id")}"]')


def show(page, name):
    """Open a notebook, and wait until all its Markdown is rendered."""
    page.evaluate(
        "async path => void await jupyterapp.commands.execute('docmanager:open', {path})", name
    )
    panel = current(page, name)
    cells = json.loads(NOTEBOOKS[name].read_text("utf-8"))["cells"]
    count = sum(cell["cell_type"] == "markdown" for cell in cells)
    expect(panel.locator(".jp-RenderedMarkdown")).to_have_count(count, timeout=60_000)
    return panel


def test_references_lead_to_their_statements(page):
    panel = show(page, "02-projection.ipynb")
    for label, name in [
        ("lem-projection", "02-projection.ipynb"),
        ("lem-optimality", "01-constrained-problems.ipynb"),  # Which is not open yet.
    ]:
        panel.locator(f'a[href$="{label}"]:visible').last.click()
        anchor = current(page, name).locator(f'[id="{label}"], [data-jupyter-id="{label}"]')
        expect(anchor.locator("xpath=ancestor::blockquote")).to_be_in_viewport(timeout=30_000)


@pytest.fixture
def no_layout(page):
    """JupyterLab renders hidden cells too, and is spared laying them out again after each one."""
    style = page.add_style_tag(content=".jp-Cell { display: none !important }")
    yield
    style.evaluate("style => style.remove()")


@pytest.mark.usefixtures("no_layout")
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_nothing_is_left_unrendered(page, name):
    panel = show(page, name)
    with suppress(PlaywrightTimeoutError):  # MathJax works in the background.
        is_done = f"(panel) => !({LEFT_OVER})(panel).length"
        page.wait_for_function(is_done, arg=panel.element_handle(), polling=250, timeout=60_000)
    assert panel.evaluate(LEFT_OVER) == []
    assert panel.locator("mjx-container").count() > 0
    page.evaluate("jupyterapp.shell.currentWidget.dispose()")
