"""Corrects the posts of files in order, counting each as it passes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from lexnorm_core import LexnormError, Result, RollingCounts
from lexnorm_core.internal.correction import in_batches
from worker.correcting.corrector import Corrector
from worker.files.binary import is_idle, is_stream
from worker.files.posts import FilePost, PostReader
from worker.posts.post import InvalidPostError, Post


def correct_files(
    reader: PostReader, paths: Iterable[Path], corrector: Corrector, counts: RollingCounts | None
) -> Iterator[tuple[Post, Result]]:
    """Yields each post with its result, and adds it to `counts`, if given. One that fails is reported as a bad line."""
    for path in paths:
        failures: list[Exception] = []
        posts = until_failure(reader.read(path, "Normalizing"), failures)
        may_wait = partial(is_idle, path) if is_stream(path) else lambda: False
        for batch in in_batches(posts, lambda file_post: len(file_post.post.text), may_wait):
            plain = [file_post.post for file_post in batch]
            outcomes = corrector.correct_and_count(plain, counts) if counts else corrector.correct_all(plain)
            for file_post, outcome in zip(batch, outcomes, strict=True):
                if isinstance(outcome, InvalidPostError):
                    reader.stats.record_bad_line(file_post.path, file_post.record.line, str(outcome))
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


def count_until(
    posts: Iterable[FilePost], is_wanted: Callable[[Post], bool], corrector: Corrector, counts: RollingCounts
) -> Post | None:
    """Returns the first wanted post, and leaves `counts` as they are when one process comes to it."""
    for batch in in_batches((file_post.post for file_post in posts), lambda post: len(post.text)):
        at = next((at for at, post in enumerate(batch) if is_wanted(post)), len(batch))
        corrector.count(batch[:at], counts)
        if at < len(batch):
            return batch[at]
    return None
