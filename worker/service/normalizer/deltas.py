"""Gathers the word counts of one batch into deltas."""

import logging
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy

from confluent_kafka import Message

from lexnorm_core import Result
from lexnorm_core.internal.counts import CountRecord, RecentTexts, Replica, WindowClock, count_posts
from worker.kafka.reader import location_of
from worker.posts.post import Post
from worker.service.metrics import Metrics, UncountedReason
from worker.times import format_time

log = logging.getLogger(__name__)

# A move of more than this fraction of the window at once is reported as a jump.
_JUMP_FRACTION = 0.25
_QUIET_SECONDS = 60


class DeltaBuilder:
    """Counts the words of the current batch. Call `commit` or `abort` when its transaction ends."""

    def __init__(self, replica: Replica, metrics: Metrics) -> None:
        self._replica, self._metrics = replica, metrics
        self._layout = replica.layout
        self._window = replica.layout.window
        self._recent = RecentTexts()
        self._committed_clock = WindowClock(self._window)
        self._warned_at: float | None = None
        self._clear()

    def _clear(self) -> None:
        self._clock = deepcopy(self._committed_clock)
        #: By bucket and community, the words of each post.
        self._words: dict[int, defaultdict[str | None, list[frozenset[str]]]] = {}
        self._uncounted: Counter[UncountedReason] = Counter()
        #: For each post that is far ahead of the window: its bucket, and a sentence about it.
        self._outliers: list[tuple[int, str]] = []
        self._jumps: list[tuple[int, int]] = []

    def add(self, post: Post, result: Result, record: Message, *, is_undated: bool) -> None:
        """Counts a post's words, or records why not. `is_undated` means that its time is the record's timestamp."""
        if self._replica.newest != self._clock.newest:
            self._clock.advance(self._replica.newest)
        bucket = self._bucket_for(post, result)
        if isinstance(bucket, str):
            self.leave_out(bucket)
            return
        before = self._clock.newest
        self._clock.observe(bucket)
        if before is not None and bucket != before:
            if (self._clock.newest or 0) - before > max(1, _JUMP_FRACTION * self._window.buckets):
                self._jumps.append((before, self._clock.newest or 0))
            if self._clock.is_ahead(bucket):
                cause = "has no time of its own" if is_undated else f"is dated {format_time(post.created_at or 0)}"
                self._outliers.append((bucket, f"The post in {location_of(record)} {cause}"))
        words = result.vocabulary
        if post.author is not None:
            words = self._recent.without_own_repeats(words, post.author, self._window.period_of(bucket))
        if bucket not in self._words:
            self._words[bucket] = defaultdict(list)
        self._words[bucket][post.community].append(words)

    def leave_out(self, reason: UncountedReason) -> None:
        self._uncounted[reason] += 1

    def _bucket_for(self, post: Post, result: Result) -> int | UncountedReason:
        if post.is_repost:
            return "repost"
        if post.created_at is None:
            return "unreadable_time"
        if not result.vocabulary:
            return "no_words" if result.language == "en" else "other_language"
        if (bucket := self._window.bucket_of(post.created_at, time.time())) is None:
            return "future"
        if self._window.has_expired(bucket, self._clock.newest):
            return "before_window"
        return bucket if self._recent.is_new(post.text) else "repeat"

    def deltas(self) -> Iterator[CountRecord]:
        """Yields the batch's deltas, one for each bucket and shard."""
        newest, tallies = self._clock.newest, {bucket: count_posts(posts) for bucket, posts in self._words.items()}
        # The window's new end goes to every shard, even with no words, so that each expires its old entries.
        has_moved = bool(tallies) and newest != self._committed_clock.newest
        if has_moved and newest is not None:
            tallies.setdefault(newest, {})
        for bucket, tally in sorted(tallies.items()):
            if not self._window.has_expired(bucket, newest):
                for shard, part in enumerate(self._layout.split(tally)):
                    if part or (has_moved and bucket == newest):
                        yield CountRecord(bucket, shard, part, is_ahead=self._clock.is_ahead(bucket))

    def commit(self) -> None:
        for bucket, by_community in self._words.items():
            if self._window.has_expired(bucket, self._clock.newest):
                self._uncounted["before_window"] += sum(map(len, by_community.values()))
        for reason, posts in self._uncounted.items():
            self._metrics.uncounted_posts.labels(reason).inc(posts)
        self._report_outliers()
        for old, new in self._jumps:
            self._metrics.window_jumps.inc()
            start = format_time(max(0, new - self._window.buckets + 1) * self._window.bucket_seconds)
            log.warning(
                "The window jumped by %d buckets, as enough posts agree. It now starts at %s.", new - old, start
            )
        if self._words:
            self._committed_clock = self._clock
        self._recent.commit()
        self._clear()

    def abort(self) -> None:
        self._recent.abort()
        self._clear()

    def _report_outliers(self) -> None:
        if not (outliers := [said for bucket, said in self._outliers if self._clock.is_ahead(bucket)]):
            return
        self._metrics.window_outliers.inc(len(outliers))
        if self._warned_at is None or time.monotonic() > self._warned_at + _QUIET_SECONDS:
            self._warned_at = time.monotonic()
            log.warning("%s, and is far ahead of the window. It is counted, but does not move the window.", outliers[0])
