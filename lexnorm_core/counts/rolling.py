"""Rolling counts kept in one process. The service keeps the same counts in Kafka."""

import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from lexnorm_core.arguments import as_seconds, checked_text, unless_missing
from lexnorm_core.counts.clock import WindowClock, surplus_outliers
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.saved import STANDING, Bucket, SavedCounts, read_counts, write_counts
from lexnorm_core.counts.table import EVERYONE, Counts, Tally
from lexnorm_core.counts.view import CountLog
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, Window, count_post, merge_into, pruned, tally_size
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.result import Result
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.language import detect_language

log = logging.getLogger(__name__)

_MAX_WARNINGS = 3
_NOT_COUNTED = "not counted"
_MAX_STANDING_WORDS = 500_000


class CountedPost(NamedTuple):
    text: str
    #: It is empty for a post that is not to be counted.
    words: frozenset[str]
    community: str | None
    created_at: float | None
    author: str | None = None


class CountedChunk(NamedTuple):
    """Holds what another process has counted. A bucket of None stands for posts with no time."""

    #: Each post's bucket, in order.
    buckets: list[int | None]
    tallies: dict[int | None, Tally]
    #: The unknown words of the posts that have an author, which are in no tally: bucket, words, community and author.
    authored: list[tuple[int | None, frozenset[str], str | None, str]]

    def add(self, bucket: int | None, words: frozenset[str], community: str | None, author: str | None) -> None:
        self.buckets.append(bucket)
        if author is not None and (unknown := words - default_lexicon().trusted):
            self.authored.append((bucket, unknown, community, author))
            words -= unknown
        count_post(self.tallies.setdefault(bucket, {}), words, community)


class RollingCounts:
    """Counts how many posts hold each word, over a window of time."""

    def __init__(self, window: Window | None = None, *, bucket_words: int = DEFAULT_BUCKET_WORDS) -> None:
        self.window = window or Window()
        self.table = Counts()
        self._bucket_words = bucket_words
        self._recent = RecentTexts()
        self._tallies: dict[Bucket, Tally] = {}
        self._unchecked: dict[Bucket, int] = {}
        self._clock, self._warnings = WindowClock(self.window), 0
        # What `_tidy` has to do: the buckets to drop, and what is to be left of the overfull ones.
        self._expired: list[int] = []
        self._overfull: dict[Bucket, Tally] = {}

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
        An unknown word counts only once for each `author`.
        """
        bucket = self._bucket_for(None if created_at is None else as_seconds(created_at))
        if bucket is not _NOT_COUNTED and self._is_new(text := post.text if isinstance(post, Result) else post):
            if words := post.vocabulary if isinstance(post, Result) else vocabulary_of(text):
                self._observe(None if created_at is None else bucket)
                self._count(bucket, self._own(words, unless_missing(author), bucket), unless_missing(community))
            self._tidy()

    def add_batch(self, posts: Sequence[CountedPost]) -> Iterator[CountLog]:
        """Counts posts in order, and yields a log for each run of them. This is not part of the public API.

        A log cannot undo the pruning of a full bucket or index. So a run ends where that is due, and it is done when
        the caller has finished with the log.
        """
        changes = CountLog()
        for text, words, community, created_at, author in posts:
            changes.open_post(self.table, community)
            if words and (bucket := self._bucket_for(created_at)) is not _NOT_COUNTED and self._is_new(text):
                self._observe(None if created_at is None else bucket)
                counted = self._own(words, author, bucket)
                changes.record(counted, self._count(bucket, counted, community))
            while self._expired:
                tally = self._pop_expired()
                changes.record_expiry(tally, *self.table.remove(tally))
            if self._overfull or self.table.is_index_full:
                yield changes
                self._tidy()
                changes = CountLog()
        if changes:
            yield changes

    def add_standing(self, text: str, community: str | None = None, *, author: str | None = None) -> None:
        """Counts a post for good: it never expires."""
        if self._is_new(text):
            words = self._own(vocabulary_of(text), unless_missing(author), STANDING)
            self._count(STANDING, words, unless_missing(community))
            self._tidy()

    def add_chunk(self, chunk: CountedChunk) -> None:
        """Takes in what another process has counted. This is not part of the public API."""
        for given in chunk.buckets:
            self._observe(given)
        for given, tally in chunk.tallies.items():
            if (bucket := self._place_of(given)) is not _NOT_COUNTED:
                merge_into(self._tallies.setdefault(bucket, {}), tally)
                self.table.replace({}, tally)
                self._check_size(bucket, tally_size(tally))
                self._tidy()
        for given, words, community, author in chunk.authored:
            if (bucket := self._place_of(given)) is not _NOT_COUNTED:
                self._count(bucket, self._own(words, author, bucket), community)
                self._tidy()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the counts and their window to a file, which `load` and `--counts` read."""
        tallies = list(self._tallies.items())
        write_counts(Path(path), SavedCounts(self.window, self._bucket_words, tallies, self._clock.newest))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "RollingCounts":
        """Reads saved counts. Raises `LexnormError` for a file that is damaged, or is from a later release."""
        return cls.of_tallies(*read_counts(Path(path)))

    @classmethod
    def of_tallies(
        cls, window: Window, bucket_words: int, tallies: Iterable[tuple[Bucket, Tally]], newest: int | None
    ) -> "RollingCounts":
        """Returns counts that hold exactly these buckets. This is not part of the public API."""
        counts = cls(window, bucket_words=bucket_words)
        counts._clock.advance(newest)
        for bucket, tally in tallies:
            merge_into(counts._tallies.setdefault(bucket, {}), tally)
            counts.table.replace({}, tally)
        return counts

    def add_to(self, table: Counts) -> None:
        """Adds all these counts to another table, for good. This is not part of the public API."""
        for tally in self._tallies.values():
            table.replace({}, tally)

    def posts(self, word: str, community: str | None = None) -> int:
        """Returns how many posts of the window hold a word, in one community or in all."""
        return self.table.posts(word.lower(), community)

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """Yields the dated buckets."""
        return ((bucket, tally) for bucket, tally in self._tallies.items() if isinstance(bucket, int))

    def _bucket_for(self, created_at: float | None) -> Bucket:
        if created_at is None:
            return self._clock.newest
        bucket = self.window.bucket_of(created_at, time.time())
        return _NOT_COUNTED if bucket is None else self._place_of(bucket)

    def _place_of(self, bucket: int | None) -> Bucket:
        if bucket is None:
            return self._clock.newest
        return _NOT_COUNTED if self.window.has_expired(bucket, self._clock.newest) else bucket

    def _own(self, words: frozenset[str], author: object, bucket: Bucket) -> frozenset[str]:
        if author is None:
            return words
        words = self._recent.without_own_repeats(words, str(author), self.window.period_of(bucket))
        self._recent.commit()
        return words

    def _is_new(self, text: str) -> bool:
        is_new = self._recent.is_new(checked_text(text))
        self._recent.commit()
        return is_new

    def _observe(self, bucket: Bucket) -> None:
        """Moves the window on, as far as the posts agree."""
        if not isinstance(bucket, int):
            return
        before = self._clock.newest
        self._clock.observe(bucket)
        if None in self._tallies:
            merge_into(self._tallies.setdefault(bucket, {}), self._tallies.pop(None))
        if (newest := self._clock.newest) != before:
            self._expired = [old for old, _ in self.tallies() if self.window.has_expired(old, newest)]
        if bucket not in self._tallies and self._clock.is_ahead(bucket):
            self._note_outlier(bucket)

    def _note_outlier(self, bucket: int) -> None:
        ahead = [other for other, _ in self.tallies() if self._clock.is_ahead(other)]
        self._expired += [one for one in surplus_outliers(ahead, self.window) if one not in self._expired]
        if self._clock.is_outlier(bucket) and self._warnings < _MAX_WARNINGS:
            self._warnings += 1
            day = datetime.fromtimestamp(bucket * self.window.bucket_seconds, UTC).date()
            log.warning(
                "A post from about %s is far later than those before it. It does not move the window alone.", day
            )

    def _count(self, bucket: Bucket, words: frozenset[str], community: str | None) -> list[str]:
        """Adds a post's words, and returns those that it brought into the index."""
        if not words:
            return []
        tally = self._tallies.setdefault(bucket, {})
        uncommon = count_post(tally, words, community)
        self._check_size(bucket, len(words))
        return self.table.add_post(community or EVERYONE, words, uncommon)

    def _check_size(self, bucket: Bucket, added: int) -> None:
        """Notes a bucket that has outgrown its bound. Measuring takes time, so it is done now and then."""
        max_words = _MAX_STANDING_WORDS if bucket == STANDING else self._bucket_words
        self._unchecked[bucket] = self._unchecked.get(bucket, 0) + added
        if self._unchecked[bucket] >= max_words // 8:
            self._unchecked[bucket] = 0
            if (kept := pruned(self._tallies[bucket], max_words)) is not self._tallies[bucket]:
                self._overfull[bucket] = kept

    def _pop_expired(self) -> Tally:
        bucket = self._expired.pop()
        self._unchecked.pop(bucket, None)
        return self._tallies.pop(bucket)

    def _tidy(self) -> None:
        """Drops the buckets that have left the window, and the rarest words of those that are overfull."""
        while self._expired:
            self.table.remove(self._pop_expired())
        for full, kept in self._overfull.items():
            self.table.replace(self._tallies[full], kept)
            self._tallies[full] = kept
        self._overfull = {}
        self.table.thin_index()


def vocabulary_of(text: str) -> frozenset[str]:
    """Returns the words of a text that are counted."""
    doc = Doc(text)
    return doc.countable() if detect_language(doc) == ENGLISH else frozenset()
