"""A whole word does not swallow the little word after it: "my last pen is"."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import ENGLISH, Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason

_COMMON_ZIPF = 3.5


class JoinGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        classes = tables.word_classes("classes")
        self._little_words, self._joining_words = classes["little"], classes["joining"]

    def objection(self, typed: str) -> Reason | None:
        first, _, second = typed.partition(" ")
        is_word = self._lexicon.flags_of(first) & ENGLISH and self._lexicon.zipf_of(first) >= _COMMON_ZIPF
        if second in self._little_words and is_word and first not in self._joining_words:
            return reasons.LITTLE_WORD
        return None
