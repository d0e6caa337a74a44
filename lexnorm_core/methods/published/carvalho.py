"""Carvalho and Curto 2014: fold near-identical words into known ones, then correct rare words to frequent ones."""

from collections.abc import Iterator

from rapidfuzz.distance import OSA, Indel

from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, ranked
from lexnorm_core.policy import reasons
from lexnorm_core.ranking import Candidate, Ranking

_SHORTEST = 3
_LONGEST = 15
_STRICT = 0.935
_LENIENT = 0.75
# The paper's limits of 1,400 and 800, as shares of its corpus of 177 million words.
_FREQUENT = 1400 / 177e6
_RARE = 800 / 177e6
# Counts are of posts, and "the" is in most of them.
_WORDS_IN_A_POST = 100


class Carvalho(PublishedMethod):
    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        corpus_words = _WORDS_IN_A_POST * tools.count("the")
        for position, word in tools.unknown(_SHORTEST):
            if len(word) > _LONGEST:
                continue
            near = sorted(tools.neighbours(word, 5), key=tools.count, reverse=True)
            known = [meant for meant in near if meant in tools.lexicon.trusted]
            candidates = [self._candidate(tools, meant, Indel.normalized_similarity(word, meant), 1) for meant in known]
            if not (candidates := [candidate for candidate in candidates if candidate.confidence >= _STRICT]):
                frequent = [meant for meant in near if tools.count(meant) > _FREQUENT * corpus_words]
                candidates = [
                    self._candidate(tools, meant, OSA.normalized_similarity(word, meant), 2) for meant in frequent
                ]
                if tools.count(word) >= _RARE * corpus_words:
                    yield from ranked(position, position, candidates, reasons.NOT_RARE)
                    continue
            too_far = max((candidate.confidence for candidate in candidates), default=0) < _LENIENT
            yield from ranked(position, position, candidates, reasons.NOTHING_SIMILAR if too_far else None)

    def _candidate(self, tools: Toolkit, meant: str, similarity: float, stage: int) -> Candidate:
        return Candidate(
            meant, "spelling", similarity, {"similarity": similarity, "pass": stage, "posts": tools.count(meant)}
        )
