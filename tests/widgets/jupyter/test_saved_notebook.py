"""A figure in a notebook that has no kernel: reopened, or exported."""

import json

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from benchmarks import lab
from tests.browser.figures import LiveFigure

CODE = "from pgdlib import widgets\nwidgets.RunningExample(step=0.37)"
STILL = "[data-saved] .pgd-panel"


def test_a_reopened_notebook_shows_a_picture_and_says_what_to_do(open_page):
    with open_page() as page, lab.notebook(page, [CODE]):
        page.set_default_timeout(60_000)
        LiveFigure(page, "running-example")
        expect(page.locator("[data-saved]")).to_be_hidden()
        page.evaluate("""async () => {
            await jupyterapp.commands.execute("docmanager:save");
            await jupyterapp.serviceManager.sessions.shutdownAll();
        }""")
        page.reload()
        expect(page.locator(STILL).first).to_be_visible(timeout=60_000)
        expect(page.locator("[data-saved]")).to_contain_text("run this cell")
        expect(page.locator("[data-saved]")).to_contain_text("0.37")
        expect(page.locator(".jp-OutputArea-child").first).to_be_hidden()


@pytest.mark.parametrize("with_state", [True, False])
def test_an_export_keeps_the_figure_with_no_network_and_no_v8(browser, tmp_path, with_state):
    blocked = "import sys; sys.modules['py_mini_racer'] = None\n"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(blocked + CODE)])
    NotebookClient(notebook, store_widget_state=with_state, kernel_name="python3").execute()
    assert len(json.dumps(notebook.cells)) < 200_000
    (tmp_path / "export.html").write_text(HTMLExporter().from_notebook_node(notebook)[0], "utf-8")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.route("http*://**", lambda route: route.abort())
        page.goto((tmp_path / "export.html").as_uri())
        expect(page.locator(STILL).first).to_be_visible()
