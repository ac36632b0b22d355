"""What the shared parts give to every figure, tried on the running example."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pgdlib as pgd
from pgdbook import widgets
from tests.browser.figures import LiveFigure, address, layout_faults, page_for, show

NAME = "running-example"

# The distinct arrows that are drawn between pressing "step forward" and coming to rest.
WATCH_A_STEP = """async (root) => {
    const seen = { move: new Set(), projection: new Set() };
    root.querySelector("[data-action=forward]").click();
    do {
        await new Promise(requestAnimationFrame);
        for (const id in seen) seen[id].add(root.querySelector(`[data-mark=${id}]`).outerHTML);
    } while (root.dataset.status !== "ready");
    return [seen.move.size, seen.projection.size];
}"""


def test_play_pause_and_step(page):
    page.clock.install()
    figure = show(page, NAME, k=10)
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    play = figure.root.get_by_role("button", name="Play")

    def after(seconds):
        page.clock.fast_forward(int(1000 * seconds))
        page.clock.run_for(40)
        return figure.value("k")

    play.click()  # At the end, it starts again.
    assert [after(0), after(1.2), after(1.2), after(1.2)] == [1, 2, 3, 4]
    lengths = []
    for seconds in (0.2, 0.3, 0.5):
        after(seconds)
        lengths.append([np.ptp(figure.drawn(mark)[:, 0]) for mark in ("move", "projection")])
    (part, none), (whole, still_none), (_, back) = lengths
    assert 0 < part < whole and none == still_none == 0 < back

    figure.root.get_by_role("button", name="Pause").click()
    assert after(5) == 4
    figure.root.get_by_role("button", name="Step back").click()
    assert after(0) == 3
    play.click()
    assert [after(1.2) for _ in range(8)][-2:] == [10, 10]
    assert play.is_visible()


def test_reduced_motion_jumps_from_step_to_step(page):
    page.emulate_media(reduced_motion="reduce")
    figure = show(page, NAME)
    assert figure.root.evaluate(WATCH_A_STEP) == [1, 1]
    assert figure.value("k") == 6


def test_a_figure_off_screen_does_no_work(page):
    page.clock.install()
    page.goto(address(NAME, before='<div style="height: 3000px"></div>'))
    # Observers are told in the order of their making, so the figure's has been by then.
    page.evaluate("new Promise((done) => new IntersectionObserver(done).observe(document.body))")
    page.clock.run_for(1000)
    assert page.locator("[data-handle]").count() == 0  # It is still the still.
    figure = LiveFigure(page, NAME)
    figure.set(iterations=60)
    figure.click("play")
    page.evaluate("scrollTo(0, 0)")
    page.get_by_role("button", name="Play").wait_for()
    before = figure.picture()
    page.clock.run_for(3000)
    assert figure.picture() == before


def test_dragging_on_a_scaled_slide_that_was_hidden(page):
    slide = "<style>figure { display: none; transform: scale(0.6); }</style>"
    page.goto(address(NAME, before=slide))
    page.evaluate("addEventListener('keydown', () => { window.turned = true; })")
    page.evaluate("document.querySelector('figure').style.display = 'block'")
    figure = LiveFigure(page, NAME)
    figure.drag("start", (1.5, 3))
    figure.press("start", "ArrowRight")
    assert_allclose(figure.value("start"), (1.6, 3), atol=0.03)
    assert page.evaluate("window.turned") is None


def test_full_screen_fills_the_screen(page):
    figure = show(page, NAME)
    body = figure.root.locator(".pgd-body")
    before = body.bounding_box()
    figure.click("full")
    page.wait_for_function("document.fullscreenElement?.querySelector('.pgd-body').style.scale")
    figure.drag("start", (1, 3))
    assert_allclose(figure.value("start"), (1, 3), atol=0.02)
    box, (width, height) = body.bounding_box(), page.evaluate("[innerWidth, innerHeight]")
    assert box["x"] >= 0 and box["y"] >= 0
    assert 0.9 < max(box["width"] / width, box["height"] / height) <= 1
    figure.click("full")
    page.wait_for_function("!document.fullscreenElement")
    assert body.bounding_box()["width"] == before["width"]


def test_print_shows_the_settings_in_place_of_the_controls(page):
    figure = show(page, NAME, step=0.3)
    page.emulate_media(media="print")
    assert figure.input("step").is_hidden()
    settings = figure.root.locator(".pgd-settings")
    assert settings.is_visible() and "η = 0.3" in settings.inner_text()


def test_a_link_is_readable_and_can_be_copied_with_no_clipboard(page):
    figure = show(page, NAME)
    figure.set(step=0.3, start=(-1, 2))
    page.evaluate("navigator.clipboard.writeText = () => Promise.reject(new Error()); 0")
    figure.click("copy")
    link = figure.root.get_by_label("link").input_value()
    assert link.endswith(f"?{NAME}.step=0.3&{NAME}.start=-1,2#fig-{NAME}")


@pytest.mark.parametrize("curvature", [1e3, 1e30])
def test_a_diverging_run_is_drawn(page, curvature):
    f = pgd.Objective(lambda x: curvature * x @ x / 2, lambda x: curvature * x)
    runs = [
        widgets.RunningExample(f, pgd.Box(-np.inf, np.inf), step=1, iterations=60, k=k)
        for k in (1, 60)
    ]
    page.goto(page_for(*runs))
    # The twin cannot run a reader's own objective, so the page keeps the still.
    assert page.locator(".pgd-live").count() == 0
    for root in page.locator(".pgd-figure").all():
        assert not layout_faults(root)
    assert "not finite" in page.locator(".pgd-note").last.inner_text()
