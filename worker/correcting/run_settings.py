"""Describes the settings of a run that the core knows nothing of, for the manifest."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from lexnorm_core.util.storage import checksum_of_file
from worker.files.read.binary import is_stream
from worker.files.read.folders import files_at
from worker.settings.correcting import LearningSettings, PrivacySettings, WindowSettings
from worker.settings.inputs import FieldSettings


class RunSettings(NamedTuple):
    redact: bool = False
    #: Those that are not at their defaults. Leaving out the others lets the library give the same fingerprint.
    changed: tuple[tuple[str, Any], ...] = ()


def run_settings(
    privacy: PrivacySettings, fields: FieldSettings, counted: Iterable[Path], window: WindowSettings | None = None
) -> RunSettings:
    """`counted` are the files that the counts start from."""
    usual = asdict(LearningSettings())
    changed = {name: value for name, value in asdict(window or WindowSettings()).items() if value != usual[name]}
    given = {
        "redact": privacy.redact,
        "counts": _checksums(counted),
        "fields": fields.paths,
        "date_order": fields.date_order,
        "timezone": fields.timezone and str(fields.timezone),
    }
    changed |= {name: value for name, value in given.items() if value}
    return RunSettings(privacy.redact, tuple(changed.items()))


def _checksums(paths: Iterable[Path]) -> list[str]:
    """Returns the SHA-256 of each file, and of those in each folder. A pipe cannot be read twice, and so has none."""
    return ["a pipe" if is_stream(file) else checksum_of_file(file) for file in files_at(*paths)]
