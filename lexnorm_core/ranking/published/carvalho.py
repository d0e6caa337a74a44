"""Carvalho and Curto 2014: fold near-identical words into known ones, then correct rare words to frequent ones."""

from collections.abc import Iterator

from rapidfuzz.distance import OSA, Indel

from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.method import Candidate, Ranking
from lexnorm_core.ranking.published.shared import PublishedMethod, ranked
from lexnorm_core.text.document import Document

_SHORTEST, _LONGEST = 3, 15
_STRICT, _LENIENT = 0.935, 0.75
# The paper's limits of 1,400 and 800, as shares of its corpus of 177 million words.
_FREQUENT, _RARE = 1400 / 177e6, 800 / 177e6
# Counts are of posts, and "the" is in most of them.
_WORDS_IN_A_POST = 100


class Carvalho(PublishedMethod):
    def rankings(self, document: Document) -> Iterator[Ranking]:
        shared = self._shared
        corpus_words = _WORDS_IN_A_POST * shared.count("the")
        for position, word in shared.unknown(document, _SHORTEST):
            if len(word) > _LONGEST:
                continue
            near = sorted(shared.neighbours(word, 5), key=shared.count, reverse=True)
            known = [meant for meant in near if meant in shared.lexicon.trusted]
            candidates = [self._candidate(meant, Indel.normalized_similarity(word, meant), 1) for meant in known]
            if not (candidates := [candidate for candidate in candidates if candidate.confidence >= _STRICT]):
                frequent = [meant for meant in near if shared.count(meant) > _FREQUENT * corpus_words]
                candidates = [self._candidate(meant, OSA.normalized_similarity(word, meant), 2) for meant in frequent]
                if shared.count(word) >= _RARE * corpus_words:
                    yield from ranked(position, position, candidates, reasons.NOT_RARE)
                    continue
            too_far = max((candidate.confidence for candidate in candidates), default=0) < _LENIENT
            yield from ranked(position, position, candidates, reasons.NOTHING_SIMILAR if too_far else None)

    def _candidate(self, meant: str, similarity: float, stage: int) -> Candidate:
        return Candidate(
            meant, "spelling", similarity, {"similarity": similarity, "pass": stage, "posts": self._shared.count(meant)}
        )
