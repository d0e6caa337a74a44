"""Candidates and measures that more than one published method uses."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType

import numpy as np
from rapidfuzz.distance import OSA, Levenshtein, Postfix, Prefix

from lexnorm_core.lexicon.flags import ENGLISH, flagged
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.published.vectors import Vectors, unit
from lexnorm_core.ranking import Candidate, Query, Ranking, Reason
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN
from lexnorm_core.util.storage import Array

# After an edit, the words this close to it are ranked again. No method's context is wider.
_REACH = 9
#: The most edits that any method allows between a word and a candidate.
MAX_DISTANCE = 5
# Unless a method says otherwise, shorter unknown words are left. Each is near too many words.
_MIN_UNKNOWN_LENGTH = 3
# A part of this length or less turns up inside any word.
_MAX_SHORT_PART = 2
# So it must be one of the very commonest words, such as "of" or "my".
_SHORT_PART_ZIPF = 5.9
# An explanation shows this many candidates at most.
_MAX_CANDIDATES = 10
# What each edit takes from a similarity. The paper gives no costs, and this one gives the scores of its examples.
_COST_OF_AN_EDIT = 0.095
# What a split takes beyond its edit.
_COST_OF_A_SPLIT = 0.05
# Two forms of one word share at least this many letters.
_MIN_STEM = 3
# What may follow that stem.
_INFLECTIONS = frozenset({"", "e", "s", "es", "d", "ed", "ing", "'s"})
# The methods that doubt real words ask about the same ones all the time: nine searches in ten are repeats.
_REMEMBERED_WORDS = 10_000
# Each of those words has about ten candidates.
_REMEMBERED_PAIRS = 100_000


class Toolkit:
    """Gives a published method the words of one post, their candidates, and the measures that the papers share."""

    def __init__(self, query: Query, vectors: Vectors | None) -> None:
        self.doc = query.doc
        self.lexicon = query.doc.vocab.lexicon
        self.vectors = vectors
        self._counts = query.counts
        #: The positions to look at.
        self.positions: Sequence[int] = range(len(self.doc.words))
        if query.changed is not None:
            self.positions = sorted(self.doc.positions_near(query.changed, _REACH))

    def unknown(self, min_length: int = _MIN_UNKNOWN_LENGTH) -> Iterator[tuple[int, str]]:
        return ((at, word) for at, word in self._prose(min_length) if self.doc.flags[at] & UNKNOWN)

    def real_words(self, min_length: int) -> Iterator[tuple[int, str]]:
        return ((at, word) for at, word in self._prose(min_length) if self.lexicon.has(word, ENGLISH))

    def _prose(self, min_length: int) -> Iterator[tuple[int, str]]:
        words = self.doc.words
        return ((at, words[at]) for at in self.positions if len(words[at]) >= min_length and self.doc.is_prose(at))

    def neighbours(self, word: str, reach: int) -> dict[str, int]:
        """Returns the listed and counted words within `reach` edits, with their distances."""
        found = dict(_listed_neighbours(self.lexicon, word, reach))
        for other in sorted(self._counts.near(word)):
            distance = OSA.distance(word, other)
            if 0 < distance <= reach:
                found[other] = distance
        return found

    def splits(self, word: str, min_length: int) -> list[tuple[str, str]]:
        parts = [(word[:cut], word[cut:]) for cut in range(1, len(word))]
        return [pair for pair in parts if all(self._is_part(part, min_length) for part in pair)]

    def _is_part(self, word: str, min_length: int) -> bool:
        if len(word) < min_length or word not in self.lexicon.trusted:
            return False
        return len(word) > _MAX_SHORT_PART or self.lexicon.zipf_of(word) > _SHORT_PART_ZIPF

    def count(self, word: str) -> float:
        """Returns the papers' corpus frequency: the posts of the background and of the window that hold the word."""
        return self.lexicon.posts[self.lexicon.ids.get(word, UNKNOWN_ID)] + self._counts.posts(word)

    def context(self, first: int, last: int, reach: int, *, reciprocal: bool = False) -> Array | None:
        """Returns the direction of the sum of the vectors of up to `reach` words on each side."""
        if self.vectors is None:
            return None
        before = self.doc.words[max(0, first - reach) : first]
        after = self.doc.words[last + 1 : last + 1 + reach]
        rows = []
        weights = []
        for side in (before[::-1], after):
            for away, word in enumerate(side, 1):
                if word in self.vectors.ids:
                    rows.append(self.vectors.ids[word])
                    weights.append(1 / away if reciprocal else 1)
        if not rows:
            return None
        return unit(np.array(weights, np.float32) @ self.vectors.inputs[rows])

    def similarity(self, word: str, direction: Array | None) -> float:
        """Returns the cosine, or 0 for a word that the vectors do not hold."""
        return self.vectors.similarity(word, direction) if self.vectors and word in self.vectors.ids else 0.0


class PublishedMethod(ABC):
    """Ranks one post at a time, and has its paper's own test for when to correct."""

    min_confidence: Mapping[str, float] = MappingProxyType({})
    #: The most that an unknown word takes, in the units of `budget.py`.
    max_work = 300
    #: What any other word takes.
    known_work = 0

    def __init__(self, vectors: Vectors | None) -> None:
        self._vectors = vectors

    def work(self, doc: Doc) -> Array:
        return np.where(flagged(np.asarray(doc.flags), UNKNOWN), self.max_work, self.known_work)

    def rank(self, queries: Sequence[Query], threshold: float) -> list[list[Ranking]]:
        return [list(self.rankings(Toolkit(query, self._vectors))) for query in queries]

    @abstractmethod
    def rankings(self, tools: Toolkit) -> Iterator[Ranking]: ...


@lru_cache(_REMEMBERED_WORDS)
def _listed_neighbours(lexicon: Lexicon, word: str, reach: int) -> dict[str, int]:
    return lexicon.within(word, reach)


@lru_cache(_REMEMBERED_PAIRS)
def orthography(typed: str, meant: str) -> tuple[float, float, float]:
    """Returns Kilicoglu's three similarities: by edits, by sound, and by the letters shared at both ends."""
    by_edits = 1 - _COST_OF_AN_EDIT * OSA.distance(typed, meant)
    if " " in meant:
        by_edits -= _COST_OF_A_SPLIT
    by_sound = 1 - _COST_OF_AN_EDIT * Levenshtein.distance(sound(typed), sound(meant))
    shared = Prefix.similarity(typed, meant) + Postfix.similarity(typed, meant)
    by_ends = min(shared, len(typed), len(meant)) / max(len(typed), len(meant))
    return by_edits, by_sound, by_ends


def is_inflection(one: str, other: str) -> bool:
    stem = Prefix.similarity(one, other)
    return stem >= _MIN_STEM and one[stem:] in _INFLECTIONS and other[stem:] in _INFLECTIONS


def ranked(first: int, last: int, candidates: Sequence[Candidate], veto: Reason | None = None) -> list[Ranking]:
    """Returns one ranking, or none if there are no candidates. A score, held between 0 and 1, is the confidence."""
    ordered = sorted(candidates, key=lambda candidate: -candidate.confidence)[:_MAX_CANDIDATES]
    clipped = [candidate._replace(confidence=min(1.0, max(0.0, candidate.confidence))) for candidate in ordered]
    return [Ranking(first, last, clipped, veto)] if clipped else []
