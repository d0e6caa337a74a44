import shutil
import subprocess

import pytest


@pytest.fixture
def tool():
    """Runs a program, and gives its output. The test is skipped if the program is not installed."""

    def run(name, *arguments, **details):
        if not shutil.which(name):
            pytest.skip(f"{name} is not installed")
        finished = subprocess.run([name, *map(str, arguments)], capture_output=True, text=True, **details)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    return run
