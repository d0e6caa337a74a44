"""Rolling counts kept in one process. The service keeps the same counts in Kafka."""

import time
from collections.abc import Iterator, Set
from typing import TYPE_CHECKING

from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.table import Counts, Tally, tally_add
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, Window, by_community, merge_into, pruned
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.text.document import Document
from lexnorm_core.text.language import ENGLISH, LanguageDetector

if TYPE_CHECKING:
    from lexnorm_core.normalizer import Result

_MOST_STANDING_WORDS = 500_000


class RollingCounts:
    def __init__(self, window: Window | None = None, *, bucket_words: int = DEFAULT_BUCKET_WORDS) -> None:
        self.window = window or Window()
        self.table = Counts()
        self._bucket_words = bucket_words
        self._everyday = default_lexicon().everyday
        self._languages = LanguageDetector(default_lexicon().arrays, self._everyday)
        self._recent = RecentTexts()
        # None holds posts that came before any dated one, and "standing" those that never expire.
        self._tallies: dict[int | str | None, Tally] = {}
        self._unchecked: dict[int | str | None, int] = {}
        self._newest: int | None = None

    def add(self, post: "str | Result", community: str | None = None, created_at: float | None = None) -> None:
        """Count a text, or a result's text, which is quicker. One just seen, or not in English, is not counted.

        `created_at` is in Unix seconds. A post with no time joins the newest bucket.
        """
        bucket = self._newest
        if created_at is not None:
            bucket = self.window.bucket_of(created_at, time.time())
            if bucket is None or self.window.has_expired(bucket, self._newest):
                return
        if words := self._countable(post):
            if bucket is not None and (self._newest is None or bucket > self._newest):
                self._advance(bucket)
            self._count(bucket, words, community, self._bucket_words)

    def add_standing(self, text: str, community: str | None = None) -> None:
        """Count a post for good: it never expires."""
        if words := self._countable(text):
            self._count("standing", words, community, _MOST_STANDING_WORDS)

    def posts(self, word: str, community: str | None = None) -> int:
        """In how many posts of the window a word is, in one community or in all."""
        return self.table.posts(word.lower(), community)

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """The dated buckets."""
        return ((bucket, tally) for bucket, tally in self._tallies.items() if isinstance(bucket, int))

    def _countable(self, post: "str | Result") -> Set[str]:
        is_new = self._recent.is_new(post if isinstance(post, str) else post.text)
        self._recent.commit()
        if not is_new:
            return frozenset()
        if not isinstance(post, str):
            return post.vocabulary
        document = Document(post)
        return document.countable() if self._languages.detect(document) == ENGLISH else frozenset()

    def _advance(self, newest: int) -> None:
        self._newest = newest
        merge_into(self._tallies.setdefault(newest, {}), self._tallies.pop(None, {}))
        for bucket in [bucket for bucket, _ in self.tallies() if self.window.has_expired(bucket, newest)]:
            self.table.replace(self._tallies.pop(bucket), {})
            self._unchecked.pop(bucket, None)

    def _count(self, bucket: int | str | None, words: Set[str], community: str | None, most_words: int) -> None:
        tally = self._tallies.setdefault(bucket, {})
        for name, part in by_community(words, community, self._everyday):
            tally_add(tally, name, part)
            self.table.add(name, part)
        self._unchecked[bucket] = self._unchecked.get(bucket, 0) + len(words)
        if self._unchecked[bucket] >= most_words // 8:
            self._unchecked[bucket] = 0
            if (kept := pruned(tally, most_words)) is not tally:
                self._tallies[bucket] = kept
                self.table.replace(tally, kept)
