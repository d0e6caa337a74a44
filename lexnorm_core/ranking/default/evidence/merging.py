"""The evidence on two words that may be one: "head ache"."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from lexnorm_core.lexicon.words import ENGLISH, TARGET, TRUSTED
from lexnorm_core.ranking.context import Window, window_of, windows_of_pair
from lexnorm_core.ranking.default.evidence.setting import Setting, SettingEvidence
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document

# log P(second | first) for a pair never seen, less the second word's log posts.
_UNSEEN_PAIR = -14
_SHORTEST_WHOLE = 4


class Joining(NamedTuple):
    # The joined word.
    frequency: float
    zipf: float
    english: float
    capitalized: float
    # The two as typed.
    pair_seen: float
    pair_frequency: float
    frequency_ratio: float
    first_length: float
    second_length: float
    first_frequency: float
    second_frequency: float
    rarer_part: float
    first_trusted: float
    second_trusted: float
    first_english: float
    second_english: float
    second_capital: float
    joined: float
    # How well each reading fits, by the trigram model.
    fit_left: float
    fit_right: float
    fit_far_left: float
    typed_left: float
    typed_right: float
    typed_far_left: float
    typed_far_right: float
    bound_left: float  # how much the pair belongs with a neighbour, as in "day to day"
    bound_right: float
    weaker_gain: float
    odds: float
    # And by the context model.
    context_fit: float
    context_known: float
    context_chance: float
    first_context: float
    second_context: float
    context_odds: float


FEATURES = (*Setting._fields, *Joining._fields)


class Suspicion(NamedTuple):
    first: int
    whole: str
    window: Window


class MergeEvidence:
    def __init__(self, knowledge: Knowledge) -> None:
        self._lexicon, self._context = knowledge.lexicon, knowledge.context

    def suspect(self, document: Document, first: int) -> tuple[Suspicion, Sequence[Window]] | None:
        parts = document.words[first : first + 2]
        whole = "".join(parts)
        if document.gaps[first + 1] != " " or len(whole) < _SHORTEST_WHOLE or not self._lexicon.has(whole, TARGET):
            return None
        if not all(map(document.is_prose, (first, first + 1))) or "'" in "".join(document.joiners(first, first + 1)):
            return None
        window = window_of(document, first, first + 1)
        return Suspicion(first, whole, window), (window, *windows_of_pair(window, *parts))

    def study(self, document: Document, suspicion: Suspicion, unknown: Sequence[int]) -> tuple[Suspicion, Joining]:
        return suspicion, self._joining(document, *suspicion)

    def ask(self, document: Document, study: tuple[Suspicion, Joining], settings: SettingEvidence) -> Question:
        (first, whole, _), joining = study
        return Question(first, first + 1, [whole], [settings.of_post + joining])

    def _joining(self, document: Document, position: int, whole: str, window: Window) -> Joining:
        lexicon, ngrams = self._lexicon, self._lexicon.ngrams
        one, other = document.words[position : position + 2]
        first, second, joined = lexicon.ngram_ids([one, other, whole])
        context = lexicon.ngram_ids(document.context(position, position + 1))
        frequency, first_frequency, second_frequency = (log(lexicon.weight_of(word)) for word in (whole, one, other))
        follows, at = ngrams.bigram(first, second)
        seen = at >= 0 and first > 0 and second > 0
        pair_frequency = first_frequency + (follows if seen else second_frequency + _UNSEEN_PAIR)
        fit, typed_fit = ngrams.fit_of(context, joined, joined), ngrams.fit_of(context, first, second)
        bound_left = ngrams.trigram(ngrams.bigram(context[1], first)[1], second, follows) - follows
        onward = ngrams.bigram(second, context[2])[0]
        bound_right = ngrams.trigram(at, context[2], onward) - onward
        context_fit = self._context.fit(window, whole)
        first_context, second_context = self._context.fits_of_pair(window, one, other)
        return Joining(
            frequency=frequency,
            zipf=lexicon.zipf_of(whole),
            english=lexicon.has(whole, ENGLISH),
            capitalized=float(lexicon.arrays["capitalized"][lexicon.ids[whole]]),
            pair_seen=seen,
            pair_frequency=pair_frequency,
            frequency_ratio=frequency - pair_frequency,
            first_length=min(len(one), 6),
            second_length=min(len(other), 6),
            first_frequency=first_frequency,
            second_frequency=second_frequency,
            rarer_part=min(first_frequency, second_frequency),
            first_trusted=lexicon.has(one, TRUSTED),
            second_trusted=lexicon.has(other, TRUSTED),
            first_english=lexicon.has(one, ENGLISH),
            second_english=lexicon.has(other, ENGLISH),
            second_capital=document.written(position + 1)[0].isupper() and not document.is_shouted(position + 1),
            joined=any(document.joiners(position, position + 1)),
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            typed_left=typed_fit.left,
            typed_right=typed_fit.right,
            typed_far_left=typed_fit.far_left,
            typed_far_right=typed_fit.far_right,
            bound_left=bound_left,
            bound_right=bound_right,
            weaker_gain=min(fit.left - typed_fit.left, fit.right - typed_fit.right),
            odds=frequency - pair_frequency + sum(fit) - sum(typed_fit) - bound_left - bound_right,
            context_fit=context_fit,
            context_known=self._context.knows(whole),
            context_chance=context_fit + self._context.log_frequency(whole),
            first_context=first_context,
            second_context=second_context,
            context_odds=frequency - pair_frequency + context_fit - (first_context + second_context) / 2,
        )
