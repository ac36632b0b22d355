"""Every pin has a wheel on each platform and Python that run.py accepts."""

import os
import subprocess
import sys

import pytest

import run
from booktools import ROOT

pytestmark = pytest.mark.slow


def resolve(pins, python, platform, folder):
    (folder / "pins.txt").write_text(pins, "utf-8")
    options = ["--python-version", python, "--python-platform", platform, "--only-binary=:all:"]
    options += ["--no-binary=yattag"]  # Plain Python with no wheel, which the mutation tool needs.
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "pins.txt", *options]
    oldest = os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{run.OLDEST_MACOS}.0"}
    return subprocess.run(command, cwd=folder, env=oldest, capture_output=True, text=True)


@pytest.mark.parametrize("python", run.PYTHONS)
@pytest.mark.parametrize("platform", run.PLATFORMS.values())
def test_the_pins_resolve_to_wheels(python, platform, tmp_path):
    pins = (ROOT / "requirements.txt").read_text("utf-8").replace("-e .", "")
    result = resolve(pins, python, platform, tmp_path)
    assert result.returncode == 0, result.stderr
    assert [pin for pin in result.stdout.split() if "==" in pin and pin not in pins] == []


def test_a_pin_without_a_wheel_is_noticed(tmp_path):
    assert resolve("scs==3.3.2", "3.11", "x86_64-apple-darwin", tmp_path).returncode
