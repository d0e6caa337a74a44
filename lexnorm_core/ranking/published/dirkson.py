"""Dirkson et al. 2019: correct an unknown word to a similar one that the corpus uses far more often."""

from collections.abc import Iterator

from lexnorm_core.lexicon.typos import changes
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.method import Candidate, Ranking
from lexnorm_core.ranking.published.shared import PublishedMethod, Shared, ranked
from lexnorm_core.text.document import Document

FREQUENCY_RATIO = 9
_EDIT_WEIGHT, _VECTOR_WEIGHT = 0.4, 0.6
# The highest cost accepted. The paper's holds for relative distance with vectors; the others are our own.
_THRESHOLD_WITH_VECTORS = 0.76
_THRESHOLD_WITHOUT = {"relative": 0.34, "absolute": 0.2, "weighted": 0.06}


class Dirkson(PublishedMethod):
    def __init__(self, shared: Shared, distance: str) -> None:
        super().__init__(shared)
        self._distance = distance
        self._threshold = _THRESHOLD_WITH_VECTORS if shared.vectors else _THRESHOLD_WITHOUT[distance]

    def rankings(self, document: Document) -> Iterator[Ranking]:
        for position, word in self._shared.unknown(document, 2):
            fewest = FREQUENCY_RATIO * max(1, self._shared.count(word))
            rankings = ranked(position, position, self._respellings(word, fewest))
            if rankings and 1 - rankings[0].candidates[0].confidence <= self._threshold + 1e-9:
                yield from rankings
            elif splits := ranked(position, position, self._splits(word, fewest)):
                yield from splits
            elif rankings:
                yield rankings[0]._replace(objection=reasons.NOTHING_SIMILAR)

    def _respellings(self, word: str, fewest: float) -> list[Candidate]:
        shared, candidates = self._shared, []
        vectors = shared.vectors
        direction = vectors.direction(word) if vectors and word in vectors.ids else None
        near = shared.neighbours(word, 5)
        # Of equally good candidates the most frequent comes first, and so wins.
        for meant in sorted((other for other in near if shared.count(other) >= fewest), key=shared.count, reverse=True):
            cost = distance = self._measure(word, meant, near[meant])
            similarity = shared.similarity(meant, direction)
            if vectors:
                cost = _EDIT_WEIGHT * distance + _VECTOR_WEIGHT * (1 - similarity)
            evidence = {"distance": distance, "vector_similarity": similarity, "posts": shared.count(meant)}
            candidates.append(Candidate(meant, "spelling", 1 - cost, evidence))
        return candidates

    def _measure(self, word: str, meant: str, edits: int) -> float:
        if self._distance == "absolute":
            return edits / 5
        if self._distance == "weighted":
            return sum(self._shared.lexicon.typos.edit_weight(change) for change in changes(meant, word)) / len(word)
        return edits / len(word)

    def _splits(self, word: str, fewest: float) -> list[Candidate]:
        rarer = {" ".join(pair): min(map(self._shared.count, pair)) for pair in self._shared.splits(word, 3)}
        return [
            Candidate(words, "split", posts / (posts + fewest), {"posts": posts})
            for words, posts in rarer.items()
            if posts >= fewest
        ]
