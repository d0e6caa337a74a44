"""Corrects files in several processes, with the output that one process gives.

Every process keeps all the counts. A batch takes two steps in the process that it is given to. The first reads it, and
sends back what there is to count, which goes on to the other processes. The second corrects it, once that process has
counted all the batches before it.
"""

import io
import logging
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, redirect_stderr
from itertools import cycle
from multiprocessing import get_context, parent_process
from typing import Any, Generic, NamedTuple, TypeVar

from lexnorm_core import LexnormError, RollingCounts
from worker.correcting.corrector import Corrector
from worker.correcting.jobs import Job
from worker.correcting.read_posts import ReadPost, counted_posts
from worker.files.read.record import FilePost
from worker.posts.post import InvalidPostError, Post
from worker.util.logs import set_up_logging

T = TypeVar("T")
#: A batch, with the outcome of each of its posts.
_Done = tuple[list[FilePost], list[T | InvalidPostError | None]]


class _Child(NamedTuple):
    pool: ProcessPoolExecutor
    #: The other processes' batches that it has yet to count. They stay pickled, since they are only passed on.
    uncounted: list[bytes]


def correct_in_parallel(
    batches: Iterable[list[FilePost]], is_input_idle: Callable[[], bool], job: Job[T], jobs: int, *, keeps_counts: bool
) -> Iterator[_Done[T]]:
    """Yields the batches in order. With `keeps_counts`, this process counts the posts too."""
    try:
        with ExitStack() as stack:
            children = _start_children(stack, job, jobs)
            schedule: _Schedule[T] = _Schedule(children, job.counts if keeps_counts else None)
            yield from schedule.run(batches, is_input_idle)
    except BrokenExecutor:
        raise LexnormError("a process ended unexpectedly, perhaps for lack of memory: try fewer --jobs") from None


def _start_children(stack: ExitStack, job: Job[T], jobs: int) -> list[_Child]:
    # A pool for each process, since both steps of a batch must go to the same one.
    pools = [ProcessPoolExecutor(1, get_context("spawn"), _tie_to_parent) for _ in range(jobs)]
    for pool in pools:
        stack.callback(pool.shutdown, cancel_futures=True)
    starts = [pool.submit(_start, job, is_first=pool is pools[0]) for pool in pools]
    for start in starts:
        start.result()  # A fault in the user's files is raised here.
    return [_Child(pool, []) for pool in pools]


class _Schedule(Generic[T]):
    """Keeps a batch in each step for every process, so that none has to wait."""

    def __init__(self, children: list[_Child], counts: RollingCounts | None) -> None:
        self._children = children
        self._counts = counts
        self._reading: deque[tuple[list[FilePost], _Child, Future[bytes]]] = deque()
        self._correcting: deque[tuple[list[FilePost], Future[list[T | InvalidPostError | None]]]] = deque()

    def run(self, batches: Iterable[list[FilePost]], is_input_idle: Callable[[], bool]) -> Iterator[_Done[T]]:
        try:
            for batch, child in zip(batches, cycle(self._children)):
                posts = [file_post.post for file_post in batch]
                self._reading.append((batch, child, child.pool.submit(_read, posts)))
                yield from self._advance(0 if is_input_idle() else len(self._children))
        except (LexnormError, OSError):
            # The posts before a fault in a file are still written.
            yield from self._advance(0)
            raise
        yield from self._advance(0)

    def _advance(self, waiting: int) -> Iterator[_Done[T]]:
        """Moves batches on until only that many are left in each step."""
        while len(self._reading) > waiting:
            batch, child, reading = self._reading.popleft()
            self._correcting.append((batch, child.pool.submit(_correct, list(child.uncounted))))
            child.uncounted.clear()
            self._pass_on(reading.result(), child)
        while len(self._correcting) > waiting:
            batch, correcting = self._correcting.popleft()
            yield batch, correcting.result()

    def _pass_on(self, counted: bytes, source: _Child) -> None:
        for child in self._children:
            if child is not source:
                child.uncounted.append(counted)
        if self._counts:
            self._counts.add_posts(pickle.loads(counted))


class _Process(NamedTuple, Generic[T]):
    """The state of a child process."""

    job: Job[T]
    corrector: Corrector
    #: The batches that it has read and has yet to correct.
    batches: deque[list[ReadPost | InvalidPostError]]


# `_start` fills this in each child process.
_started: list[_Process[Any]] = []


def _tie_to_parent() -> None:
    """Leaves Ctrl-C to the main process, and ends this one when that ends, even by SIGKILL."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


def _start(job: Job[T], *, is_first: bool) -> None:
    set_up_logging()
    if not is_first:
        # Every process counts every post, and would repeat the warnings about them.
        logging.getLogger("lexnorm_core.counts").setLevel(logging.ERROR)
    # Every process also reads the user's files, and would repeat the warnings about those.
    with redirect_stderr(sys.stderr if is_first else io.StringIO()):
        _started.append(_Process(job, job.corrector(), deque()))


def _read(posts: list[Post]) -> bytes:
    ((job, corrector, batches),) = _started
    batches.append(corrector.read(posts))
    return pickle.dumps(counted_posts(batches[-1]) if job.learns else [])


def _correct(uncounted: Sequence[bytes]) -> list[Any]:
    ((job, corrector, batches),) = _started
    for counted in uncounted:
        job.counts.add_posts(pickle.loads(counted))
    return job.correct(corrector, batches.popleft())
