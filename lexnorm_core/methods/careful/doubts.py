"""Reads every word with the small context model, and picks those that are worth the language model's time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import TRUSTED, are_drugs_alone
from lexnorm_core.methods.careful.look_alikes import LookAlikeFinder
from lexnorm_core.policy.prefilters import is_label
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.token_batch import Place, TokenBatch
from lexnorm_core.util.arrays import group_numbers
from lexnorm_core.util.storage import Array

#: In nats. A word is doubted if the context model gives a look-alike better odds than these.
MIN_DOUBT_ODDS = -5.0
# A drug or a clinical word is worth more of a search, and the context model knows less about it.
_MEDICAL_BONUS = 2.0
# The first pass cannot clear a word of two pieces, such as "it's", so each doubt about one costs a second pass.
_CONTRACTION_HANDICAP = 4.0
# The language model scores the others of a doubted word's look-alikes for nothing, so more of those are kept.
_RIVAL_ODDS_BELOW = 4.0
_MAX_CANDIDATES = 6
# This bounds the memory that a long post takes.
_WORDS_AT_ONCE = 2000


class Suspect(NamedTuple):
    """A look-alike that may have been meant."""

    id: int
    typo_score: float
    #: Its fit by the context model, and its odds against the word as typed.
    fit: float
    odds: float


class Doubt(NamedTuple):
    place: Place
    typed_fit: float
    #: Best first.
    suspects: list[Suspect]


class DoubtFinder:
    def __init__(self, resources: Resources) -> None:
        self._lexicon = lexicon = resources.lexicon
        self._model = resources.context_model
        self._look_alikes = LookAlikeFinder(lexicon)
        flags = lexicon.arrays["flags"]
        #: By id. No edit may change a drug.
        self._may_be_wrong = (flags & TRUSTED > 0) & ~are_drugs_alone(flags)
        # British spellings and short forms are no errors, and the profile says whether they change.
        self._may_be_wrong[lexicon.ids_of([*lexicon.short_forms, *tables.british_spellings()])] = False
        self._bonus = np.zeros(len(flags), np.float32)
        self._bonus[lexicon.ids_of(lexicon.medical_in_use)] = _MEDICAL_BONUS
        self._handicap = np.zeros(len(flags), np.float32)
        self._handicap[lexicon.ids_of(tables.bare_contractions().values())] = _CONTRACTION_HANDICAP

    def find(self, batch: TokenBatch, is_wanted: Array | None = None) -> list[Doubt]:
        """Looks at the tokens that are wanted, or else at all."""
        is_read = batch.is_word & self._may_be_wrong[batch.ids]
        if is_wanted is not None:
            is_read &= is_wanted
        tokens = is_read.nonzero()[0]
        doubts: list[Doubt] = []
        for start in range(0, len(tokens), _WORDS_AT_ONCE):
            doubts += self._among(batch, tokens[start : start + _WORDS_AT_ONCE])
        return [one for one in doubts if not is_label(batch.docs[one.place.post], one.place.position)]

    def _among(self, batch: TokenBatch, tokens: Array) -> Sequence[Doubt]:
        typed = batch.ids[tokens]
        look_alikes = self._look_alikes.of(typed.tolist())
        sizes = np.array([len(one.ids) for one in look_alikes])
        ids, typo_scores, prior_odds = map(np.concatenate, zip(*look_alikes, strict=True))
        word_numbers = group_numbers(sizes)

        vectors = self._model.encode(batch.contexts(tokens))
        typed_fits = self._model.fit(vectors, typed)
        fits = self._model.fit(vectors[word_numbers], ids)
        odds = prior_odds + fits - typed_fits[word_numbers]
        worth = odds + self._bonus[ids] - self._handicap[typed][word_numbers]

        doubted = np.unique(word_numbers[worth > MIN_DOUBT_ODDS])
        ends = sizes.cumsum()
        doubts = []
        for number, place in zip(doubted.tolist(), batch.places(tokens[doubted]), strict=True):
            rows = range(ends[number] - sizes[number], ends[number])
            kept = [row for row in rows if worth[row] > MIN_DOUBT_ODDS - _RIVAL_ODDS_BELOW]
            kept.sort(key=lambda row: -worth[row])
            suspects = [
                Suspect(ids.item(row), typo_scores.item(row), fits.item(row), odds.item(row))
                for row in kept[:_MAX_CANDIDATES]
            ]
            doubts.append(Doubt(place, typed_fits.item(number), suspects))
        return doubts
