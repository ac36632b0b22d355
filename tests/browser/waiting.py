"""Wait for what a page does, and never for a time that should be long enough."""

#: Resolves once nothing has scrolled, grown or been animated for more frames than theme.js takes
#: to land on a target. A slow machine has slow frames, so it waits longer.
AT_REST = """async () => {
    await document.fonts.ready;
    const state = () => `${scrollY} ${document.documentElement.scrollHeight}`;
    const isMoving = (a) => a.playState === "running" && a instanceof CSSTransition;
    for (let still = 0, before = state(); still < 25; before = state()) {
        await new Promise(requestAnimationFrame);
        still = before === state() && !document.getAnimations().some(isMoving) ? still + 1 : 0;
    }
}"""


def at_rest(page):
    page.evaluate(AT_REST)
