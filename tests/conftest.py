"""Fixtures and markers for all of the tests."""

import os
from pathlib import Path

import pytest

from booktools import SITE
from booktools.build import build
from booktools.page_python import carriers
from tests.browser.fixtures import browser, open_page, page, site  # noqa: F401


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that needs the browser or the built site is heavy, whether or not it says so."""
    for item in items:
        if {"browser", "site_dir"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.heavy)


@pytest.fixture(scope="session")
def site_dir():
    """The built book, brought up to date, or as it stands in the folder that PGD_SITE names."""
    if folder := os.environ.get("PGD_SITE"):
        return Path(folder).resolve()
    build()
    return SITE


@pytest.fixture(scope="session")
def python_in_page(site_dir):
    """Skip if a carrier wheel could not be had. The rest of the site is still tested."""
    if names := carriers.lacking(site_dir / "python", ""):
        pytest.skip(f"This build has no copy of {' or '.join(names)}.")
