"""Chooses how many processes correct a run's files."""

import os
from collections.abc import Sequence
from pathlib import Path

from worker.files.read.binary import is_stream
from worker.files.read.folders import files_at

#: Every process counts every post and holds the models, so more than this gain little.
MAX_JOBS = 8
# Starting a process takes about as long as correcting half of this.
_BYTES_FOR_A_JOB = 2_000_000
# Text is about this many times the size of its packed file.
_PACKING_RATIO = 3
_PACKED_SUFFIXES = (".gz", ".zst", ".xz", ".bz2", ".zip", ".xlsx", ".parquet")


def jobs_for(paths: Sequence[Path]) -> int:
    """Returns the cores that this process may use, or fewer for a small input. A pipe's posts must not wait."""
    if any(map(is_stream, paths)):
        return 1
    size = sum(map(_text_bytes, files_at(*paths)))
    return max(1, min(_usable_cores(), MAX_JOBS, size // _BYTES_FOR_A_JOB))


def _text_bytes(file: Path) -> int:
    return file.stat().st_size * (_PACKING_RATIO if file.suffix.lower() in _PACKED_SUFFIXES else 1)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
