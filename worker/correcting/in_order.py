"""Corrects the posts of files in order, counting each as it passes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Generic, TypeVar

from lexnorm_core.options import slowdown_of
from lexnorm_core.pipeline.batches import in_batches
from worker.correcting.corrector import Corrector
from worker.correcting.jobs import Job
from worker.files.read.binary import is_idle, is_stream
from worker.files.read.post_reader import PostReader
from worker.files.read.record import FilePost, until_failure
from worker.posts.post import InvalidPostError, Post

T = TypeVar("T")


class FileRun(Generic[T]):
    """Runs a job on files. Each post is yielded as it was read, with what the job made of it if it was chosen."""

    def __init__(self, reader: PostReader, paths: Sequence[Path], job: Job[T], processes: int = 1) -> None:
        self._reader = reader
        self._paths = paths
        self._job = job
        self._processes = processes

    @cached_property
    def corrector(self) -> Corrector:
        return self._job.corrector()

    def every_version(self, *, keeps_counts: bool = False) -> Iterator[tuple[Post, T | None]]:
        """With `keeps_counts`, the job's counts hold the posts afterwards, however many processes there are."""
        pipes = list(filter(is_stream, self._paths))
        batches = (batch for path in self._paths for batch in self._batches_of(path))
        return self._correct(batches, lambda: any(map(is_idle, pipes)), keeps_counts)

    def last_versions(self) -> Iterator[tuple[Post, T | None]]:
        """Reads all the files first, and leaves out the posts that a later record edits or deletes."""
        batches = self._batches(self._reader.read_last_versions(self._paths), lambda: False)
        return self._correct(batches, lambda: False, keeps_counts=False)

    def _batches_of(self, path: Path) -> Iterator[list[FilePost]]:
        may_wait = partial(is_idle, path) if is_stream(path) else lambda: False
        return self._batches(self._reader.read(path, "Normalizing"), may_wait)

    def _batches(self, posts: Iterable[FilePost], may_wait: Callable[[], bool]) -> Iterator[list[FilePost]]:
        """If reading fails, it yields the posts before the fault first, so that they are still written."""
        failures: list[Exception] = []
        slowdown = slowdown_of(self._job.settings.method)
        yield from in_batches(until_failure(posts, failures), lambda one: len(one.post.text), may_wait, slowdown)
        if failures:
            raise failures[0]

    def _correct(
        self, batches: Iterable[list[FilePost]], is_input_idle: Callable[[], bool], keeps_counts: bool
    ) -> Iterator[tuple[Post, T | None]]:
        if self._processes > 1:
            from worker.correcting.parallel import correct_in_parallel

            done = correct_in_parallel(batches, is_input_idle, self._job, self._processes, keeps_counts=keeps_counts)
        else:
            done = self._correct_here(batches)
        for batch, outcomes in done:
            for file_post, outcome in zip(batch, outcomes, strict=True):
                if isinstance(outcome, InvalidPostError):
                    self._reader.stats.record_bad_line(file_post.path, file_post.record.line, str(outcome))
                else:
                    yield file_post.post, outcome

    def _correct_here(
        self, batches: Iterable[list[FilePost]]
    ) -> Iterator[tuple[list[FilePost], list[T | InvalidPostError | None]]]:
        corrector = self.corrector
        for batch in batches:
            yield batch, self._job.correct(corrector, corrector.read([file_post.post for file_post in batch]))
