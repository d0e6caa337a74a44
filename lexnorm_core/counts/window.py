"""The time window, and the bound on what one bucket of it may hold."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from lexnorm_core.counts.table import EVERYONE, Tally, tally_add
from lexnorm_core.errors import LexnormError
from lexnorm_core.lexicon.cache import default_lexicon

WEEK = 7 * 24 * 3600
DEFAULT_BUCKET_WORDS = 32_000
_WORDS_FOR_EACH_COMMUNITY = 10
# A wrong time zone puts a post up to this far ahead. It counts as written now.
_CLOCK_ERROR = 24 * 3600


@dataclass(frozen=True, kw_only=True)
class Window:
    """The newest `buckets` spans of `bucket_seconds` each, by the posts' own times."""

    bucket_seconds: int = WEEK
    buckets: int = 52

    def __post_init__(self) -> None:
        if self.bucket_seconds < 1 or self.buckets < 1:
            raise LexnormError("a window needs at least one bucket, of at least one second")

    def bucket_of(self, written_at: float, now: float) -> int | None:
        """Returns None for a time in the future, which must not move the window."""
        return None if written_at > now + _CLOCK_ERROR else int(min(written_at, now) // self.bucket_seconds)

    def period_of(self, bucket: object) -> object:
        """Returns which of the spans of one window's length a bucket is in."""
        return bucket // self.buckets if isinstance(bucket, int) else bucket

    def has_expired(self, bucket: int, newest: int | None) -> bool:
        return newest is not None and bucket <= newest - self.buckets


def count_post(tally: Tally, words: frozenset[str], community: str | None) -> list[str]:
    """Adds a post's distinct words to a tally, and returns those that are not everyday ones.

    Everyday words say nothing about a community, and counted for each one they would crowd out its terms.
    """
    # The order of a set differs from run to run, and would decide which words a full bucket drops.
    uncommon = sorted(words - default_lexicon().everyday)
    tally_add(tally, community or EVERYONE, uncommon)
    tally_add(tally, EVERYONE, words.difference(uncommon))
    return uncommon


def count_posts(posts: Mapping[str | None, Sequence[frozenset[str]]]) -> Tally:
    """Counts as `count_post` does, for all the posts of each community at once."""
    tally: Tally = {}
    everyday = default_lexicon().everyday
    for community, of_community in posts.items():
        uncommon = chain.from_iterable([words - everyday for words in of_community])
        tally_add(tally, community or EVERYONE, sorted(uncommon))
    of_all = Counter(chain.from_iterable(chain.from_iterable(posts.values())))
    tally_add(tally, EVERYONE, {word: of_all[word] for word in of_all.keys() & everyday})
    return tally


def tally_size(tally: Tally) -> int:
    return sum(map(len, tally.values()))


def merge_into(tally: Tally, other: Tally) -> None:
    for community, words in other.items():
        tally_add(tally, community, words)


def pruned(tally: Tally, max_words: int) -> Tally:
    """Returns `tally` itself if it fits. Otherwise it pools the smallest communities and drops the rarest words.

    A quarter of the room is cleared, so that a new word has time to gather posts before the next cut.
    """
    max_communities = max(2, max_words // _WORDS_FOR_EACH_COMMUNITY)
    if len(tally) > max_communities:
        largest_first = sorted(tally, key=lambda community: -tally[community].total())
        pooled: Tally = {}
        for rank, community in enumerate(largest_first):
            tally_add(pooled, community if rank < max_communities * 3 // 4 else EVERYONE, tally[community])
        tally = pooled
    if tally_size(tally) <= max_words:
        return tally
    counted = [(posts, community, word) for community, words in tally.items() for word, posts in words.items()]
    # The sort is stable, so of equally rare words those that have waited longest go first. Everyday words go last.
    everyday = default_lexicon().everyday
    counted.sort(key=lambda item: (item[0], item[2] if item[2] in everyday else ""))
    kept: Tally = {}
    for posts, community, word in counted[-max(1, max_words * 3 // 4) :]:
        kept.setdefault(community, Counter())[word] = posts
    return kept
