"""The spellings that people use for a term."""

from math import log
from typing import NamedTuple

from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

from lexnorm_core.counts.table import Counts
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.words import ENGLISH, sound
from lexnorm_core.ranking.default.candidates import CandidateFinder
from lexnorm_core.ranking.method import Knowledge

# The term is given the benefit of the doubt over other readings, in nats: a keyword filter is after recall.
_HEAD_START = 2.0


class Variant(NamedTuple):
    spelling: str
    posts: int


def find_variants(term: str, counts: Counts) -> list[Variant]:
    """The term itself, if it is used, and its misspellings, most used first."""
    knowledge = Knowledge(default_lexicon(), counts)
    finder = CandidateFinder(knowledge)
    near = extract(term, list(counts.total), scorer=OSA.distance, score_cutoff=min(4, len(term) // 2), limit=None)
    spellings = [
        word for word, distance, _ in near if not distance or _stands_for(word, term, distance, knowledge, finder)
    ]
    return sorted((Variant(word, counts.total[word]) for word in spellings), key=lambda one: (-one.posts, one.spelling))


def _stands_for(word: str, term: str, distance: float, knowledge: Knowledge, finder: CandidateFinder) -> bool:
    lexicon = knowledge.lexicon
    if word in lexicon.trusted:
        is_same_drug = lexicon.same_drug(word, term) and not lexicon.flags_of(word) & ENGLISH
        american = tables.british_spellings()
        return is_same_drug or american.get(word, word) == american.get(term, term)
    if meant := tables.misspellings().get(word):
        return meant == term
    if distance > max(1, len(term) // 3) + (sound(word) == sound(term)):
        return False
    own = lexicon.typos.score(term, word) + log(knowledge.frequency(term) + 5) + _HEAD_START
    others = [
        option for option in (*finder.listed(word), *finder.learned(word)) if not lexicon.same_drug(option.words, term)
    ]
    return all(
        option.words == term or option.typo_score + log(option.weight + knowledge.counts.posts(option.words)) < own
        for option in others
    )
