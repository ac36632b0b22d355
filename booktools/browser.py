"""Find and start a Chromium, for printing and for the browser tests."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeVar

from booktools import UserError

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

HOW_TO_GET_ONE = (
    "No Chrome or Chromium was found. Install one, or name yours in PGD_BROWSER, "
    "or run `python run.py browser` to download Playwright's."
)
# The headless shell is Chromium without its windows and menus, and needs less of the processor.
_NAMES = (
    "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome",
    "google-chrome-stable", "chrome",
)  # fmt: skip
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_Result = TypeVar("_Result")


class NoBrowserError(UserError):
    """The machine has no Chromium."""


class BrokenBrowserError(NoBrowserError):
    """It has one that does not start."""


def launch(playwright: Playwright, *flags: str) -> Browser:
    """Start the browser that PGD_BROWSER names, else one on the machine, else Playwright's own."""
    from playwright.sync_api import Error

    chosen = os.environ.get("PGD_BROWSER")
    paths = map(shutil.which, [chosen] if chosen else _NAMES)
    attempts: list[dict[str, Any]] = [{"executable_path": path} for path in paths if path]
    if not chosen:
        # The channels find Chrome and Edge where macOS and Windows keep them, off the PATH.
        attempts += [{"channel": "chrome"}, {"channel": "msedge"}, {}]
    failures = []
    for attempt in attempts:
        try:
            return playwright.chromium.launch(args=[*_QUIET, *flags], **attempt)
        except Error as error:
            if "executable_path" in attempt:
                failures.append(f"{attempt['executable_path']}: {error.message.splitlines()[0]}")
    if failures:
        raise BrokenBrowserError(f"The browser did not start ({'; '.join(failures)}).")
    raise NoBrowserError(HOW_TO_GET_ONE + (f" PGD_BROWSER is {chosen!r}." if chosen else ""))


def with_browser(job: Callable[[Browser], _Result]) -> _Result:
    """Do a job in a new browser. It gets a thread, since each can run only one Playwright."""

    def work() -> _Result:
        try:
            from playwright.sync_api import sync_playwright
        except ModuleNotFoundError:
            raise NoBrowserError('Printing needs Playwright: pip install -e ".[book]"') from None
        with sync_playwright() as playwright, launch(playwright) as browser:
            return job(browser)

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()
