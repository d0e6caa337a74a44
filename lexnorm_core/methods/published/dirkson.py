"""Dirkson et al. 2019: correct an unknown word to a similar one that the corpus uses far more often."""

from collections.abc import Iterator

from lexnorm_core.lm.error_model import changes
from lexnorm_core.methods.published.toolkit import MAX_DISTANCE, PublishedMethod, Toolkit, ranked
from lexnorm_core.methods.published.vectors import Vectors
from lexnorm_core.policy import reasons
from lexnorm_core.ranking import Candidate, Ranking

#: The paper corrects a word only to one that is this many times as frequent.
FREQUENCY_RATIO = 9
# The share of a candidate's cost that is its edit distance.
_EDIT_WEIGHT = 0.4
# The rest is the distance between the two words' vectors.
_VECTOR_WEIGHT = 0.6
# The highest cost that the paper accepts, for relative distance with vectors.
_THRESHOLD_WITH_VECTORS = 0.76
# That threshold assumes the vector term, so these are our own.
_THRESHOLD_WITHOUT = {"relative": 0.34, "absolute": 0.2, "weighted": 0.06}
# A cost that equals the threshold passes, however it was rounded.
_ROUNDING = 1e-9
# One letter has no likely correction.
_MIN_LENGTH = 2
# Shorter parts would let almost any word be split.
_MIN_PART_LENGTH = 3


class Dirkson(PublishedMethod):
    def __init__(self, vectors: Vectors | None, distance: str) -> None:
        super().__init__(vectors)
        self._distance = distance
        self._threshold = _THRESHOLD_WITH_VECTORS if vectors else _THRESHOLD_WITHOUT[distance]

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown(_MIN_LENGTH):
            fewest = FREQUENCY_RATIO * max(1, tools.count(word))
            respellings = self._respellings(tools, word, fewest)
            if any(1 - one.confidence <= self._threshold + _ROUNDING for one in respellings):
                yield from ranked(position, position, respellings)
            elif splits := self._splits(tools, word, fewest):
                yield from ranked(position, position, splits)
            else:
                yield from ranked(position, position, respellings, reasons.NOTHING_SIMILAR)

    def _respellings(self, tools: Toolkit, word: str, fewest: float) -> list[Candidate]:
        candidates = []
        vectors = tools.vectors
        direction = vectors.direction(word) if vectors and word in vectors.ids else None
        near = tools.neighbours(word, MAX_DISTANCE)
        frequent = [other for other in near if tools.count(other) >= fewest]
        # Of equally good candidates the most frequent comes first, and so wins.
        for meant in sorted(frequent, key=tools.count, reverse=True):
            distance = self._measure(tools, word, meant, near[meant])
            similarity = tools.similarity(meant, direction)
            cost = distance
            if vectors:
                cost = _EDIT_WEIGHT * distance + _VECTOR_WEIGHT * (1 - similarity)
            evidence = {"distance": distance, "vector_similarity": similarity, "posts": tools.count(meant)}
            candidates.append(Candidate(meant, "spelling", 1 - cost, evidence))
        return candidates

    def _measure(self, tools: Toolkit, word: str, meant: str, edits: int) -> float:
        if self._distance == "absolute":
            return edits / MAX_DISTANCE
        if self._distance == "weighted":
            return sum(tools.lexicon.typos.edit_weight(change) for change in changes(meant, word)) / len(word)
        return edits / len(word)

    def _splits(self, tools: Toolkit, word: str, fewest: float) -> list[Candidate]:
        candidates = []
        for parts in tools.splits(word, _MIN_PART_LENGTH):
            posts = min(map(tools.count, parts))
            if posts >= fewest:
                candidates.append(Candidate(" ".join(parts), "split", posts / (posts + fewest), {"posts": posts}))
        return candidates
