"""Has Hatch build the lexicon before it packs a wheel, or installs a checkout."""

import subprocess
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LexiconHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        subprocess.run([sys.executable, "-B", "-m", "rebuild.lexicon"], cwd=self.root, check=True)
