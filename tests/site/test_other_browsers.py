"""Drag a figure, open folds, run a cell and turn slides in real Firefox and WebKit.

This needs Debian's firefox-esr, webkit2gtk-driver and xvfb. Neither browser can reach anything but
the site: all else goes to a closed port.
"""

import itertools
import json
import os
import socket
import subprocess
import time
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from benchmarks.lab import free_port
from tests.browser.waiting import AT_REST

pytestmark = pytest.mark.slow

NOWHERE = "http://127.0.0.1:9"
QUIET_FIREFOX = {
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": 9,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": 9,
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.region.update.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}


def eventually(attempt, seconds=120):
    deadline = time.monotonic() + seconds
    while True:
        try:
            if result := attempt():
                return result
        except OSError:
            result = "no connection"
        assert time.monotonic() < deadline, f"It never came true: {result!r}"
        time.sleep(0.2)


@contextmanager
def running(command, home, **variables):
    environment = os.environ | {"HOME": str(home), "XDG_RUNTIME_DIR": str(home)} | variables
    with (home / "log").open("wb") as log:
        process = subprocess.Popen(
            command, env=environment, stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield
    finally:
        os.killpg(process.pid, 15)
        process.wait()


@contextmanager
def firefox(home):
    """Yield a function that sends a WebDriver command, over Firefox's own Marionette protocol."""
    port = free_port()
    preferences = QUIET_FIREFOX | {"marionette.port": port}
    lines = [f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in preferences.items()]
    (home / "user.js").write_text("\n".join(lines))
    names = {"url": "Navigate", "execute/sync": "ExecuteScript", "actions": "PerformActions"}
    names |= {"session": "NewSession", "window/rect": "SetWindowRect"}
    with running(["firefox-esr", "--headless", "--marionette", "--profile", home], home):
        connection = eventually(lambda: socket.create_connection(("127.0.0.1", port), 120))
        stream, numbers = connection.makefile("rb"), itertools.count(1)

        def read():
            return json.loads(stream.read(int(b"".join(iter(lambda: stream.read(1), b":")))))

        def send(command, **parameters):
            text = json.dumps([0, next(numbers), f"WebDriver:{names[command]}", parameters])
            connection.sendall(f"{len(text)}:{text}".encode())
            _, _, error, result = read()
            assert not error, error
            return result.get("value")

        with connection, stream:
            read()
            send("session")
            yield send


@contextmanager
def webkit(home):
    port = free_port()
    proxies = {"http_proxy": NOWHERE, "https_proxy": NOWHERE, "no_proxy": "127.0.0.1"}
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1400x1000x24",
        "WebKitWebDriver",
        f"--port={port}",
    ]

    def post(path, body):
        request = Request(f"http://127.0.0.1:{port}/{path}", json.dumps(body).encode())
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=120) as reply:
                return json.load(reply)["value"]
        except HTTPError as error:
            raise AssertionError(error.read().decode()) from None

    with running(command, home, WEBKIT_DISABLE_COMPOSITING_MODE="1", **proxies):
        session = eventually(lambda: post("session", {"capabilities": {}}))["sessionId"]
        yield lambda command, **parameters: post(f"session/{session}/{command}", parameters)


class Driver:
    def __init__(self, send):
        self.send = send
        send("window/rect", width=1280, height=900)

    def value(self, expression):
        script = f"const $ = (s) => document.querySelector(s); return {expression};"
        return self.send("execute/sync", script=script, args=[])

    def until(self, expression):
        return eventually(lambda: self.value(expression))

    def press(self, selector, across=0):
        """Click on an element with the real pointer, or drag it."""

        def settled():  # The page moves while the sections round the element are laid out.
            rectangle = f"$({selector!r}).getBoundingClientRect().toJSON()"
            box = self.value(f"$({selector!r}).scrollIntoView({{block: 'center'}}) ?? {rectangle}")
            # Firefox gives each script its own globals, so the page's root holds the flag.
            flag = "$('html').dataset.atRest"
            self.value(f"void ({flag} = '', ({AT_REST})().then(() => {flag} = 'yes'))")
            self.until(flag)
            return box["y"] > 0 and abs(self.value(rectangle)["y"] - box["y"]) < 2 and box

        box = eventually(settled)
        x, y = (
            round(box[start] + box[size] / 2) for start, size in (("x", "width"), ("y", "height"))
        )
        moves = [
            {"type": "pointerMove", "x": x + across * i // 2, "y": y, "duration": 50}
            for i in range(3)
        ]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        pointer = {"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}}
        self.send("actions", actions=[pointer | {"actions": [moves[0], down, *moves[1:], up]}])

    def key(self, value):
        strokes = [{"type": kind, "value": value} for kind in ("keyDown", "keyUp")]
        self.send("actions", actions=[{"type": "key", "id": "keys", "actions": strokes}])


@pytest.fixture(scope="module", params=[firefox, webkit])
def driver(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as send:
        yield Driver(send)


def test_a_figure_is_dragged(driver, site):
    driver.send("url", url=f"{site}chapters/index.html")
    driver.until("$('.pgd-figure').scrollIntoView() ?? $('.pgd-figure').dataset.status === 'ready'")
    before = driver.value("$('.pgd-readouts').textContent")
    driver.press('[data-handle="start"] .pgd-knob', across=60)
    driver.until(f"$('.pgd-readouts').textContent !== {json.dumps(before)}")
    assert -1.1 < float(driver.value("$('[data-control=\"start\"]').value")) < -0.2


def test_a_link_lands_and_folds_open(driver, site):
    driver.send("url", url=f"{site}chapters/02-projection.html#prop-resolvent")
    driver.until("Math.abs($('#prop-resolvent').getBoundingClientRect().top - 100) < 100")
    assert driver.value("$('#prop-resolvent mjx-math').getBoundingClientRect().width") > 5
    driver.press('.bd-toc a[href="#the-projection-lemma"]')
    driver.until("Math.abs($('#the-projection-lemma').getBoundingClientRect().top - 100) < 100")
    driver.press(".quiz details summary")
    driver.until("$('.quiz details').open")
    driver.press(".solution > .admonition-title")
    driver.until("$('.solution > .statement-body').offsetHeight > 20")


@pytest.mark.usefixtures("python_in_page")
def test_a_cell_runs(driver, site):
    driver.send("url", url=f"{site}chapters/02-projection.html")
    driver.press(".pgd-cell-1 .book-bar button")
    assert "0.6" in driver.until("$('.pgd-cell-1 .pgd-output[aria-busy=false]')?.textContent")


def test_slides_turn(driver, site):
    driver.send("url", url=f"{site}slides/lecture1.html")
    driver.until("!$('.loading')")
    driver.press(".present h2")
    for _ in range(2):
        driver.key("\ue014")
    driver.until("Reveal.getIndices().h > 0")
