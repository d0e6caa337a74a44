"""Describes the work on a run's files, and chooses how many processes share it."""

import gc
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from lexnorm_core import Result, RollingCounts
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.options import slowdown_of
from worker.correcting.corrector import Chooser, Corrector
from worker.correcting.read_posts import ReadPost
from worker.correcting.run_settings import RunSettings
from worker.files.read.binary import is_stream
from worker.files.read.folders import files_at
from worker.posts.post import InvalidPostError, Post
from worker.settings.correcting import CorrectorSettings

T = TypeVar("T")

# Work on files makes no cycles to speak of, so the collector can wait far longer than in a service.
_OBJECTS_BEFORE_COLLECTING = 2_000_000
# Every process counts every post and holds the models, so more than this gain little.
_MAX_JOBS = 8
# Each process with the language model takes most of a gigabyte. More than this many have to be asked for.
_MAX_SLOW_JOBS = 4
# Starting a process takes about as long as correcting half of this.
_BYTES_FOR_A_JOB = 2_000_000
# Text is about this many times the size of its packed file.
_PACKING_RATIO = 3
_PACKED_SUFFIXES = (".gz", ".zst", ".xz", ".bz2", ".zip", ".xlsx", ".parquet")


class Job(NamedTuple, Generic[T]):
    """All that a process needs, to correct some of a run's posts."""

    settings: CorrectorSettings
    counts: RollingCounts
    run: RunSettings
    learns: bool
    #: Makes what is kept of a post.
    render: Callable[[Post, Result], T]
    choose: Chooser | None = None
    also_watched: WatchList | None = None

    def corrector(self) -> Corrector:
        corrector = Corrector(self.settings, self.counts.table, self.run, self.also_watched)
        gc.set_threshold(_OBJECTS_BEFORE_COLLECTING)
        return corrector

    def correct(
        self, corrector: Corrector, posts: Sequence[ReadPost | InvalidPostError]
    ) -> list[T | InvalidPostError | None]:
        outcomes = corrector.correct_chosen(posts, self.counts if self.learns else None, self.choose)
        return [self.render(*one) if isinstance(one, tuple) else one for one in outcomes]


def processes_for(asked: int | None, paths: Sequence[Path], method: str) -> int:
    """Unless asked, returns the cores that may be used, or fewer for a small input. A pipe's posts must not wait."""
    if asked:
        return min(asked, _MAX_JOBS)
    if any(map(is_stream, paths)):
        return 1
    slowdown = slowdown_of(method)
    work = slowdown * sum(map(_text_bytes, files_at(*paths)))
    most = _MAX_JOBS if slowdown == 1 else _MAX_SLOW_JOBS
    return max(1, min(_usable_cores(), most, work // _BYTES_FOR_A_JOB))


def _text_bytes(file: Path) -> int:
    return file.stat().st_size * (_PACKING_RATIO if file.suffix.lower() in _PACKED_SUFFIXES else 1)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
