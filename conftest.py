"""How nbval compares a notebook's outputs, and which modules have no doctests to collect."""

import pytest

# Each of these hands its name to a module of pgdbook, and pytest's importer would take it back.
collect_ignore = ["pgdbook/_in_pgdlib"]


def pytest_collectstart(collector: pytest.Collector) -> None:
    # A figure's HTML holds its numbers to the last digit, which differs between machines.
    if collector.path.suffix == ".ipynb" and hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
