"""Kilicoglu et al. 2015: a weighted sum of orthographic, frequency and context scores."""

from collections.abc import Iterator
from math import log1p

from lexnorm_core.methods.published.toolkit import (
    MAX_DISTANCE,
    PublishedMethod,
    Toolkit,
    is_inflection,
    orthography,
    ranked,
)
from lexnorm_core.ranking import Candidate, Ranking, kind_of
from lexnorm_core.util.storage import Array

# The share of each score in a candidate's confidence.
_WEIGHTS = {"orthography": 0.6, "frequency": 0.25, "context": 0.15}
# The context is this many words on each side.
_WINDOW = 2
# Shorter real words are left, since each is near many others.
_MIN_REAL_WORD_LENGTH = 4
# A real word's candidates are within this many edits.
_MAX_REAL_WORD_EDITS = 2
# Every word is looked at, so only this many of its most similar candidates are scored.
_MAX_REAL_WORD_CANDIDATES = 20
# A real word is replaced only by one that fits the context this much better.
_MIN_CONTEXT_GAIN = 0.2


class Kilicoglu(PublishedMethod):
    # The candidates of every known word are scored.
    known_work = 80

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown():
            yield from self._unknown_word(tools, position, word)
        if tools.vectors:
            for position, word in tools.real_words(_MIN_REAL_WORD_LENGTH):
                yield from self._real_word(tools, position, word)

    def _unknown_word(self, tools: Toolkit, position: int, word: str) -> list[Ranking]:
        context = tools.context(position, position, _WINDOW)
        reach = min(len(word) // 2, MAX_DISTANCE)
        options = [*tools.neighbours(word, reach), *map(" ".join, tools.splits(word, 1))]
        candidates = [self._score(tools, word, meant, kind_of(meant), context) for meant in options]
        return ranked(position, position, candidates)

    def _real_word(self, tools: Toolkit, position: int, word: str) -> list[Ranking]:
        context = tools.context(position, position, _WINDOW)
        near = tools.neighbours(word, _MAX_REAL_WORD_EDITS)
        options = sorted(near, key=lambda meant: -sum(orthography(word, meant)))[:_MAX_REAL_WORD_CANDIDATES]
        as_typed = self._score(tools, word, word, "real_word", context)
        scored = [self._score(tools, word, meant, "real_word", context) for meant in options]
        best = max([as_typed, *scored], key=lambda candidate: candidate.confidence)
        gain = float(best.evidence["context"]) - float(as_typed.evidence["context"])
        if gain <= _MIN_CONTEXT_GAIN or is_inflection(word, best.words):
            return []
        return ranked(position, position, [best])

    def _score(self, tools: Toolkit, word: str, meant: str, kind: str, context: Array | None) -> Candidate:
        parts = meant.split()
        similarities = orthography(word, meant)
        evidence = {
            "orthography": sum(similarities) / len(similarities),
            "frequency": log1p(min(map(tools.count, parts))) / log1p(tools.count("the")),
            "context": max(0.0, min(tools.similarity(part, context) for part in parts)),
        }
        return Candidate(meant, kind, sum(_WEIGHTS[name] * value for name, value in evidence.items()), evidence)
