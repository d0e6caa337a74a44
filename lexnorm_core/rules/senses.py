"""Asks the context model whether a short form has the sense that a rule gives it."""

import numpy as np

from lexnorm_core.lm.context_model import A_TERM, UNLISTED
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc

# In nats. The short form may be some rare word or term, so the long form must fit about as well as one would.
_MIN_FIT_LEAD = -0.5
# In nats. The long form must be about three times as likely as any other reading.
_MIN_LEAD_OVER_RIVAL = 1.0


class Senses:
    """Judges readings of one run of words."""

    def __init__(self, resources: Resources, doc: Doc, first: int, last: int) -> None:
        self._model = resources.context_model
        self._lexicon = resources.lexicon
        self._context = resources.context_of(doc, first, last)
        self._vector = self._model.encode(self._context)

    def fits(self, words: str) -> bool:
        """Returns whether one word, or a pair, would be at home here."""
        ids = np.array(self._lexicon.ids_of(words.split()))
        if len(ids) == 1:
            fit = self._model.fit(self._vector, ids).item()
        else:
            fit = self._model.pair_fits(self._context, ids[:1], ids[1:]).min()
        (class_fits,) = self._model.class_fits(self._vector).tolist()
        fit_of_a_rare_word = max(class_fits[UNLISTED], class_fits[A_TERM])
        return bool(fit - fit_of_a_rare_word > _MIN_FIT_LEAD)

    def beats(self, word: str, *rivals: str) -> bool:
        """Returns whether a word is clearly likelier here than each of its rivals."""
        ids = np.array(self._lexicon.ids_of((word, *rivals)))
        log_probabilities = self._model.fit(self._vector, ids) + self._model.log_frequency(ids)
        own, *others = log_probabilities.tolist()
        return bool(own - max(others) > _MIN_LEAD_OVER_RIVAL)
