"""The evidence that a whole post and its community give: how likely a mistake is here at all."""

import re
from math import log, log1p
from typing import NamedTuple

from lexnorm_core.lexicon import tables
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document

# The share of known misspellings among uncommon words in a typical community, and how many words it counts for.
_USUAL_SLIPS, _USUAL_WEIGHT = 0.012, 400
# Past these a count says nothing more, and a busy stream would leave the range that the ranker was fitted to.
_MOST_COUNTED, _MOST_LIVE, _MOST_SURPLUS = log1p(100), log1p(100), 3.0
_GLANCE = 2000
_find_lower_case_starts = re.compile(r"[.!?\n] *[a-z]").findall
_find_capital_starts = re.compile(r"[.!?\n] *[A-Z]").findall


class Setting(NamedTuple):
    chatter: float  # the post has a handle or a hashtag
    post_length: float
    post_slips: float  # its known misspellings, other than the word in question
    post_unknown: float  # its other unknown words, for its length
    lower_case_i: float
    lower_case_starts: float  # the share of its sentences
    community_slips: float  # known misspellings in the counts, against a typical community
    counted: float  # how much the counts hold, in all and for this community
    counted_here: float


class SettingEvidence:
    def __init__(self, knowledge: Knowledge, document: Document, unknown: list[int]) -> None:
        counts, misspellings = knowledge.counts, tables.misspellings()
        self._unknown = [document.words[at] for at in unknown]
        self._slips = {word for word in self._unknown if word in misspellings}
        self._length = len(document.words)
        opening = "." + document.text[:_GLANCE]
        lower, capital = len(_find_lower_case_starts(opening)), len(_find_capital_starts(opening))
        slips, uncommon = counts.spelling_habits(document.community)
        self.of_post = Setting(
            chatter=document.is_chatter,
            post_length=log(min(self._length, 500)),
            post_slips=log1p(len(self._slips)),
            post_unknown=self._share(len(self._unknown)),
            lower_case_i=" i " in opening,
            lower_case_starts=lower / (lower + capital + 1),
            community_slips=log((slips / _USUAL_SLIPS + _USUAL_WEIGHT) / (uncommon + _USUAL_WEIGHT)),
            counted=min(log1p(counts.spelling_habits(None)[1] / 1000), _MOST_COUNTED),
            counted_here=min(log1p(uncommon / 1000), _MOST_COUNTED),
        )

    def apart_from(self, unknown_word: str) -> Setting:
        return self.of_post._replace(
            post_slips=log1p(len(self._slips) - (unknown_word in self._slips)),
            post_unknown=self._share(len(self._unknown) - 1),
        )

    def _share(self, words: int) -> float:
        return log1p(100 * words / (self._length + 20))


def live_posts(knowledge: Knowledge, word: str, community: str | None = None) -> float:
    return min(log1p(knowledge.counts.posts(word, community)), _MOST_LIVE)


def surplus(knowledge: Knowledge, word: str, community: str | None) -> float:
    """How much more a community writes a word than the background would lead one to expect."""
    lexicon, counts = knowledge.lexicon, knowledge.counts
    scope = None if word in lexicon.everyday else community
    expected = lexicon.weight_of(word) * counts.spelling_habits(scope)[1] / lexicon.uncommon_weight
    return max(-_MOST_SURPLUS, min(_MOST_SURPLUS, log((counts.posts(word, scope) + 1) / (expected + 1))))
