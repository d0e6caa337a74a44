"""A drug or a medical term never becomes another word, and a real word never becomes a loaded one."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import MEDICAL, Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason


class TermGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._obscenities = tables.word_classes("guarded")["obscenity"]
        classes = tables.word_classes("classes")
        self._interchangeable = [classes["subject"] - {"it"}, classes["modal"]]

    def objection(self, typed: str, meant: str) -> Reason | None:
        lexicon, is_real = self._lexicon, typed in self._lexicon.trusted
        if any(lexicon.is_drug(word) and word not in meant.split() for word in typed.split()):
            return reasons.DRUG_NAME
        if " " in typed + meant:
            return None
        if meant in self._obscenities and (is_real or OSA.distance(typed, meant) > 1):
            return reasons.OBSCENITY
        if lexicon.flags_of(typed) & MEDICAL and lexicon.is_medical_term(meant) and typed not in tables.misspellings():
            return reasons.TWO_TERMS
        return self._real_word_objection(typed, meant) if is_real else None

    def _real_word_objection(self, typed: str, meant: str) -> Reason | None:
        is_term = self._lexicon.is_medical_term
        if is_term(typed) and (is_term(meant) or (typed, meant) not in tables.confused_pairs()):
            return reasons.MEDICAL_TERM
        if self._lexicon.is_drug(meant):
            return reasons.WORD_TO_DRUG
        if any(typed in group and meant in group for group in self._interchangeable):
            return reasons.EITHER_WORD
        return None
