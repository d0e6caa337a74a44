"""Gathers the word counts of one batch into deltas."""

import time
from collections.abc import Iterator

from lexnorm_core import Result
from lexnorm_core.counts.records import CountRecord
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.replica import Replica
from lexnorm_core.counts.table import Tally, tally_add
from lexnorm_core.counts.window import by_community
from lexnorm_core.lexicon.cache import default_lexicon
from worker.posts.post import Post


class DeltaBuilder:
    def __init__(self, replica: Replica) -> None:
        self._replica = replica
        self._layout = replica.layout
        self._window = replica.layout.window
        self._everyday = default_lexicon().everyday
        self._recent = RecentTexts()
        self._tallies: dict[int, Tally] = {}
        self._announced: int | None = None

    def add(self, post: Post, result: Result) -> None:
        if not (post.is_countable and result.vocabulary and post.created_at is not None):
            return
        bucket = self._window.bucket_of(post.created_at, time.time())
        if (
            bucket is None
            or self._window.has_expired(bucket, self._replica.newest)
            or not self._recent.is_new(post.text)
        ):
            return
        tally = self._tallies.setdefault(bucket, {})
        for community, words in by_community(result.vocabulary, post.community, self._everyday):
            tally_add(tally, community, words)

    def deltas(self) -> Iterator[CountRecord]:
        newest = max(self._tallies, default=None)
        for bucket, tally in sorted(self._tallies.items()):
            if not self._window.has_expired(bucket, newest):
                # A new bucket goes to every shard, words or not, so that each of them expires its old entries.
                is_news = bucket == newest and (self._announced is None or bucket > self._announced)
                parts = enumerate(self._layout.split(tally))
                yield from (CountRecord(bucket, shard, part) for shard, part in parts if part or is_news)

    def commit(self) -> None:
        self._announced = max([*self._tallies, *filter(None, [self._announced])], default=None)
        self._recent.commit()
        self._tallies = {}

    def abort(self) -> None:
        self._recent.abort()
        self._tallies = {}
