"""The released commit: its files from git, and what `record.py` wrote down about it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from released.unpack import RELEASE, unpack


@pytest.fixture(scope="session")
def recorded():
    return json.loads((Path(__file__).parent / f"{RELEASE}.json").read_text("utf-8"))


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """A folder that holds the release."""
    if not unpack(folder := tmp_path_factory.mktemp("release")):
        assert not os.environ.get("CI"), f"CI needs the git history as far back as {RELEASE}"
        pytest.skip(f"needs git, and the history as far back as {RELEASE}")
    return folder


@pytest.fixture
def python(tmp_path):
    """Run a module in `tmp_path` with no source data: today's code, or that of the folder `of`."""

    def run(*words, of=None, **env):
        env = {"VAXBOOK_DATA": str(tmp_path / "data")} | env
        done = subprocess.run(
            [sys.executable, "-P", "-m", *map(str, words)],
            cwd=tmp_path,
            env=os.environ | env | ({"PYTHONPATH": str(of)} if of else {}),
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout + done.stderr

    return run
