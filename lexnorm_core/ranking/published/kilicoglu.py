"""Kilicoglu et al. 2015: a weighted sum of orthographic, frequency and context scores."""

from collections.abc import Iterator
from math import log1p

from lexnorm_core.ranking.method import Candidate, Ranking, kind_of
from lexnorm_core.ranking.published.shared import PublishedMethod, is_inflection, orthography, ranked
from lexnorm_core.storage import Array
from lexnorm_core.text.document import Document

_WEIGHTS = {"orthography": 0.6, "frequency": 0.25, "context": 0.15}
_WINDOW = 2
_CONTEXT_GAIN = 0.2
_SCORED = 20


class Kilicoglu(PublishedMethod):
    def rankings(self, document: Document) -> Iterator[Ranking]:
        shared = self._shared
        for position, word in shared.unknown(document):
            context = shared.context(document, position, position, _WINDOW)
            options = [*shared.neighbours(word, min(len(word) // 2, 5)), *map(" ".join, shared.splits(word, 1))]
            yield from ranked(
                position, position, [self._score(word, meant, kind_of(meant), context) for meant in options]
            )
        for position, word in shared.real_words(document, 4) if shared.vectors else ():
            yield from self._real_word(document, position, word)

    def _real_word(self, document: Document, position: int, word: str) -> list[Ranking]:
        shared = self._shared
        context = shared.context(document, position, position, _WINDOW)
        options = sorted(shared.neighbours(word, 2), key=lambda meant: -sum(orthography(word, meant)))[:_SCORED]
        as_typed = self._score(word, word, "real_word", context)
        scored = [self._score(word, meant, "real_word", context) for meant in options]
        best = max([as_typed, *scored], key=lambda candidate: candidate.confidence)
        gain = float(best.evidence["context"]) - float(as_typed.evidence["context"])
        return (
            ranked(position, position, [best]) if gain > _CONTEXT_GAIN and not is_inflection(word, best.words) else []
        )

    def _score(self, word: str, meant: str, kind: str, context: Array | None) -> Candidate:
        shared, parts = self._shared, meant.split()
        evidence = {
            "orthography": sum(orthography(word, meant)) / 3,
            "frequency": log1p(min(map(shared.count, parts))) / log1p(shared.count("the")),
            "context": max(0.0, min(shared.similarity(part, context) for part in parts)),
        }
        return Candidate(meant, kind, sum(_WEIGHTS[name] * value for name, value in evidence.items()), evidence)
