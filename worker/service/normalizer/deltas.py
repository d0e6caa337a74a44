"""Gathers the word counts of one batch into deltas."""

import logging
import time
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from lexnorm_core import Result
from lexnorm_core.internal.counts import CountRecord, RecentTexts, Replica, Tally, count_post
from worker.posts.post import Post
from worker.service.metrics import Metrics, UncountedReason
from worker.times import format_time

log = logging.getLogger(__name__)

# A move of more than this fraction of the window at once is reported as a jump.
_JUMP_FRACTION = 0.25


class DeltaBuilder:
    """Counts the words of the current batch. Call `commit` or `abort` when its transaction ends."""

    def __init__(self, replica: Replica, metrics: Metrics) -> None:
        self._replica, self._metrics = replica, metrics
        self._layout = replica.layout
        self._window = replica.layout.window
        self._recent = RecentTexts()
        self._newest_sent: int | None = None
        self._clear()

    def _clear(self) -> None:
        self._tallies: dict[int, Tally] = {}
        self._posts: Counter[int] = Counter()
        self._undated: set[int] = set()
        self._uncounted: Counter[UncountedReason] = Counter()

    def add(self, post: Post, result: Result, *, is_undated: bool) -> None:
        """Counts a post's words, or records why not. `is_undated` means that its time is the record's timestamp."""
        bucket = self._bucket_for(post, result)
        if isinstance(bucket, str):
            self._uncounted[bucket] += 1
            return
        self._posts[bucket] += 1
        if is_undated:
            self._undated.add(bucket)
        count_post(self._tallies.setdefault(bucket, {}), result.vocabulary, post.community)

    def _bucket_for(self, post: Post, result: Result) -> int | UncountedReason:
        if post.is_repost:
            return "repost"
        if post.created_at is None:
            return "unreadable_time"
        if not result.vocabulary:
            return "no_words" if result.language == "en" else "other_language"
        if (bucket := self._window.bucket_of(post.created_at, time.time())) is None:
            return "future"
        if self._window.has_expired(bucket, self._newest()):
            return "before_window"
        return bucket if self._recent.is_new(post.text) else "repeat"

    def _newest(self) -> int | None:
        return max((one for one in (self._replica.newest, self._newest_sent) if one is not None), default=None)

    def deltas(self) -> Iterator[CountRecord]:
        """Yields the batch's deltas, one for each bucket and shard."""
        newest = max(self._tallies, default=None)
        for bucket, tally in sorted(self._tallies.items()):
            if not self._window.has_expired(bucket, newest):
                # A new bucket goes to every shard, even with no words, so that each expires its old entries.
                is_new_bucket = bucket == newest and (self._newest_sent is None or bucket > self._newest_sent)
                parts = enumerate(self._layout.split(tally))
                yield from (CountRecord(bucket, shard, part) for shard, part in parts if part or is_new_bucket)

    def commit(self) -> None:
        if self._tallies:
            newest = max(self._tallies)
            self._warn_of_a_jump()
            expired = [posts for bucket, posts in self._posts.items() if self._window.has_expired(bucket, newest)]
            self._uncounted["before_window"] += sum(expired)
            self._newest_sent = newest if self._newest_sent is None else max(newest, self._newest_sent)
        for reason, posts in self._uncounted.items():
            self._metrics.uncounted_posts.labels(reason).inc(posts)
        self._recent.commit()
        self._clear()

    def abort(self) -> None:
        self._recent.abort()
        self._clear()

    def _warn_of_a_jump(self) -> None:
        before, reached = self._newest(), sorted(self._tallies)
        if before is not None:
            reached = [before, *(bucket for bucket in reached if bucket > before)]
        for old, new in pairwise(reached):
            if new - old > max(1, _JUMP_FRACTION * self._window.buckets):
                self._metrics.window_jumps.inc()
                cause = "a post with no time of its own" if new in self._undated else "a post's time"
                log.warning(
                    "The window jumped by %d buckets, to %s, because of %s. Nothing from before %s is counted.",
                    new - old,
                    format_time(new * self._window.bucket_seconds),
                    cause,
                    format_time(max(0, new - self._window.buckets + 1) * self._window.bucket_seconds),
                )
