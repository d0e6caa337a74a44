"""Corrects the posts of files in order, counting each as it passes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from lexnorm_core import Result, RollingCounts
from lexnorm_core.pipeline.batches import in_batches
from worker.correcting.corrector import Corrector
from worker.files.read.binary import is_idle, is_stream
from worker.files.read.post_reader import PostReader
from worker.files.read.record import FilePost, until_failure
from worker.posts.post import InvalidPostError, Post

T = TypeVar("T")


def correct_files(
    reader: PostReader,
    paths: Iterable[Path],
    corrector: Corrector,
    counts: RollingCounts | None,
    *,
    last_versions: bool = False,
) -> Iterator[tuple[Post, Result]]:
    """Yields each post with its result, and adds it to `counts`, if given. One that fails is reported as a bad line."""
    for batch in _last_versions(reader, paths) if last_versions else batches_of_files(reader, paths):
        read = corrector.read([file_post.post for file_post in batch])
        yield from without_failures(reader, batch, corrector.correct(read, counts))


def batches_of_files(reader: PostReader, paths: Iterable[Path]) -> Iterator[list[FilePost]]:
    """If reading fails, it yields the posts before the fault first, so that they are still written."""
    for path in paths:
        may_wait = partial(is_idle, path) if is_stream(path) else lambda: False
        yield from _batches(reader.read(path, "Normalizing"), may_wait)


def _last_versions(reader: PostReader, paths: Iterable[Path]) -> Iterator[list[FilePost]]:
    return _batches(reader.read_last_versions(paths), lambda: False)


def _batches(posts: Iterable[FilePost], may_wait: Callable[[], bool]) -> Iterator[list[FilePost]]:
    failures: list[Exception] = []
    yield from in_batches(until_failure(posts, failures), lambda file_post: len(file_post.post.text), may_wait)
    if failures:
        raise failures[0]


def without_failures(
    reader: PostReader, batch: list[FilePost], outcomes: Iterable[T | InvalidPostError]
) -> Iterator[T]:
    """Reports each post that failed as a bad line, and yields the outcomes of the others."""
    for file_post, outcome in zip(batch, outcomes, strict=True):
        if isinstance(outcome, InvalidPostError):
            reader.stats.record_bad_line(file_post.path, file_post.record.line, str(outcome))
        else:
            yield outcome
