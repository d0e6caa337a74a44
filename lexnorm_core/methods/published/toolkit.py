"""Candidates and measures that more than one published method uses."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType

import numpy as np
from rapidfuzz.distance import OSA, Levenshtein, Postfix, Prefix

from lexnorm_core.lexicon.flags import ENGLISH, flagged
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.published.vectors import Vectors, unit
from lexnorm_core.ranking import Candidate, Query, Ranked, Ranking, Reason
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN
from lexnorm_core.util.storage import Array

# After an edit, the words this close to it are ranked again. No method's context is wider.
_REACH = 9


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

    def unknown(self, min_length: int = 3) -> Iterator[tuple[int, str]]:
        return ((at, word) for at, word in self._prose(min_length) if self.doc.flags[at] & UNKNOWN)

    def real_words(self, min_length: int) -> Iterator[tuple[int, str]]:
        return ((at, word) for at, word in self._prose(min_length) if self.lexicon.has(word, ENGLISH))

    def _prose(self, min_length: int) -> Iterator[tuple[int, str]]:
        words = self.doc.words
        return ((at, words[at]) for at in self.positions if len(words[at]) >= min_length and self.doc.is_prose(at))

    def neighbours(self, word: str, reach: int) -> dict[str, int]:
        """Returns the listed and counted words within `reach` edits, with their distances."""
        counted = {other: OSA.distance(word, other) for other in sorted(self._counts.near(word))}
        return _listed_neighbours(self.lexicon, word, reach) | {
            other: away for other, away in counted.items() if 0 < away <= reach
        }

    def splits(self, word: str, min_length: int) -> list[tuple[str, str]]:
        parts = [(word[:cut], word[cut:]) for cut in range(1, len(word))]
        return [pair for pair in parts if all(self._is_part(part, min_length) for part in pair)]

    def _is_part(self, word: str, min_length: int) -> bool:
        return (
            len(word) >= min_length
            and word in self.lexicon.trusted
            and (len(word) > 2 or self.lexicon.zipf_of(word) > 5.9)
        )

    def count(self, word: str) -> float:
        """Returns the papers' corpus frequency: the posts of the background and of the window that hold the word."""
        return self.lexicon.posts[self.lexicon.ids.get(word, 0)] + self._counts.posts(word)

    def context(self, first: int, last: int, reach: int, *, reciprocal: bool = False) -> Array | None:
        """Returns the direction of the sum of the vectors of up to `reach` words on each side."""
        if self.vectors is None:
            return None
        sides = (self.doc.words[max(0, first - reach) : first][::-1], self.doc.words[last + 1 : last + 1 + reach])
        ids = self.vectors.ids
        known = [
            (ids[word], 1 / away if reciprocal else 1)
            for side in sides
            for away, word in enumerate(side, 1)
            if word in ids
        ]
        if not known:
            return None
        rows, weights = zip(*known, strict=True)
        return unit(np.array(weights, np.float32) @ self.vectors.inputs[list(rows)])

    def similarity(self, word: str, direction: Array | None) -> float:
        """Returns the cosine, or 0 for a word that the vectors do not hold."""
        return self.vectors.similarity(word, direction) if self.vectors and word in self.vectors.ids else 0.0


class PublishedMethod(ABC):
    """Ranks one post at a time, and has its paper's own test for when to correct."""

    min_confidence: Mapping[str, float] = MappingProxyType({})
    #: In the units of `budget.py`: the most that an unknown word takes, and what any other word does.
    max_work = 300
    known_work = 0

    def __init__(self, vectors: Vectors | None) -> None:
        self._vectors = vectors

    def work(self, doc: Doc) -> Array:
        return np.where(flagged(np.asarray(doc.flags), UNKNOWN), self.max_work, self.known_work)

    def rank(self, queries: Sequence[Query], threshold: float) -> list[Ranked]:
        return [Ranked(list(self.rankings(Toolkit(query, self._vectors)))) for query in queries]

    @abstractmethod
    def rankings(self, tools: Toolkit) -> Iterator[Ranking]: ...


@lru_cache(10_000)
def _listed_neighbours(lexicon: Lexicon, word: str, reach: int) -> dict[str, int]:
    return lexicon.within(word, reach)


@lru_cache(100_000)
def orthography(typed: str, meant: str) -> tuple[float, float, float]:
    """Returns Kilicoglu's three similarities: by edits, by sound, and by the letters shared at both ends."""
    longer = max(len(typed), len(meant))
    ends = Prefix.similarity(typed, meant) + Postfix.similarity(typed, meant)
    return (
        1 - 0.095 * OSA.distance(typed, meant) - 0.05 * (" " in meant),
        1 - 0.095 * Levenshtein.distance(sound(typed), sound(meant)),
        min(ends, len(typed), len(meant)) / longer,
    )


def is_inflection(one: str, other: str) -> bool:
    stem = Prefix.similarity(one, other)
    return stem > 2 and {one[stem:], other[stem:]} <= {"", "e", "s", "es", "d", "ed", "ing", "'s"}


def ranked(first: int, last: int, candidates: Sequence[Candidate], veto: Reason | None = None) -> list[Ranking]:
    """Returns one ranking, or none if there are no candidates. A score, held between 0 and 1, is the confidence."""
    ordered = sorted(candidates, key=lambda candidate: -candidate.confidence)[:10]
    clipped = [candidate._replace(confidence=min(1.0, max(0.0, candidate.confidence))) for candidate in ordered]
    return [Ranking(first, last, clipped, veto)] if clipped else []
