"""Unknown words whose use is rising."""

from collections import Counter
from typing import NamedTuple

from lexnorm_core import LexnormError
from lexnorm_core.counts.table import Counts, Tally
from lexnorm_core.counts.window import merge_into
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.words import LISTED
from lexnorm_core.ranking.default.candidates import CandidateFinder
from lexnorm_core.ranking.method import Knowledge

_LEAST_RISE = 2.0


class Emerging(NamedTuple):
    community: str | None
    word: str
    recent_posts: int
    earlier_posts: int
    #: Recent posts, over what the earlier share of the community's words would predict.
    rise: float


def find_emerging(
    counts: Counts, tallies: list[tuple[int, Tally]], recent_buckets: int, min_posts: int
) -> list[Emerging]:
    if not tallies:
        raise LexnormError("there are no dated posts to compare: each needs a created_at")
    lexicon = default_lexicon()
    finder = CandidateFinder(Knowledge(lexicon, counts))
    first_recent = max(bucket for bucket, _ in tallies) - recent_buckets + 1
    recent: Tally = {}
    earlier: Tally = {}
    for bucket, tally in tallies:
        merge_into(recent if bucket >= first_recent else earlier, tally)

    found = []
    for community, words in recent.items():
        before = earlier.get(community, Counter())
        growth = words.total() / before.total() if before else 0.0
        for word, posts in words.items():
            is_unknown = len(word) > 2 and not lexicon.flags_of(word) & LISTED and word not in tables.misspellings()
            # Half a post keeps a word that was never seen before from rising without bound.
            rise = posts / (before[word] * growth + 0.5)
            if posts >= min_posts and is_unknown and rise >= _LEAST_RISE and not finder.is_misspelling(word):
                found.append(Emerging(community or None, word, posts, before[word], round(rise, 1)))
    return sorted(found, key=lambda one: (-one.rise, -one.recent_posts, one.word))
