"""The more harm a wrong correction would do, the better the odds that it needs."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import LISTED, sound
from lexnorm_core.ranking.context import A_DRUG, window_of
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking, are_kin
from lexnorm_core.text.document import STOP, Document

# Under this frequency nobody has been seen to write a word, and under this score a slip is no usual one.
_RARE_WEIGHT, _ODD_SLIP = 2.0, -14.0
# A word this frequent is misspelled far more often than an unlisted name is written that looks like it.
_WELL_KNOWN_WEIGHT = 20.0
_LONG_WORD = 9
_LEAST_RIVAL = 0.005
# The fit of a rare drug, in nats, above which a place calls for one.
_DRUG_PLACE = 3.0


class Stakes:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._lexicon = knowledge, knowledge.lexicon

    def of(self, document: Document, ranking: Ranking) -> Reason | None:
        """The highest that applies to the best candidate."""
        first, last, (best, *others), _ = ranking
        typed, meant, lexicon = " ".join(document.words[first : last + 1]), best.words, self._lexicon
        if first != last:
            return reasons.REAL_TO_TERM if lexicon.is_drug(meant) else None
        if tables.misspellings().get(typed) == meant:
            return None
        if typed in lexicon.trusted:
            # "breath" for "breathe" names the same thing.
            if lexicon.is_weighty(typed) and not (lexicon.is_weighty(meant) and meant.rstrip("e") == typed.rstrip("e")):
                return reasons.REMOVES_TERM
            return reasons.REAL_TO_TERM if lexicon.is_weighty(meant) or _is_marked_by_case(document, first) else None
        if self._may_be_another(typed, meant) or self._stands_for_a_drug(document, first, meant):
            return reasons.MAY_BE_ANOTHER
        if lexicon.flags_of(typed) & LISTED:
            return reasons.REPLACES_LISTED
        if last + 1 == len(document.words) and document.gaps[-1].startswith("…"):
            return reasons.CUT_OFF
        if lexicon.is_drug(meant) and self._is_odd_slip(typed, meant):
            return reasons.FAR_FROM_DRUG
        if any(self._is_rival(other, meant) for other in others):
            return reasons.PASSES_TERM
        if document.is_chatter:
            return reasons.IN_CHATTER
        if lexicon.is_drug(meant):
            return reasons.ADDS_DRUG
        if _is_marked_by_case(document, first) or set(typed).isdisjoint("aeiouy"):
            return reasons.LOOKS_LIKE_NAME
        if tables.is_negation(meant):
            return reasons.ADDS_NEGATION
        return reasons.ADDS_TERM if lexicon.is_weighty(meant) else None

    def _is_rival(self, other: Candidate, meant: str) -> bool:
        is_kin = are_kin(other.words, meant)
        return (
            other.confidence >= _LEAST_RIVAL and not is_kin and any(map(self._lexicon.is_weighty, other.words.split()))
        )

    def _stands_for_a_drug(self, document: Document, position: int, meant: str) -> bool:
        """Whether the place calls for a drug, and the candidate is none."""
        # A word that only the counts know may well be a new drug.
        is_learned = meant not in self._lexicon.familiar and self._knowledge.counts.posts(meant) > 0
        if self._lexicon.is_drug(meant) or is_learned or " " in meant:
            return False
        # A short name is often one letter from a word. A long one hardly ever is.
        is_long_and_known = len(meant) >= _LONG_WORD and self._lexicon.weight_of(meant) >= _WELL_KNOWN_WEIGHT
        if is_long_and_known and OSA.distance(document.words[position], meant) == 1:
            return False
        window, fit = window_of(document, position, position), self._knowledge.context.fit
        return fit(window, A_DRUG) > max(_DRUG_PLACE, fit(window, meant))

    def _may_be_another(self, typed: str, meant: str) -> bool:
        """Names of drugs and terms are made of the same few parts, so two real ones are often close."""
        lexicon = self._lexicon
        is_drug, frequency = lexicon.is_drug(meant), self._knowledge.frequency(meant)
        if frequency >= _RARE_WEIGHT:
            # People jumble the letters of a long name that they know well: "amlopodine".
            is_jumbled = frequency >= _WELL_KNOWN_WEIGHT and set(typed) <= set(meant)
            return is_drug and not is_jumbled and self._is_odd_slip(typed, meant)
        if not (is_drug or lexicon.is_medical_term(meant)):
            return False
        distance, sounds_alike = OSA.distance(typed, meant), sound(typed) == sound(meant)
        is_other_letter = len(typed) == len(meant) and sorted(typed) != sorted(meant)
        return (distance > 1 and (is_drug or not sounds_alike)) or (is_other_letter and not sounds_alike)

    def _is_odd_slip(self, typed: str, meant: str) -> bool:
        if OSA.distance(typed, meant) == 1 or sound(typed) == sound(meant):
            return False
        return self._lexicon.typos.score(meant, typed) < _ODD_SLIP


def _is_marked_by_case(document: Document, position: int) -> bool:
    written = document.written(position)
    if written.isupper():
        return len(written) > 1 and not document.is_shouted(position)
    return written[0].isupper() and document.context(position, position)[1] != STOP
