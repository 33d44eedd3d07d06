"""The released commit's files, from git."""

import io
import subprocess
import zipfile

from vaxbook_lib.paths import ROOT

RELEASE = "c5cc9e3"


def unpack(folder):
    """Write the release into a folder; return whether git and its history were there."""
    try:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return True
