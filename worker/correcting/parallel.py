"""Corrects files in several processes, with the same output however many there are.

Posts are sent out in chunks whose bounds depend only on the posts. Every process keeps all the counts. It corrects a
chunk with the counts of the chunks that are at least `_LAG` before it, so chunks in progress never wait for each other.
"""

import os
import pickle
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from itertools import cycle
from multiprocessing import get_context, parent_process
from pathlib import Path
from typing import NamedTuple

from lexnorm_core import LexnormError, Result, RollingCounts
from lexnorm_core.internal.counts import CountedChunk, RecentTexts, Tally
from worker.correcting.corrector import Corrector
from worker.correcting.files import until_failure
from worker.correcting.run_settings import RunSettings
from worker.files.posts import FilePost, PostReader
from worker.logs import set_up_logging
from worker.posts.post import InvalidPostError, Post
from worker.settings import CorrectorSettings

#: How many chunks the counts lag behind. It is also the most chunks that can be in progress at once.
_LAG = MAX_JOBS = 8
# In characters. The first chunks are small, so that a short file learns too. Large ones cost less to count.
_FIRST_CHUNK, _MAX_CHUNK, _GROWTH = 2_000, 250_000, 1.15

Render = Callable[[Post, Result], bytes]


class JobSettings(NamedTuple):
    """Holds what each child process is started with."""

    settings: CorrectorSettings
    counts: RollingCounts
    run: RunSettings
    learns: bool
    render: Render
    #: Whether the main process adds to `counts` too, so that they can be saved.
    keeps_counts: bool


class _ChunkResult(NamedTuple):
    #: Each post's line of output, or why it has none.
    lines: list[bytes | str]
    #: A `CountedChunk`. It is pickled, since the main process only passes it on.
    counted: bytes


def correct_in_parallel(reader: PostReader, paths: Iterable[Path], job: JobSettings, jobs: int) -> Iterator[bytes]:
    """Yields each post's line of output, in the order of the input."""
    failures: list[Exception] = []
    posts = until_failure((file_post for path in paths for file_post in reader.read(path, "Normalizing")), failures)
    try:
        for chunk, chunk_result in _correct_chunks(_chunks(posts), job, min(jobs, MAX_JOBS)):
            if job.keeps_counts:
                _add_counted(job.counts, chunk_result.counted)
            for file_post, line in zip(chunk, chunk_result.lines, strict=True):
                if isinstance(line, bytes):
                    yield line
                else:
                    reader.stats.record_bad_line(file_post.path, file_post.record.line, line)
    except BrokenExecutor:
        raise LexnormError("a process ended unexpectedly, perhaps for lack of memory: try fewer --jobs") from None
    if failures:
        raise failures[0]


def count_until(
    posts: Iterable[FilePost], is_wanted: Callable[[Post], bool], corrector: Corrector, counts: RollingCounts
) -> Post | None:
    """Returns the first wanted post, and leaves `counts` as they are when several processes come to it."""
    recent, waiting = RecentTexts(), deque[bytes]()
    for chunk in _chunks(posts):
        if len(waiting) == _LAG:
            _add_counted(counts, waiting.popleft())
        if wanted := [post for post, *_ in chunk if is_wanted(post)]:
            return wanted[0]
        waiting.append(_correct_chunk(_marked(chunk, recent, True), corrector, counts, lambda *_: b"").counted)
    return None


def _marked(chunk: list[FilePost], recent: RecentTexts, learns: bool) -> list[tuple[Post, bool]]:
    """Pairs each post with whether to count it."""
    posts = [(post, learns and post.is_countable and recent.is_new(post.text)) for post, *_ in chunk]
    recent.commit()
    return posts


def _chunks(posts: Iterable[FilePost]) -> Iterator[list[FilePost]]:
    chunk: list[FilePost] = []
    characters, limit = 0, float(_FIRST_CHUNK)
    for file_post in posts:
        chunk.append(file_post)
        characters += len(file_post.post.text) + 50
        if characters >= limit:
            yield chunk
            chunk, characters, limit = [], 0, min(_MAX_CHUNK, limit * _GROWTH)
    if chunk:
        yield chunk


def _correct_chunks(
    chunks: Iterable[list[FilePost]], job: JobSettings, jobs: int
) -> Iterator[tuple[list[FilePost], _ChunkResult]]:
    recent, sent = RecentTexts(), deque[tuple[list[FilePost], Future[_ChunkResult]]]()
    with ExitStack() as stack:
        # A pool for each process, since each must be given the counts that it has not seen yet.
        unseen: dict[ProcessPoolExecutor, list[bytes]] = {}
        starts = []
        for _ in range(jobs):
            pool = ProcessPoolExecutor(1, get_context("spawn"), _tie_to_parent)
            stack.callback(pool.shutdown, cancel_futures=True)
            starts.append(pool.submit(_start, job))
            unseen[pool] = []
        for start in starts:
            start.result()  # A fault in the user's files is raised here.
        for chunk, pool in zip(chunks, cycle(unseen), strict=False):
            if len(sent) == _LAG:
                oldest, future = sent.popleft()
                yield oldest, (chunk_result := future.result())
                for counted in unseen.values():
                    counted.append(chunk_result.counted)
            sent.append((chunk, pool.submit(_correct, _marked(chunk, recent, job.learns), unseen[pool])))
            unseen[pool] = []
        yield from ((chunk, future.result()) for chunk, future in sent)


# `_start` fills this in each child process.
_started: list[tuple[JobSettings, Corrector]] = []


def _tie_to_parent() -> None:
    """Leaves Ctrl-C to the main process, and ends this one when that ends, even by SIGKILL."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


def _start(job: JobSettings) -> None:
    set_up_logging()
    corrector = Corrector(job.settings, job.counts.table, job.run)
    _started.append((job, corrector))


def _correct(posts: list[tuple[Post, bool]], unseen: list[bytes]) -> _ChunkResult:
    """Corrects one chunk in a child process."""
    ((job, corrector),) = _started
    for counted in unseen:
        _add_counted(job.counts, counted)
    return _correct_chunk(posts, corrector, job.counts, job.render)


def _correct_chunk(
    posts: list[tuple[Post, bool]], corrector: Corrector, counts: RollingCounts, render: Render
) -> _ChunkResult:
    lines: list[bytes | str] = []
    chunk = CountedChunk([], {}, [])
    for (_, is_counted), outcome in zip(posts, corrector.correct_all(post for post, _ in posts), strict=True):
        if isinstance(outcome, InvalidPostError):
            lines.append(str(outcome))
            continue
        post, result = outcome
        lines.append(render(post, result))
        if is_counted and result.vocabulary:
            bucket = None if post.created_at is None else counts.window.bucket_of(post.created_at, time.time())
            chunk.add(bucket, result.vocabulary, post.community, post.author)
    tallies = {bucket: _sorted_tally(tally) for bucket, tally in chunk.tallies.items()}
    return _ChunkResult(lines, pickle.dumps(chunk._replace(tallies=tallies)))


def _add_counted(counts: RollingCounts, counted: bytes) -> None:
    counts.add_chunk(pickle.loads(counted))


def _sorted_tally(tally: Tally) -> Tally:
    """Sorts the words. Set order differs between processes, and would decide which words a full bucket drops."""
    return {name: Counter({word: words[word] for word in sorted(words)}) for name, words in tally.items()}
