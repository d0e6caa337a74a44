"""Gathers the word counts of one batch into deltas."""

import logging
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy
from math import inf
from typing import NamedTuple

from confluent_kafka import Message

from lexnorm_core.counts.clock import WindowClock
from lexnorm_core.counts.counting import Addition, CountedPost, Counting, Dating
from lexnorm_core.counts.tally import Tally
from worker.kafka.reader import location_of
from worker.service.counts_topic.count_records import CountRecord, Timing
from worker.service.counts_topic.replica import Replica
from worker.service.metrics import Metrics, UncountedReason
from worker.util.times import format_time

log = logging.getLogger(__name__)

# A move of more than this fraction of the window at once is reported as a jump.
_JUMP_FRACTION = 0.25
# Posts with wrong times come in runs, and one warning speaks for all.
_QUIET_SECONDS = 60


class _Outlier(NamedTuple):
    """A dated post that was past the window's end."""

    bucket: int
    created_at: float
    record: Message


class DeltaBuilder:
    """Counts the words of the current batch. Call `commit` or `abort` when its transaction ends."""

    def __init__(self, replica: Replica, metrics: Metrics) -> None:
        self._replica = replica
        self._metrics = metrics
        self._window = replica.layout.window
        self._counting = Counting(self._window)
        self._warned_at = -inf
        self._start_batch()

    def _start_batch(self) -> None:
        self._clocks_before = deepcopy(self._clocks())
        #: By bucket, and by whether the posts borrowed their times.
        self._additions: defaultdict[tuple[int, bool], list[Addition]] = defaultdict(list)
        self._checksums: list[int] = []
        self._uncounted: Counter[UncountedReason] = Counter()
        self._outliers: list[_Outlier] = []
        #: The window's end before and after each jump.
        self._jumps: list[tuple[int, int]] = []

    def _clocks(self) -> dict[bool, WindowClock]:
        """Returns them by whether they go by borrowed times."""
        return {False: self._counting.clock, True: self._counting.borrowed_clock}

    def add(self, post: CountedPost, record: Message) -> None:
        """Counts a post's words, or records why not. The post has a time, its own or its record's."""
        clock = self._counting.clock
        clock.advance(self._replica.ends.dated)
        self._counting.borrowed_clock.advance(self._replica.ends.undated)
        before = clock.newest
        addition = self._counting.addition_of(post)
        if not isinstance(addition, Addition):
            self.leave_out(addition)
            return
        bucket = addition.bucket
        assert isinstance(bucket, int)
        is_undated = post.dating is Dating.BORROWED
        self._additions[bucket, is_undated].append(addition)
        self._checksums.append(post.checksum)
        if before is None or clock.newest is None or is_undated:
            return
        if clock.newest - before > max(1, _JUMP_FRACTION * self._window.buckets):
            self._jumps.append((before, clock.newest))
        if clock.is_ahead(bucket):
            self._outliers.append(_Outlier(bucket, post.created_at or 0, record))

    def leave_out(self, reason: UncountedReason) -> None:
        self._uncounted[reason] += 1

    def deltas(self) -> Iterator[CountRecord]:
        """Yields the batch's deltas, one for each bucket and shard."""
        clocks = self._clocks()
        tallies = {key: Tally.of(additions) for key, additions in self._additions.items()}
        # A window's new end goes to every shard, even with no words, so that each expires its old entries.
        new_ends = [
            (clock.newest, is_undated)
            for is_undated, clock in clocks.items()
            if tallies and clock.newest is not None and clock.newest != self._clocks_before[is_undated].newest
        ]
        for key in sorted({*tallies, *new_ends}):
            bucket, is_undated = key
            if self._has_expired(bucket, is_undated):
                continue
            timing = Timing(is_undated, clocks[is_undated].is_ahead(bucket))
            for shard, part in enumerate(self._replica.layout.split(tallies.get(key, Tally()))):
                if part.posts or key in new_ends:
                    yield CountRecord(bucket, shard, part, timing=timing)

    def commit(self) -> None:
        for key, additions in self._additions.items():
            if self._has_expired(*key):
                self._uncounted["before_window"] += len(additions)
        for reason, posts in self._uncounted.items():
            self._metrics.uncounted_posts.labels(reason).inc(posts)
        self._report_outliers()
        self._report_jumps()
        if not self._additions:
            # No shard has heard of an end that was only taken from the replica.
            self._restore_clocks()
        self._start_batch()

    def abort(self) -> None:
        self._counting.forget(self._checksums)
        self._restore_clocks()
        self._start_batch()

    def _restore_clocks(self) -> None:
        self._counting.clock = self._clocks_before[False]
        self._counting.borrowed_clock = self._clocks_before[True]

    def _has_expired(self, bucket: int, is_undated: bool) -> bool:
        return self._window.has_expired(bucket, self._clocks()[is_undated].newest)

    def _report_jumps(self) -> None:
        for old, new in self._jumps:
            self._metrics.window_jumps.inc()
            start = format_time(max(0, new - self._window.buckets + 1) * self._window.bucket_seconds)
            log.warning(
                "The window jumped by %d buckets, as enough posts agree. It now starts at %s.", new - old, start
            )

    def _report_outliers(self) -> None:
        outliers = [one for one in self._outliers if self._counting.clock.is_ahead(one.bucket)]
        self._metrics.window_outliers.inc(len(outliers))
        if not outliers or time.monotonic() < self._warned_at + _QUIET_SECONDS:
            return
        self._warned_at = time.monotonic()
        log.warning(
            "The post in %s is dated %s, and is far ahead of the window. It is counted, but does not move the window.",
            location_of(outliers[0].record),
            format_time(outliers[0].created_at),
        )
