"""Corrects the posts of a file one by one, counting each as it passes."""

from collections.abc import Iterator
from pathlib import Path

from lexnorm_core import Result, RollingCounts
from worker.correcting.corrector import Corrector
from worker.files.posts import PostReader
from worker.posts.post import Post, UnusableError


def correct_file(
    reader: PostReader, path: Path, corrector: Corrector, counts: RollingCounts
) -> Iterator[tuple[Post, Result]]:
    for given, record in reader.read(path, "Normalizing"):
        try:
            post, result = corrector.correct(given)
        except UnusableError as error:
            reader.report(path, record.line, str(error))
            continue
        if post.is_countable:
            counts.add(result, post.community, post.created_at)
        yield post, result
