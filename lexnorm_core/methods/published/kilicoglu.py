"""Kilicoglu et al. 2015: a weighted sum of orthographic, frequency and context scores."""

from collections.abc import Iterator
from math import log1p

from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, is_inflection, orthography, ranked
from lexnorm_core.ranking import Candidate, Ranking, kind_of
from lexnorm_core.util.storage import Array

_WEIGHTS = {"orthography": 0.6, "frequency": 0.25, "context": 0.15}
_WINDOW = 2
_CONTEXT_GAIN = 0.2
_SCORED = 20


class Kilicoglu(PublishedMethod):
    known_work = 80

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown():
            context = tools.context(position, position, _WINDOW)
            options = [*tools.neighbours(word, min(len(word) // 2, 5)), *map(" ".join, tools.splits(word, 1))]
            yield from ranked(
                position, position, [self._score(tools, word, meant, kind_of(meant), context) for meant in options]
            )
        for position, word in tools.real_words(4) if tools.vectors else ():
            yield from self._real_word(tools, position, word)

    def _real_word(self, tools: Toolkit, position: int, word: str) -> list[Ranking]:
        context = tools.context(position, position, _WINDOW)
        options = sorted(tools.neighbours(word, 2), key=lambda meant: -sum(orthography(word, meant)))[:_SCORED]
        as_typed = self._score(tools, word, word, "real_word", context)
        scored = [self._score(tools, word, meant, "real_word", context) for meant in options]
        best = max([as_typed, *scored], key=lambda candidate: candidate.confidence)
        gain = float(best.evidence["context"]) - float(as_typed.evidence["context"])
        return (
            ranked(position, position, [best]) if gain > _CONTEXT_GAIN and not is_inflection(word, best.words) else []
        )

    def _score(self, tools: Toolkit, word: str, meant: str, kind: str, context: Array | None) -> Candidate:
        parts = meant.split()
        evidence = {
            "orthography": sum(orthography(word, meant)) / 3,
            "frequency": log1p(min(map(tools.count, parts))) / log1p(tools.count("the")),
            "context": max(0.0, min(tools.similarity(part, context) for part in parts)),
        }
        return Candidate(meant, kind, sum(_WEIGHTS[name] * value for name, value in evidence.items()), evidence)
