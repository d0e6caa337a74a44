"""Corrects the posts of files in order, counting each as it passes."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from lexnorm_core import LexnormError, Result, RollingCounts
from lexnorm_core.internal.correction import in_batches
from worker.correcting.corrector import Corrector
from worker.files.binary import is_idle
from worker.files.posts import FilePost, PostReader
from worker.posts.post import InvalidPostError, Post


def correct_files(
    reader: PostReader, paths: Iterable[Path], corrector: Corrector, counts: RollingCounts
) -> Iterator[tuple[Post, Result]]:
    """Yields each post with its result. A post that cannot be corrected is reported as a bad line."""
    for path in paths:
        failures: list[Exception] = []
        posts = until_failure(reader.read(path, "Normalizing"), failures)
        may_wait = partial(is_idle, path) if not path.is_file() else lambda: False
        for batch in in_batches(posts, lambda file_post: len(file_post.post.text), may_wait):
            outcomes = corrector.correct_and_count([file_post.post for file_post in batch], counts)
            for file_post, outcome in zip(batch, outcomes, strict=True):
                if isinstance(outcome, InvalidPostError):
                    reader.stats.record_bad_line(path, file_post.record.line, str(outcome))
                else:
                    yield outcome
        if failures:
            raise failures[0]


def until_failure(posts: Iterable[FilePost], failures: list[Exception]) -> Iterator[FilePost]:
    """Yields posts until reading fails, then adds the error to `failures`, so that earlier posts are still written."""
    try:
        yield from posts
    except (LexnormError, OSError) as error:
        failures.append(error)
