"""Rolling counts kept in one process. The service keeps the same counts in Kafka."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path

from lexnorm_core.counts.clock import surplus_outliers
from lexnorm_core.counts.counting import (
    Addition,
    CountedPost,
    Counting,
    Dating,
    checksum_of_text,
    language_and_words,
)
from lexnorm_core.counts.saved import SavedCounts, read_counts, write_counts
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.tally import Tally
from lexnorm_core.counts.view import CountLog
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, STANDING, Bucket, Window
from lexnorm_core.result import Result
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.arguments import as_seconds, checked_text, unless_missing

log = logging.getLogger(__name__)

# A file with many wrong times would otherwise fill the terminal.
_MAX_WARNINGS = 3
# The bucket that never expires holds a whole corpus, so it has a bound of its own.
_MAX_STANDING_WORDS = 500_000
# Taking counts out ends a run, and short runs are slow to correct. So a bucket may grow this much past its bound.
_OVERFILL = 1.125
# A bucket of this size has most everyday words already, so only the others make it grow.
_SIZE_WITH_EVERYDAY_WORDS = 10_000
# Any post may bring a new community, which takes as much room as this many words.
_MIN_GROWTH = 8
# Among many posts, expired buckets wait until they make up this share of the window.
_EXPIRED_SHARE = 1 / 13

#: Posts that are counted together: each one's community, and what it adds.
_Run = list[tuple[str | None, Addition | None]]


class RollingCounts:
    """Counts how many posts hold each word, over a window of time."""

    def __init__(self, window: Window | None = None, *, bucket_words: int = DEFAULT_BUCKET_WORDS) -> None:
        self.window = window or Window()
        self.table = Counts()
        self._bucket_words = bucket_words
        self._counting = Counting(self.window)
        self._tallies: dict[Bucket, Tally] = {}
        #: By bucket: its size when it was last measured, with the words that may have come in since.
        self._sizes: Counter[Bucket] = Counter()
        #: The uncommon words that have come in since the last tidying.
        self._growth = 0
        self._warnings = 0

    def add(
        self,
        post: str | Result,
        community: str | None = None,
        created_at: float | datetime | str | None = None,
        *,
        author: str | None = None,
    ) -> None:
        """Counts a text, or a result's text, which is quicker. One just seen, or not in English, is not counted.

        `created_at` is a datetime, an ISO 8601 string or Unix seconds. A post with no time joins the newest bucket.
        An unknown word counts about once for each `author`.
        """
        seconds = None if created_at is None else as_seconds(created_at)
        newest = self._counting.clock.newest
        self.add_posts([_counted_post(post, community, seconds, Dating.OWN, author)])
        if self._counting.clock.newest != newest:
            self._expire()

    def add_standing(self, text: str, community: str | None = None, *, author: str | None = None) -> None:
        """Counts a post for good: it never expires."""
        self.add_posts([_counted_post(text, community, None, Dating.STANDING, author)])

    def posts(self, word: str, community: str | None = None) -> int:
        """Returns how many posts of the window hold a word, in one community or in all."""
        return self.table.posts(word.lower(), community)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the counts and their window to a file, which `load` and `--counts` read."""
        self._expire()
        tallies = list(self._tallies.items())
        write_counts(Path(path), SavedCounts(self.window, self._bucket_words, tallies, self._counting.clock.newest))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "RollingCounts":
        """Reads saved counts. Raises `LexnormError` for a file that is damaged, or is from a later release."""
        return cls.of_saved(read_counts(Path(path)))

    # The rest is not part of the public API.

    @classmethod
    def of_saved(cls, saved: SavedCounts) -> "RollingCounts":
        counts = cls(saved.window, bucket_words=saved.bucket_words)
        counts._counting.clock.advance(saved.newest)
        for bucket, tally in saved.tallies:
            counts._merge(bucket, tally)
            counts._sizes[bucket] = len(tally)
        counts.table.thin_index()
        return counts

    def add_posts(self, posts: Iterable[CountedPost]) -> None:
        for run in self._runs(posts):
            self._add_run(run)

    def add_logged(self, posts: Iterable[CountedPost]) -> Iterator[CountLog]:
        """Does what `add_posts` does, and yields a log for each run of the posts. A log holds until the next."""
        for run in self._runs(posts):
            count_log = CountLog(self.table, run)
            count_log.newly_indexed.update(self._add_run(run))
            yield count_log

    def add_to(self, table: Counts) -> None:
        """Adds all these counts to another table, for good."""
        self._expire()
        for tally in self._tallies.values():
            table.add(tally)
        table.thin_index()

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """Yields the dated buckets of the window."""
        self._expire()
        return ((bucket, tally) for bucket, tally in self._tallies.items() if isinstance(bucket, int))

    def _runs(self, posts: Iterable[CountedPost]) -> Iterator[_Run]:
        """Yields runs of posts that only add to the counts. Between two runs, it takes out what has to go.

        That is due after certain posts, so the counts do not depend on how many posts are given at once.
        """
        clock = self._counting.clock
        run: _Run = []
        for post in posts:
            newest = clock.newest
            addition = self._counting.addition_of(post)
            if not isinstance(addition, Addition):
                run.append((post.community, None))
                continue
            run.append((post.community, addition))
            if clock.outlier is not None:
                self._warn_of_outlier(clock.outlier)
            has_window_changed = clock.newest != newest or addition.bucket not in self._tallies
            self._note_growth(addition)
            if self._may_be_overfull(addition.bucket) or (has_window_changed and self._is_expiry_due()):
                yield run
                run = []
                self._tidy()
        if run:
            yield run

    def _note_growth(self, addition: Addition) -> None:
        if addition.bucket not in self._tallies:
            self._tallies[addition.bucket] = Tally()
        if self._sizes[addition.bucket] < _SIZE_WITH_EVERYDAY_WORDS:
            self._sizes[addition.bucket] += len(addition.everyday)
        self._sizes[addition.bucket] += len(addition.uncommon)
        self._growth += max(len(addition.uncommon), _MIN_GROWTH)

    def _may_be_overfull(self, bucket: Bucket) -> bool:
        """The index and the communities have bounds too, so all is measured after a bucket's worth of words."""
        return self._growth >= self._bucket_words or self._sizes[bucket] > _OVERFILL * self._bound_of(bucket)

    def _bound_of(self, bucket: Bucket) -> int:
        return _MAX_STANDING_WORDS if bucket == STANDING else self._bucket_words

    def _is_expiry_due(self) -> bool:
        newest = self._counting.clock.newest or 0
        oldest_to_wait = newest - self.window.buckets - int(_EXPIRED_SHARE * self.window.buckets) + 1
        may_wait = range(oldest_to_wait, newest)
        return any(bucket is None or bucket not in may_wait for bucket in self._outside_window())

    def _dated(self) -> list[int]:
        return [bucket for bucket in self._tallies if isinstance(bucket, int)]

    def _add_run(self, run: _Run) -> list[str]:
        """Returns the words that came into the index."""
        by_bucket: defaultdict[Bucket, list[Addition]] = defaultdict(list)
        for _, addition in run:
            if addition:
                by_bucket[addition.bucket].append(addition)
        return [word for bucket, additions in by_bucket.items() for word in self._merge(bucket, Tally.of(additions))]

    def _merge(self, bucket: Bucket, tally: Tally) -> list[str]:
        added = self._tallies.setdefault(bucket, Tally()).merge(tally)
        return self.table.add(added)

    def _outside_window(self) -> list[Bucket]:
        """Returns the buckets that have expired, the surplus of those ahead, and that of the first undated posts."""
        clock = self._counting.clock
        dated = self._dated()
        outside: list[Bucket] = [bucket for bucket in dated if self.window.has_expired(bucket, clock.newest)]
        outside += surplus_outliers(filter(clock.is_ahead, dated), self.window)
        if None in self._tallies and dated:
            outside.append(None)
        return outside

    def _expire(self) -> None:
        for bucket in self._outside_window():
            tally = self._tallies.pop(bucket)
            self.table.subtract(tally)
            size = self._sizes.pop(bucket, 0)
            if bucket is None:
                self._merge(min(self._dated()), tally)
                self._sizes[min(self._dated())] += size

    def _tidy(self) -> None:
        """Drops the buckets that are outside the window, and the rarest words of those that are overfull."""
        self._expire()
        for bucket in sorted(self._tallies, key=str):
            tally = self._tallies[bucket]
            kept = tally.pruned(self._bound_of(bucket))
            if kept is not tally:
                self.table.replace(tally, kept)
                self._tallies[bucket] = kept
            self._sizes[bucket] = len(kept)
        self._growth = 0
        self.table.thin_index()

    def _warn_of_outlier(self, bucket: int) -> None:
        self._counting.clock.outlier = None
        self._warnings += 1
        if self._warnings <= _MAX_WARNINGS:
            day = datetime.fromtimestamp(bucket * self.window.bucket_seconds, UTC).date()
            log.warning("A post from about %s is far later than those around it. It does not move the window.", day)


def _counted_post(
    post: str | Result, community: str | None, created_at: float | None, dating: Dating, author: object
) -> CountedPost:
    if isinstance(post, Result):
        text = post.text
        language = post.language
        words = post.vocabulary
    else:
        text = checked_text(post)
        language, words = language_and_words(Doc(text))
    writer = None if unless_missing(author) is None else str(author)
    return CountedPost(checksum_of_text(text), language, words, unless_missing(community), created_at, dating, writer)
