"""The released versions of the project, read from its git history."""

import io
import os
import subprocess
import zipfile

import pytest

from booktools import ROOT

RELEASES = ("5af89ba", "2de778f")


def unpack(release, folder):
    """Write the release's files into the folder, and return it."""
    done = subprocess.run(
        ["git", "-c", f"safe.directory={ROOT}", "archive", "--format=zip", release],
        cwd=ROOT,
        capture_output=True,
    )
    if done.returncode:
        stop = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        stop(f"This clone's history lacks the release {release}.")
    with zipfile.ZipFile(io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder)
    return folder
