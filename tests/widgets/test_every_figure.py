"""What every live figure must do. `-k NAME` checks one."""

import numpy as np
import pytest

from tests.browser.accessibility import serious_violations
from tests.browser.figures import LAYOUT_FAULTS, LiveFigure, address, query, show
from tests.widgets.cases import NAMES, controls, each_figure, end_states, random_states

WIDE, SLIDE, PHONE = ({"width": width, "height": 1400} for width in (720, 1182, 360))

# Sets the inputs from inside the page, which is many times cheaper than a round trip for each.
SET = """(root, [state, stops]) => {
    root.querySelector("[data-action=reset]").click();
    for (const [name, value] of Object.entries(state)) {
        root.querySelectorAll(`[data-control="${name}"]`).forEach((input, i) => {
            if (input.type === "radio") input.checked = input.value === String(value);
            else if (input.type === "checkbox") input.checked = value;
            else if (input.type === "number") input.value = value[i];
            else input.value = stops[name]?.indexOf(value) ?? value;
            if (input.type === "radio" && !input.checked) return;
            for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
        });
    }
}"""

# A figure redraws at once when it is about to be printed, which saves waiting for a frame.
SURVEY = f"""async (root, [states, stops]) => {{
    for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
    return states.map((state) => {{
        ({SET})(root, [state, stops]);
        dispatchEvent(new Event("beforeprint"));
        return root.dataset.status === "ready" ? ({LAYOUT_FAULTS})(root) : ["it was not redrawn"];
    }});
}}"""

# Painting is most of the cost of these tests, and none but axe's looks at colours.
UNPAINTED = """const sheet = new CSSStyleSheet();
sheet.replaceSync("main { opacity: 0; }");
document.adoptedStyleSheets = [sheet];"""


@pytest.fixture(scope="module")
def shared(open_page):
    with open_page(has_touch=True, reduced_motion="reduce") as page:
        page.add_init_script(UNPAINTED)
        yield page


@pytest.fixture
def page(shared):
    """One page serves all of these tests, so each is checked for script errors here."""
    errors = []
    record = lambda error: errors.append(error.stack)  # noqa: E731
    shared.on("pageerror", record)
    shared.set_viewport_size(WIDE)
    yield shared
    shared.remove_listener("pageerror", record)
    assert not errors


def uneven_stops(name):
    return {key: c.values for key, c in controls(name).items() if hasattr(c, "values")}


def jump(figure, state):
    figure.root.evaluate(SET, [state, uneven_stops(figure.name)])
    figure.settle()


def another_state(figure):
    """Move to a state with another picture, and return it."""
    before = figure.picture()
    for state in random_states(figure.name, 5):
        jump(figure, state)
        if figure.picture() != before:
            return state
    raise AssertionError("No control changes the picture.")


@each_figure
def test_labels_are_whole_and_apart_at_the_ends_of_every_control(page, name):
    figure = show(page, name)
    states = [{}, *end_states(name), *random_states(name, 2)]
    for size in [WIDE, PHONE]:
        page.set_viewport_size(size)
        faults = figure.root.evaluate(SURVEY, [states, uneven_stops(name)])
        assert not [(size["width"], *pair) for pair in zip(states, faults, strict=True) if pair[1]]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@each_figure
def test_fits_a_slide(page, name):
    page.set_viewport_size(SLIDE)
    figure = show(page, name)
    page.evaluate("document.body.style.setProperty('--column', '1150px')")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    figure.settle()
    assert not figure.layout_faults()
    assert figure.root.bounding_box()["height"] <= 560


@each_figure
def test_keyboard_and_touch(page, name):
    page.set_viewport_size(PHONE)
    figure = show(page, name)
    initial = figure.picture()

    def moves(actions):
        """Whether one of the actions changes the picture. A control may be against a limit."""
        for action in actions:
            action()
            figure.settle()
            if figure.picture() != initial:
                jump(figure, {})
                return True
        return False

    def keys(target):
        names = ["ArrowRight", "ArrowLeft", "ArrowLeft", "ArrowUp", "Home", "End"]
        return [lambda key=key: target.press(key) for key in names]

    for key, control in controls(name).items():
        first = figure.input(key).first
        actions = (
            [lambda first=first: first.press("Space")] if control.kind == "toggle" else keys(first)
        )
        before = first.evaluate("input => [input.value, input.checked]")
        changed = (
            moves(actions) or first.evaluate("input => [input.value, input.checked]") != before
        )
        assert changed, f"the keyboard does not work {key}"
        jump(figure, {})

    handles = figure.root.locator("[data-handle]")
    for handle in handles.all()[:3]:
        assert moves(keys(handle)), f"the keyboard does not move {handle}"
        handle.scroll_into_view_if_needed()
        box = handle.bounding_box()
        centre = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
        swipes = [
            lambda shift=shift, centre=centre: figure.swipe(
                centre, centre + shift, touch=True, steps=1
            )
            for shift in ([30, -30], [-30, 30])
        ]
        assert moves(swipes), f"a finger does not move {handle}"


@each_figure
def test_links_reset_and_a_second_copy(page, name):
    page.goto(address(name, copies=2))
    page.set_viewport_size(WIDE | {"height": 2400})
    first, second = LiveFigure(page, name), LiveFigure(page, name, copy=1)
    initial = first.picture()
    another_state(second)
    moved = second.picture()
    assert first.picture() == initial

    page.evaluate("navigator.clipboard.writeText = async (text) => { window.copied = text; }; 0")
    second.click("copy")
    link = page.evaluate("copied")
    assert f"{name}-2." in link
    page.goto(link)
    first, second = LiveFigure(page, name), LiveFigure(page, name, copy=1)
    assert (first.picture(), second.picture()) == (initial, moved)
    second.click("reset")
    assert second.picture() == initial

    damage = ["<img src=x onerror=alert(1)>", "1e999", "NaN,NaN", "%E0%A4%A", "__proto__", "1,"]
    shift = NAMES.index(name)  # Each figure gets a different mix.
    state = {key: damage[(i + shift) % 6] for i, key in enumerate(controls(name))}
    page.goto(address(name) + query(name, state))
    assert LiveFigure(page, name).picture() == initial


@pytest.fixture(scope="module")
def scriptless(open_page):
    with open_page(java_script_enabled=False) as page:
        yield page


@each_figure
def test_still_shows_with_no_script(scriptless, name):
    scriptless.goto(address(name))
    assert scriptless.locator(".pgd-panel").first.bounding_box()["height"] > 60
    assert scriptless.locator(".pgd-settings").inner_text().startswith("Shown with")
    assert scriptless.locator("input, button, [tabindex]").count() == 0


@each_figure
def test_axe_finds_nothing_serious_in_either_theme(page, name):
    show(page, name)
    page.evaluate("document.adoptedStyleSheets = []")
    for theme, options in [("light", {}), ("dark", {"runOnly": ["color-contrast"]})]:
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert serious_violations(page, ".pgd-figure", **options) == [], theme
