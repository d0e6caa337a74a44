"""CSpell (Lu et al. 2019): layers for merges, non-words and real words, ranked by CBOW context in two stages."""

from collections.abc import Iterator

from lexnorm_core.lexicon.flags import ENGLISH, TARGET
from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, is_inflection, orthography
from lexnorm_core.methods.published.vectors import unit
from lexnorm_core.ranking import Candidate, Ranking, kind_of
from lexnorm_core.util.storage import Array

# The weights of the similarities by edits, by sound, and by the letters at both ends.
_ORTHOGRAPHIC_WEIGHTS = (1.0, 0.7, 0.8)
# A candidate is within this many edits.
_MAX_EDITS = 2
# Stage one keeps candidates within this share of the best orthographic score.
_FIRST_STAGE = 0.92
# The context is this many words on each side.
_WINDOW = 2
# Real words are merged only if this share of the whole word's fit is still more than their own.
_MERGE_FACTOR = 0.6
# The same for any other change to a real word, which must fit far better.
_REAL_WORD_FACTOR = 0.01
# Many pairs of short words spell a word by chance, so a merged word has at least this many letters.
_MIN_MERGED_LENGTH = 5
# Shorter real words are neither replaced nor offered, since each is near many others.
_MIN_REAL_WORD_LENGTH = 3
# A real word is split only into parts of this length or more.
_MIN_REAL_PART_LENGTH = 4
# A real word is replaced only by one with this orthographic score, out of 2.5.
_REAL_WORD_ORTHOGRAPHY = 2.2
# The replacement must be in this many posts, so that its vector is sound.
_REAL_WORD_POSTS = 65
# It must fit the context this well.
_REAL_WORD_CONTEXT = 0.15
# A real word that fits better than this is not doubted.
_MAX_DOUBTED_FIT = -_REAL_WORD_CONTEXT / 2


def _orthographic(typed: str, meant: str) -> float:
    return sum(weight * score for weight, score in zip(_ORTHOGRAPHIC_WEIGHTS, orthography(typed, meant), strict=True))


class CSpell(PublishedMethod):
    # Each known word is tried in a merge, and against its context.
    known_work = 25

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for first in tools.positions:
            yield from self._merge(tools, first)
        for position, word in tools.unknown():
            options = [*tools.neighbours(word, _MAX_EDITS), *map(" ".join, tools.splits(word, 1))]
            if options:
                yield self._two_stages(tools, position, options)
        if tools.vectors:
            for position, word in tools.real_words(_MIN_REAL_WORD_LENGTH):
                yield from self._real_word(tools, position, word)

    def _fit(self, tools: Toolkit, words: str, context: Array | None) -> float:
        """Compares the context's input vectors with the words' output vectors. It gives 0 if there are none."""
        vectors = tools.vectors
        if vectors is None or context is None or not all(word in vectors.ids for word in words.split()):
            return 0.0
        matrix = vectors.inputs if vectors.outputs is None else vectors.outputs
        rows = [vectors.ids[word] for word in words.split()]
        return float(unit(matrix[rows].sum(axis=0)) @ context)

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
        candidates.sort(key=_second_stage_score, reverse=True)
        return Ranking(position, position, candidates)

    def _merge(self, tools: Toolkit, first: int) -> Iterator[Ranking]:
        doc = tools.doc
        last = first + 1
        if last == len(doc.words) or doc.gaps[last] != " ":
            return
        parts = doc.words[first : last + 1]
        whole = "".join(parts)
        if len(whole) < _MIN_MERGED_LENGTH or not tools.lexicon.has(whole, TARGET):
            return
        if not (doc.is_prose(first) and doc.is_prose(last)):
            return
        typed = " ".join(parts)
        context = tools.context(first, last, _WINDOW)
        fit = self._fit(tools, whole, context)
        if tools.lexicon.trusted.issuperset(parts):
            if tools.count(whole) < _REAL_WORD_POSTS or min(map(len, parts)) == 1:
                return
            if not _beats(fit, self._fit(tools, typed, context), _MERGE_FACTOR):
                return
        yield Ranking(first, last, [self._candidate(tools, typed, whole, "merge", fit)])

    def _real_word(self, tools: Toolkit, position: int, word: str) -> Iterator[Ranking]:
        context = tools.context(position, position, _WINDOW)
        as_typed = self._fit(tools, word, context)
        if as_typed > _MAX_DOUBTED_FIT:
            return
        options = [meant for meant in tools.neighbours(word, _MAX_EDITS) if _may_replace(tools, word, meant)]
        options += map(" ".join, tools.splits(word, _MIN_REAL_PART_LENGTH))
        fits = [(self._fit(tools, meant, context), meant) for meant in options]
        fit, meant = max(fits, default=(0.0, ""))
        if fit > _REAL_WORD_CONTEXT and _beats(fit, as_typed, _REAL_WORD_FACTOR):
            kind = "split" if " " in meant else "real_word"
            yield Ranking(position, position, [self._candidate(tools, word, meant, kind, fit)])


def _second_stage_score(candidate: Candidate) -> tuple[float, float]:
    """The context decides. Among candidates that do not fit it at all, the noisy channel does."""
    fit = float(candidate.evidence["context"])
    return max(0.0, fit), float(candidate.evidence["noisy_channel"])


def _may_replace(tools: Toolkit, real_word: str, meant: str) -> bool:
    if len(meant) < _MIN_REAL_WORD_LENGTH or tools.count(meant) < _REAL_WORD_POSTS:
        return False
    if not tools.lexicon.has(meant, ENGLISH):
        return False
    return _orthographic(real_word, meant) >= _REAL_WORD_ORTHOGRAPHY and not is_inflection(real_word, meant)


def _beats(candidate: float, original: float, factor: float) -> bool:
    if candidate <= 0:
        return False
    return original < 0 or factor * candidate > original > 0
