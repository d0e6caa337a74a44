"""The commit that speed and edits are compared with, in an environment of its own."""

import subprocess
import sys
from functools import cache
from pathlib import Path

from benchmarks.release import release_folder

BASELINE = "842e7cb"


@cache
def baseline_python():
    """Installs the baseline from its own lock, once, and builds its word-list cache."""
    source = release_folder(BASELINE)
    python = source / ".venv/bin/python"
    uv = Path(sys.executable).with_name("uv")
    if not (source / ".venv/bin/lexnorm").exists():
        subprocess.run([uv, "venv", "--quiet", "--clear", "--python", sys.executable, source / ".venv"], check=True)
        install = [uv, "pip", "install", "--quiet", "--python", python, "--no-deps"]
        subprocess.run([*install, "-r", source / "requirements/runtime.lock", "-e", source], check=True)
    subprocess.run([python, "-c", "import lexnorm_core; lexnorm_core.RollingCounts()"], cwd=source, check=True)
    return python
