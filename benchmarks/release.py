"""An earlier release's own code, from git."""

import io
import subprocess
import tarfile

from tests.support.workers import ROOT


def release_folder(commit):
    """Raises `CalledProcessError` in a checkout that lacks the commit."""
    folder = ROOT / ".cache" / f"release-{commit}"
    if not folder.exists():
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder.with_suffix(".partial"), filter="data")
        folder.with_suffix(".partial").rename(folder)
    return folder
