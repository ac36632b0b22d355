"""Find and start a Chromium, for the PDF and for the browser tests."""

import os
import shutil
from typing import Any

from playwright.sync_api import Browser, Error, Playwright

HOW_TO_GET_ONE = (
    "No Chrome or Chromium was found. Install one, or name yours in PGD_BROWSER, "
    "or run `python run.py browser` to download Playwright's."
)
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


class NoBrowserError(RuntimeError):
    """The machine has no Chromium that starts."""


def launch(playwright: Playwright, *flags: str) -> Browser:
    """Start the browser that PGD_BROWSER names, else one on the machine, else Playwright's own."""
    attempts: list[dict[str, Any]]
    if chosen := os.environ.get("PGD_BROWSER"):
        attempts = [{"executable_path": shutil.which(chosen) or chosen}]
    else:
        attempts = [{"executable_path": path} for path in map(shutil.which, _NAMES) if path]
        # The channels find Chrome and Edge where macOS and Windows keep them, off the PATH.
        attempts += [{"channel": "chrome"}, {"channel": "msedge"}, {}]
    failures = []
    for attempt in attempts:
        try:
            return playwright.chromium.launch(args=[*_QUIET, *flags], **attempt)
        except Error as error:
            if "executable_path" in attempt:
                failures.append(f" ({attempt['executable_path']}: {error.message.splitlines()[0]})")
    raise NoBrowserError(HOW_TO_GET_ONE + "".join(failures))
