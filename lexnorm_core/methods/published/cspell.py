"""CSpell (Lu et al. 2019): layers for merges, non-words and real words, ranked by CBOW context in two stages."""

from collections.abc import Iterator

from lexnorm_core.lexicon.flags import ENGLISH, TARGET
from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, is_inflection, orthography
from lexnorm_core.methods.published.vectors import unit
from lexnorm_core.ranking import Candidate, Ranking, kind_of
from lexnorm_core.util.storage import Array

_ORTHOGRAPHIC_WEIGHTS = (1.0, 0.7, 0.8)
# Stage one keeps candidates within this share of the best orthographic score.
_FIRST_STAGE = 0.92
_WINDOW = 2
_MERGE_FACTOR = 0.6
_SPLIT_FACTOR = 0.01
# A real word is replaced only by one this alike, this frequent, and this much better in the context.
_REAL_WORD_ORTHOGRAPHY = 2.2
_REAL_WORD_POSTS = 65
_REAL_WORD_CONTEXT = 0.15


def _orthographic(typed: str, meant: str) -> float:
    return sum(weight * score for weight, score in zip(_ORTHOGRAPHIC_WEIGHTS, orthography(typed, meant), strict=True))


class CSpell(PublishedMethod):
    known_work = 25

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        yield from self._merges(tools)
        for position, word in tools.unknown():
            options = [*tools.neighbours(word, 2), *map(" ".join, tools.splits(word, 1))]
            if options:
                yield self._two_stages(tools, position, options)
        for position, word in tools.real_words(3) if tools.vectors else ():
            yield from self._real_word(tools, position, word)

    def _fit(self, tools: Toolkit, words: str, context: Array | None) -> float:
        """Compares the context's input vectors with the words' output vectors. It gives 0 if there are none."""
        vectors = tools.vectors
        if vectors is None or context is None or not all(word in vectors.ids for word in words.split()):
            return 0.0
        matrix = vectors.inputs if vectors.outputs is None else vectors.outputs
        return float(unit(matrix[[vectors.ids[word] for word in words.split()]].sum(axis=0)) @ context)

    def _candidate(self, tools: Toolkit, typed: str, meant: str, kind: str, fit: float) -> Candidate:
        score = _orthographic(typed, meant)
        channel = score * min(map(tools.count, meant.split())) / tools.count("the")
        evidence = {"orthography": score, "context": fit, "noisy_channel": channel}
        return Candidate(meant, kind, score / sum(_ORTHOGRAPHIC_WEIGHTS), evidence)

    def _two_stages(self, tools: Toolkit, position: int, options: list[str]) -> Ranking:
        word = tools.doc.words[position]
        context = tools.context(position, position, _WINDOW)
        cutoff = _FIRST_STAGE * max(_orthographic(word, meant) for meant in options)
        kept = [meant for meant in options if _orthographic(word, meant) >= cutoff]
        candidates = [
            self._candidate(tools, word, meant, kind_of(meant), self._fit(tools, meant, context)) for meant in kept
        ]
        candidates.sort(
            key=lambda one: (max(0.0, float(one.evidence["context"])), one.evidence["noisy_channel"]), reverse=True
        )
        return Ranking(position, position, candidates)

    def _merges(self, tools: Toolkit) -> Iterator[Ranking]:
        lexicon = tools.lexicon
        for first in tools.positions:
            if len(parts := tools.doc.words[first : first + 2]) < 2:
                break
            whole = "".join(parts)
            typed = " ".join(parts)
            is_word = lexicon.flags_of(whole) & TARGET and len(whole) > 4 and tools.doc.gaps[first + 1] == " "
            if is_word and tools.doc.is_prose(first) and tools.doc.is_prose(first + 1):
                context = tools.context(first, first + 1, _WINDOW)
                fit = self._fit(tools, whole, context)
                has_non_word = not lexicon.trusted.issuperset(parts)
                is_frequent = tools.count(whole) >= _REAL_WORD_POSTS and min(map(len, parts)) > 1
                if has_non_word or (is_frequent and _beats(fit, self._fit(tools, typed, context), _MERGE_FACTOR)):
                    yield Ranking(first, first + 1, [self._candidate(tools, typed, whole, "merge", fit)])

    def _real_word(self, tools: Toolkit, position: int, word: str) -> Iterator[Ranking]:
        context = tools.context(position, position, _WINDOW)
        as_typed = self._fit(tools, word, context)
        if as_typed > -_REAL_WORD_CONTEXT / 2:
            return
        options = [
            meant
            for meant in tools.neighbours(word, 2)
            if len(meant) > 2 and tools.count(meant) >= _REAL_WORD_POSTS and tools.lexicon.flags_of(meant) & ENGLISH
            if _orthographic(word, meant) >= _REAL_WORD_ORTHOGRAPHY and not is_inflection(word, meant)
        ]
        options += [" ".join(pair) for pair in tools.splits(word, 4)]
        fit, meant = max(((self._fit(tools, meant, context), meant) for meant in options), default=(0.0, ""))
        if fit > _REAL_WORD_CONTEXT and _beats(fit, as_typed, _SPLIT_FACTOR):
            yield Ranking(
                position, position, [self._candidate(tools, word, meant, "split" if " " in meant else "real_word", fit)]
            )


def _beats(candidate: float, original: float, factor: float) -> bool:
    return candidate > 0 and (original < 0 or factor * candidate > original > 0)
