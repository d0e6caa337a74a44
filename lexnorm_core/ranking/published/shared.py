"""Candidates and measures that more than one published method uses."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType

import numpy as np
from rapidfuzz.distance import OSA, Levenshtein, Postfix, Prefix

from lexnorm_core.lexicon.words import ENGLISH, sound
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking, Reader
from lexnorm_core.ranking.published.vectors import Vectors, unit
from lexnorm_core.storage import Array
from lexnorm_core.text.document import Document

_CACHED_WORDS = 10_000


class Shared:
    def __init__(self, knowledge: Knowledge, vectors: Vectors | None) -> None:
        self.knowledge = knowledge
        self.lexicon = knowledge.lexicon
        self.vectors = vectors
        self._listed = lru_cache(_CACHED_WORDS)(self.lexicon.within)

    def unknown(self, document: Document, shortest: int = 3) -> Iterator[tuple[int, str]]:
        for position in self.knowledge.unknown_positions(document):
            if len(document.words[position]) >= shortest:
                yield position, document.words[position]

    def real_words(self, document: Document, shortest: int) -> Iterator[tuple[int, str]]:
        for position, word in enumerate(document.words):
            if len(word) >= shortest and self.lexicon.flags_of(word) & ENGLISH and document.is_prose(position):
                yield position, word

    def neighbours(self, word: str, reach: int) -> dict[str, int]:
        """Listed and counted words within `reach` edits, with their distances."""
        counted = {other: OSA.distance(word, other) for other in sorted(self.knowledge.counts.index.near(word))}
        return self._listed(word, reach) | {other: away for other, away in counted.items() if 0 < away <= reach}

    def splits(self, word: str, shortest: int) -> list[tuple[str, str]]:
        parts = [(word[:cut], word[cut:]) for cut in range(1, len(word))]
        return [pair for pair in parts if all(self._is_part(part, shortest) for part in pair)]

    def _is_part(self, word: str, shortest: int) -> bool:
        return (
            len(word) >= shortest
            and word in self.lexicon.trusted
            and (len(word) > 2 or self.lexicon.zipf_of(word) > 5.9)
        )

    def count(self, word: str) -> float:
        """The papers' corpus frequency: posts of the background and of the window that hold the word."""
        return self.lexicon.posts[self.lexicon.ids.get(word, 0)] + self.knowledge.counts.posts(word)

    def context(
        self, document: Document, first: int, last: int, reach: int, *, reciprocal: bool = False
    ) -> Array | None:
        """The sum of the vectors of up to `reach` words on each side."""
        if self.vectors is None:
            return None
        sides = (document.words[max(0, first - reach) : first][::-1], document.words[last + 1 : last + 1 + reach])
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
        """0 for a word that the vectors do not hold."""
        return self.vectors.similarity(word, direction) if self.vectors and word in self.vectors.ids else 0.0


class PublishedMethod(ABC):
    """It reads each post afresh, and has its paper's own test for when to correct."""

    min_confidence: Mapping[str, float] = MappingProxyType({})

    def __init__(self, shared: Shared) -> None:
        self._shared = shared

    def readers(self, documents: Sequence[Document]) -> Sequence[Reader]:
        return [self] * len(documents)

    def rank(self, document: Document, floor: float, changed: Iterable[int] = ()) -> Iterator[Ranking]:
        """These methods read the whole post each time."""
        return self.rankings(document)

    @abstractmethod
    def rankings(self, document: Document) -> Iterator[Ranking]: ...


@lru_cache(100_000)
def orthography(typed: str, meant: str) -> tuple[float, float, float]:
    """Kilicoglu's three similarities: by edits, by sound, and by the letters shared at both ends."""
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


def ranked(first: int, last: int, candidates: Sequence[Candidate], objection: Reason | None = None) -> list[Ranking]:
    """Nothing without candidates. A published method's confidence is its score, held between 0 and 1."""
    ordered = sorted(candidates, key=lambda candidate: -candidate.confidence)[:10]
    clipped = [candidate._replace(confidence=min(1.0, max(0.0, candidate.confidence))) for candidate in ordered]
    return [Ranking(first, last, clipped, objection)] if clipped else []
