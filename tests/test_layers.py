import subprocess
import sys
from pathlib import Path

from tests.support.workers import ROOT


def test_the_layers_in_pyproject_hold():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout
    assert "6 kept" in finished.stdout
