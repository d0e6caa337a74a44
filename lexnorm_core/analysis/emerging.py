"""Unknown words whose use is rising."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import erfc, log, sqrt
from typing import NamedTuple

from lexnorm_core.analysis.likeness import DrugLikeness
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.counts.clock import QUORUM
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.tally import EVERYONE, Tally
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.candidates import CandidateFinder
from lexnorm_core.methods.default.features.static import describe_typed
from lexnorm_core.resources import Resources
from lexnorm_core.text.redaction import redact

# In a large community even a small rise is significant, so a word's use must also double.
_MIN_RISE = 2.0
# The usual level of significance.
_MAX_P_VALUE = 0.05
# Shorter unknown words are initials and stray letters.
_MIN_LENGTH = 3
# Keeps a word that was never seen before from rising without bound.
_HALF_A_POST = 0.5
# General text has a word this often only if it is no news.
_ORDINARY_ZIPF = 3.0
# Posts that come after a gap are taken as misdated if they are a smaller share of all than this.
_OUTLIER_SHARE = 0.05


class Emerging(NamedTuple):
    community: str | None
    word: str
    recent_posts: int
    earlier_posts: int
    #: Recent posts, over what the earlier share of the community's words, or else the background, would predict.
    rise: float
    #: The chance of so many recent posts, if the word's share had not risen.
    p_value: float
    looks_like_drug: bool
    example: str | None


class _Sample(NamedTuple):
    """The posts that hold a word, among the counts of all uncommon words."""

    posts: float
    size: float


class EmergingFinder:
    def __init__(self, counts: Counts, uses: Uses | None = None, lexicon: Lexicon | None = None) -> None:
        self._lexicon = lexicon or default_lexicon()
        self._counts = counts
        self._uses = uses
        resources = Resources(self._lexicon)
        self._finder = resources.shared(CandidateFinder)
        self._likeness = DrugLikeness(resources)

    def find(self, tallies: Iterable[tuple[int, Tally]], recent_buckets: int, min_posts: int) -> list[Emerging]:
        """Returns the rising words: drug-like ones first, then by significance. With no dated posts all are recent."""
        recent, earlier = _divided(list(tallies), recent_buckets, min_posts)
        found: list[Emerging] = []
        for community, words in (recent.posts or self._undated()).items():
            found += self._rising(community, words, earlier.posts.get(community, Counter()), min_posts)
        return sorted(found, key=lambda one: (not one.looks_like_drug, one.p_value, one.word))

    def _undated(self) -> dict[str, Counter[str]]:
        rest = self._counts.total.copy()
        for words in self._counts.communities.values():
            rest.subtract(words)
        return self._counts.communities | {EVERYONE: +rest}

    def _rising(self, community: str, words: Counter[str], before: Counter[str], min_posts: int) -> Iterator[Emerging]:
        lexicon = self._lexicon
        size = self._uncommon_total(words)
        earlier_size = self._uncommon_total(before)
        for word in words:
            # One writer's posts count once.
            posts = min(words[word], self._counts.posts(word))
            if posts < min_posts or len(word) < _MIN_LENGTH or " " in word or lexicon.has(word, LISTED):
                continue
            # It must stand out against both: a community with a short past makes every word look new.
            references = [_Sample(before[word], earlier_size)] if earlier_size else []
            references.append(_Sample(lexicon.weight_of(word), lexicon.uncommon_weight))
            p_value = max(_p_value(_Sample(posts, size), reference) for reference in references)
            expected = references[0].posts * size / references[0].size
            rise = posts / (expected + _HALF_A_POST)
            if rise >= _MIN_RISE and p_value <= _MAX_P_VALUE and self._is_new_word(word):
                uses = self._uses.of(word, community) if self._uses else []
                yield Emerging(
                    community=community or None,
                    word=word,
                    recent_posts=posts,
                    earlier_posts=before[word],
                    rise=round(rise, 1),
                    p_value=float(f"{p_value:.2g}"),
                    looks_like_drug=self._likeness.looks_like_a_drug(word, uses),
                    example=redact(uses[0]) if uses else None,
                )

    def _uncommon_total(self, words: Counter[str]) -> int:
        return sum(words[word] for word in words.keys() - self._lexicon.everyday)

    def _is_new_word(self, word: str) -> bool:
        """Returns whether a word is no form of an ordinary one ("rehome", "durations"), and no misspelling."""
        typed = describe_typed(self._lexicon, word)
        if typed.affixed_word or typed.inflected_word or typed.derived_word or typed.typed_zipf >= _ORDINARY_ZIPF:
            return False
        counts = CountsView(self._counts, self._lexicon)
        return word not in tables.misspellings() and not self._finder.is_misspelling(word, counts)


def _divided(tallies: list[tuple[int, Tally]], recent_buckets: int, min_posts: int) -> tuple[Tally, Tally]:
    recent = Tally()
    earlier = Tally()
    first_recent = _last_bucket(tallies, recent_buckets, min_posts) - recent_buckets + 1
    for bucket, tally in tallies:
        period = recent if bucket >= first_recent else earlier
        period.merge(tally)
    return recent, earlier


def _last_bucket(tallies: list[tuple[int, Tally]], recent_buckets: int, min_posts: int) -> int:
    """Returns where the posts end. A few that stand alone after a gap probably have a wrong time."""
    # A bucket has at least as many posts as its commonest word.
    posts: Counter[int] = Counter()
    for bucket, tally in tallies:
        commonest = [max(words.values(), default=0) for words in tally.posts.values()]
        posts[bucket] = max([posts[bucket], *commonest])
    min_posts_after_a_gap = max(min_posts, min(QUORUM, _OUTLIER_SHARE * posts.total()))
    for last in sorted(posts, reverse=True):
        last_earlier = last - recent_buckets
        recent = sum(posts[bucket] for bucket in posts if last_earlier < bucket <= last)
        follows_a_gap = not any(last_earlier - recent_buckets < bucket <= last_earlier for bucket in posts)
        needed = min_posts_after_a_gap if follows_a_gap else min_posts
        if recent >= needed:
            return last
    return max(posts, default=0)


def _p_value(recent: _Sample, reference: _Sample) -> float:
    """Runs Dunning's log-likelihood ratio test, one-sided."""
    share = (recent.posts + reference.posts) / (recent.size + reference.size)
    if recent.posts <= share * recent.size:
        return 1.0
    half_g = sum(posts * log(posts / (share * size)) for posts, size in (recent, reference) if posts)
    return erfc(sqrt(max(0.0, half_g))) / 2
