"""Rolling counts kept in one process. The service keeps the same counts in Kafka."""

import time
from collections.abc import Iterator, Set
from datetime import datetime
from functools import cache

from lexnorm_core.arguments import as_seconds, checked_text, unless_missing
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.table import Counts, Tally, tally_add
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, Window, by_community, merge_into, pruned, tally_size
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.languages import LanguageDetector
from lexnorm_core.result import Result
from lexnorm_core.text.document import Document
from lexnorm_core.text.language import ENGLISH

_MOST_STANDING_WORDS = 500_000
#: A dated bucket's number. None holds posts that came before any dated one, and "standing" those that never expire.
_Bucket = int | str | None


class RollingCounts:
    def __init__(self, window: Window | None = None, *, bucket_words: int = DEFAULT_BUCKET_WORDS) -> None:
        self.window = window or Window()
        self.table = Counts()
        self._bucket_words = bucket_words
        self._recent = RecentTexts()
        self._tallies: dict[_Bucket, Tally] = {}
        self._unchecked: dict[_Bucket, int] = {}
        self._newest: int | None = None

    def add(
        self, post: str | Result, community: str | None = None, created_at: float | datetime | str | None = None
    ) -> None:
        """Count a text, or a result's text, which is quicker. One just seen, or not in English, is not counted.

        `created_at` is a datetime, an ISO 8601 string or Unix seconds. A post with no time joins the newest bucket.
        """
        bucket = self._newest
        if created_at is not None:
            bucket = self.window.bucket_of(as_seconds(created_at), time.time())
            if bucket is None or self.window.has_expired(bucket, self._newest):
                return
        if words := self._countable(post):
            self._reach(bucket)
            self._count(bucket, words, community, self._bucket_words)

    def add_standing(self, text: str, community: str | None = None) -> None:
        """Count a post for good: it never expires."""
        if words := self._countable(text):
            self._count("standing", words, community, _MOST_STANDING_WORDS)

    def add_tally(self, bucket: int | None, tally: Tally) -> None:
        """Take in what another process has counted. This is not part of the public API."""
        bucket = self._newest if bucket is None else bucket
        if bucket is None or not self.window.has_expired(bucket, self._newest):
            self._reach(bucket)
            merge_into(self._tallies.setdefault(bucket, {}), tally)
            self.table.replace({}, tally)
            self._keep_in_bounds(bucket, tally_size(tally), self._bucket_words)

    def posts(self, word: str, community: str | None = None) -> int:
        """In how many posts of the window a word is, in one community or in all."""
        return self.table.posts(word.lower(), community)

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """The dated buckets."""
        return ((bucket, tally) for bucket, tally in self._tallies.items() if isinstance(bucket, int))

    def _countable(self, post: str | Result) -> Set[str]:
        text = post.text if isinstance(post, Result) else checked_text(post)
        is_new = self._recent.is_new(text)
        self._recent.commit()
        if not is_new:
            return frozenset()
        return post.vocabulary if isinstance(post, Result) else vocabulary_of(text)

    def _reach(self, bucket: int | None) -> None:
        """Moves the window on, if the bucket is past its end."""
        if bucket is None or (self._newest is not None and bucket <= self._newest):
            return
        self._newest = bucket
        merge_into(self._tallies.setdefault(bucket, {}), self._tallies.pop(None, {}))
        for expired in [old for old, _ in self.tallies() if self.window.has_expired(old, bucket)]:
            self.table.replace(self._tallies.pop(expired), {})
            self._unchecked.pop(expired, None)

    def _count(self, bucket: _Bucket, words: Set[str], community: str | None, most_words: int) -> None:
        tally = self._tallies.setdefault(bucket, {})
        for name, part in by_community(words, unless_missing(community), default_lexicon().everyday):
            tally_add(tally, name, part)
            self.table.add(name, part)
        self._keep_in_bounds(bucket, len(words), most_words)

    def _keep_in_bounds(self, bucket: _Bucket, added: int, most_words: int) -> None:
        self._unchecked[bucket] = self._unchecked.get(bucket, 0) + added
        if self._unchecked[bucket] >= most_words // 8:
            self._unchecked[bucket], tally = 0, self._tallies[bucket]
            if (kept := pruned(tally, most_words)) is not tally:
                self._tallies[bucket] = kept
                self.table.replace(tally, kept)


def vocabulary_of(text: str) -> frozenset[str]:
    """The words of a text that are counted."""
    document = Document(text)
    return document.countable() if _languages().detect(document) == ENGLISH else frozenset()


@cache
def _languages() -> LanguageDetector:
    return LanguageDetector(default_lexicon())
