"""Dirkson et al. 2019: correct an unknown word to a similar one that the corpus uses far more often."""

from collections.abc import Iterator

from lexnorm_core.lm.error_model import changes
from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, ranked
from lexnorm_core.methods.published.vectors import Vectors
from lexnorm_core.policy import reasons
from lexnorm_core.ranking import Candidate, Ranking

FREQUENCY_RATIO = 9
_EDIT_WEIGHT = 0.4
_VECTOR_WEIGHT = 0.6
# The highest cost accepted. The paper's holds for relative distance with vectors; the others are our own.
_THRESHOLD_WITH_VECTORS = 0.76
_THRESHOLD_WITHOUT = {"relative": 0.34, "absolute": 0.2, "weighted": 0.06}


class Dirkson(PublishedMethod):
    def __init__(self, vectors: Vectors | None, distance: str) -> None:
        super().__init__(vectors)
        self._distance = distance
        self._threshold = _THRESHOLD_WITH_VECTORS if vectors else _THRESHOLD_WITHOUT[distance]

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown(2):
            fewest = FREQUENCY_RATIO * max(1, tools.count(word))
            rankings = ranked(position, position, self._respellings(tools, word, fewest))
            if rankings and 1 - rankings[0].candidates[0].confidence <= self._threshold + 1e-9:
                yield from rankings
            elif splits := ranked(position, position, self._splits(tools, word, fewest)):
                yield from splits
            elif rankings:
                yield rankings[0]._replace(veto=reasons.NOTHING_SIMILAR)

    def _respellings(self, tools: Toolkit, word: str, fewest: float) -> list[Candidate]:
        candidates = []
        vectors = tools.vectors
        direction = vectors.direction(word) if vectors and word in vectors.ids else None
        near = tools.neighbours(word, 5)
        # Of equally good candidates the most frequent comes first, and so wins.
        for meant in sorted((other for other in near if tools.count(other) >= fewest), key=tools.count, reverse=True):
            cost = distance = self._measure(tools, word, meant, near[meant])
            similarity = tools.similarity(meant, direction)
            if vectors:
                cost = _EDIT_WEIGHT * distance + _VECTOR_WEIGHT * (1 - similarity)
            evidence = {"distance": distance, "vector_similarity": similarity, "posts": tools.count(meant)}
            candidates.append(Candidate(meant, "spelling", 1 - cost, evidence))
        return candidates

    def _measure(self, tools: Toolkit, word: str, meant: str, edits: int) -> float:
        if self._distance == "absolute":
            return edits / 5
        if self._distance == "weighted":
            return sum(tools.lexicon.typos.edit_weight(change) for change in changes(meant, word)) / len(word)
        return edits / len(word)

    def _splits(self, tools: Toolkit, word: str, fewest: float) -> list[Candidate]:
        rarer = {" ".join(pair): min(map(tools.count, pair)) for pair in tools.splits(word, 3)}
        return [
            Candidate(words, "split", posts / (posts + fewest), {"posts": posts})
            for words, posts in rarer.items()
            if posts >= fewest
        ]
