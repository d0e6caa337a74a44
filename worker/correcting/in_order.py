"""Corrects the posts of files in order, counting each as it passes."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from lexnorm_core import LexnormError, Result, RollingCounts
from lexnorm_core.pipeline.batches import in_batches
from worker.correcting.corrector import Corrector
from worker.files.read.binary import is_idle, is_stream
from worker.files.read.post_reader import FilePost, PostReader
from worker.posts.post import InvalidPostError, Post

T = TypeVar("T")


def correct_files(
    reader: PostReader, paths: Iterable[Path], corrector: Corrector, counts: RollingCounts | None
) -> Iterator[tuple[Post, Result]]:
    """Yields each post with its result, and adds it to `counts`, if given. One that fails is reported as a bad line."""
    for batch in batches_of_files(reader, paths):
        read = corrector.read([file_post.post for file_post in batch])
        yield from without_failures(reader, batch, corrector.correct(read, counts))


def batches_of_files(reader: PostReader, paths: Iterable[Path]) -> Iterator[list[FilePost]]:
    """If reading fails, it yields the posts before the fault first, so that they are still written."""
    for path in paths:
        failures: list[Exception] = []
        posts = _until_failure(reader.read(path, "Normalizing"), failures)
        may_wait = partial(is_idle, path) if is_stream(path) else lambda: False
        yield from in_batches(posts, lambda file_post: len(file_post.post.text), may_wait)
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


def _until_failure(posts: Iterable[FilePost], failures: list[Exception]) -> Iterator[FilePost]:
    try:
        yield from posts
    except (LexnormError, OSError) as error:
        failures.append(error)
