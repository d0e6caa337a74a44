"""The evidence on a real word that does not fit where it stands: "side affects"."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.confusions import Confusions
from lexnorm_core.lexicon.ngrams import PAUSE_ID, UNKNOWN, Fit
from lexnorm_core.lexicon.words import ENGLISH, PROPER, sound
from lexnorm_core.ranking.context import UNLISTED, Window, window_of
from lexnorm_core.ranking.default.evidence.setting import Setting, SettingEvidence, surplus
from lexnorm_core.ranking.default.network import Question, leads
from lexnorm_core.ranking.leaving.unasked import is_label
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import NUMBER, STOP, Document

# By the trigram model. A look-alike with lower odds than these is not shown to the context model.
_LOWEST_ODDS = -4.5
_MOST_OPTIONS = 4
_NO_RIVAL, _MOST_LEAD = -4.5, 8.0
_UNSEEN_FIT = Fit(-0.5, -0.5, 0.0, 0.0)


class Written(NamedTuple):
    """The word as typed, in this place."""

    typed_frequency: float
    typed_zipf: float
    typed_left: float  # its fit by the trigram model
    typed_right: float
    typed_far_left: float
    typed_far_right: float
    typed_context: float  # its fit by the context model, and whether that has it in its vocabulary
    typed_known: float
    place_unlisted: float  # how well any unlisted word would fit
    length: float
    typed_english: float
    typed_name: float
    typed_capitalized: float  # how often the background has it so
    title_inside: float
    acronym: float
    beside_capital: float
    beside_number: float
    joined: float
    repeated: float
    left_unknown: float
    right_unknown: float
    left_edge: float
    right_edge: float
    left_frequency: float
    right_frequency: float


class Alternative(NamedTuple):
    """A look-alike, in this place."""

    typo_score: float
    often_confused: float
    same_sound: float
    same_letters: float
    same_first: float
    length_change: float
    clipped: float  # the word as typed is its beginning, or it is the beginning of that
    extended: float
    frequency: float
    zipf: float
    in_post: float
    fit_left: float
    fit_right: float
    fit_far_left: float
    fit_far_right: float
    context_fit: float
    context_chance: float  # its log probability here
    left_odds: float  # against the word as typed: by one side's trigrams, by bigrams, by trigrams, by the network
    right_odds: float
    near_odds: float
    odds: float
    context_odds: float
    weaker_gain: float  # what it adds to the fit on the side where that is less


class Standing(NamedTuple):
    behind_best: float
    context_lead: float


class Currency(NamedTuple):
    """How much more the community writes each word than the background would lead one to expect."""

    typed_surplus: float
    meant_surplus: float


class _Plausible(NamedTuple):
    odds: float
    meant: int
    typo_score: float
    fit: Fit


FEATURES = (*Setting._fields, *Written._fields, *Alternative._fields, *Standing._fields, *Currency._fields)


class Suspicion(NamedTuple):
    position: int
    plausible: list[_Plausible]
    context: list[int]
    window: Window


class RealwordEvidence:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._lexicon, self._context = knowledge, knowledge.lexicon, knowledge.context
        self._confusions = Confusions(knowledge.lexicon.arrays)
        self._often_confused = tables.confused_pairs()

    def suspect(self, document: Document, position: int) -> tuple[Suspicion, Sequence[Window]] | None:
        typed = self._lexicon.ids.get(document.words[position], UNKNOWN)
        context = self._lexicon.ngram_ids(document.context(position, position))
        if not (plausible := self._plausible(typed, context)) or is_label(document, position):
            return None
        window = window_of(document, position, position)
        return Suspicion(position, plausible, context, window), [window]

    def study(self, document: Document, suspicion: Suspicion, unknown: Sequence[int]) -> Question:
        """Its rows still lack what the counts say."""
        position, plausible, context, window = suspicion
        written = self._written(document, position, window, context)
        found = [self._alternative(document, position, window, written, one) for one in plausible]
        standings = map(
            Standing,
            leads([one.odds for one in found], _NO_RIVAL, _MOST_LEAD),
            leads([one.context_odds for one in found], _NO_RIVAL, _MOST_LEAD),
        )
        rows = [written + alternative + standing for alternative, standing in zip(found, standings, strict=True)]
        return Question(position, position, [self._lexicon.words[one.meant] for one in plausible], rows)

    def ask(self, document: Document, study: Question, settings: SettingEvidence) -> Question:
        typed_surplus = surplus(self._knowledge, document.words[study.first], document.community)
        rows = [
            settings.of_post + row + Currency(typed_surplus, surplus(self._knowledge, option, document.community))
            for option, row in zip(study.options, study.rows, strict=True)
        ]
        return Question(study.first, study.last, study.options, rows)

    def _frequency(self, typed: int) -> float:
        ngrams, weight = self._lexicon.ngrams, self._lexicon.weight
        if typed < ngrams.size:
            return ngrams.unigram[typed]
        return ngrams.unigram[-1] + log(weight[typed] / weight[ngrams.size - 1])

    def _fit(self, typed: int, context: list[int]) -> Fit:
        ngrams = self._lexicon.ngrams
        return ngrams.fit_of(context, typed, typed) if typed < ngrams.size else _UNSEEN_FIT

    def _plausible(self, typed: int, context: list[int]) -> list[_Plausible]:
        """The look-alikes that the trigram model cannot rule out, best first."""
        ngrams = self._lexicon.ngrams
        bigram, (_, left, right, _) = ngrams.bigram, context
        if typed < ngrams.size:
            floor = bigram(left, typed)[0] + bigram(typed, right)[0] + _LOWEST_ODDS
        else:
            floor = self._frequency(typed) + sum(_UNSEEN_FIT) + ngrams.unigram[right] + _LOWEST_ODDS
        # Most doubts end here, at the price of two look-ups for each alternative.
        alternatives = [
            (meant, typo_score)
            for meant, typo_score in self._confusions.meant_by(typed)
            if (rough := typo_score + bigram(left, meant)[0]) > floor and rough + bigram(meant, right)[0] > floor
        ]
        if not alternatives:
            return []
        typed_fit, plausible = self._fit(typed, context), []
        as_typed = self._frequency(typed) + sum(typed_fit)
        for meant, typo_score in alternatives:
            fit = ngrams.fit_of(context, meant, meant)
            odds = typo_score + ngrams.unigram[meant] + sum(fit) - as_typed
            # The background has its errors too, and one seen trigram can make an error look right.
            if odds > _LOWEST_ODDS or odds - fit.far + typed_fit.far > 0:
                plausible.append(_Plausible(odds, meant, typo_score, fit))
        return sorted(plausible, reverse=True)[:_MOST_OPTIONS]

    def _written(self, document: Document, position: int, window: Window, context: list[int]) -> Written:
        lexicon, word, written = self._lexicon, document.words[position], document.written(position)
        typed, (_, left, right, _) = lexicon.ids[word], context
        neighbours = document.context(position, position)[1:3]
        fit = self._fit(typed, context)
        return Written(
            typed_frequency=self._frequency(typed),
            typed_zipf=lexicon.zipf[typed],
            typed_left=fit.left,
            typed_right=fit.right,
            typed_far_left=fit.far_left,
            typed_far_right=fit.far_right,
            typed_context=self._context.fit(window, word),
            typed_known=self._context.knows(word),
            place_unlisted=self._context.fit(window, UNLISTED),
            length=min(len(word), 8),
            typed_english=bool(lexicon.flags[typed] & ENGLISH),
            typed_name=bool(lexicon.flags[typed] & PROPER),
            typed_capitalized=float(lexicon.arrays["capitalized"][typed]),
            title_inside=written.istitle() and neighbours[0] != STOP and word != "i",
            acronym=written.isupper() and word != "i" and not document.is_shouted(position),
            beside_capital=document.is_beside_capital(position, position),
            beside_number=NUMBER in neighbours,
            joined=any(document.joiners(position, position)),
            repeated=document.repeats(word),
            left_unknown=left == UNKNOWN,
            right_unknown=right == UNKNOWN,
            left_edge=UNKNOWN < left <= PAUSE_ID,
            right_edge=UNKNOWN < right <= PAUSE_ID,
            left_frequency=lexicon.ngrams.unigram[left],
            right_frequency=lexicon.ngrams.unigram[right],
        )

    def _alternative(
        self, document: Document, position: int, window: Window, written: Written, plausible: _Plausible
    ) -> Alternative:
        odds, meant, typo_score, fit = plausible
        word, option = document.words[position], self._lexicon.words[meant]
        frequency, context_fit = self._lexicon.ngrams.unigram[meant], self._context.fit(window, option)
        prior_odds = typo_score + frequency - written.typed_frequency
        left_gain = fit.left + fit.far_left - written.typed_left - written.typed_far_left
        right_gain = fit.right + fit.far_right - written.typed_right - written.typed_far_right
        return Alternative(
            typo_score=typo_score,
            often_confused=(word, option) in self._often_confused,
            same_sound=sound(word) == sound(option),
            same_letters=sorted(word) == sorted(option),
            same_first=option[0] == word[0],
            length_change=len(option) - len(word),
            clipped=option.startswith(word),
            extended=word.startswith(option),
            frequency=frequency,
            zipf=self._lexicon.zipf[meant],
            in_post=option in document.vocabulary,
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            fit_far_right=fit.far_right,
            context_fit=context_fit,
            context_chance=frequency + context_fit,
            left_odds=prior_odds + left_gain,
            right_odds=prior_odds + right_gain,
            near_odds=odds - fit.far + written.typed_far_left + written.typed_far_right,
            odds=odds,
            context_odds=prior_odds + context_fit - written.typed_context,
            weaker_gain=min(left_gain, right_gain),
        )
