"""The more harm a wrong correction would do, the better the odds that it needs."""

from typing import NamedTuple

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import ENGLISH, LISTED, PROPER, sound
from lexnorm_core.ranking.context import A_DRUG, window_of
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking
from lexnorm_core.text.document import STOP, Document

# Under this frequency nobody has been seen to write a word, and under this score a slip is no usual one.
_RARE_WEIGHT, _ODD_SLIP = 2.0, -14.0
_LEAST_RIVAL = 0.005
# The fit of a rare drug, in nats, above which a place calls for one.
_DRUG_PLACE = 3.0


class Stake(NamedTuple):
    #: As `lexnorm explain` gives it.
    reason: str
    #: How many times the usual odds it needs.
    factor: float

    def raise_floor(self, floor: float) -> float:
        return floor * self.factor / (floor * self.factor + 1 - floor)


PLAIN = Stake("", 1)
MAY_BE_ANOTHER = Stake("it may be a drug or a term that no list holds", 500)
REMOVES_TERM = Stake("it would remove a clinical word, a person or a name", 30)
REPLACES_LISTED = Stake("a word list holds the word as written", 100)
PASSES_TERM = Stake("a clinical word or a drug is also a candidate", 8)
REAL_TO_TERM = Stake("it would turn a real word into a clinical word, a person or a name", 4)
LOOKS_LIKE_NAME = Stake("the word is written like a name or an acronym", 4)
ADDS_NEGATION = Stake("it would bring in a negation", 4)
ADDS_DRUG = Stake("it would bring in a drug", 4)
ADDS_TERM = Stake("it would bring in a clinical word, a person or a name", 2.5)


class Stakes:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._lexicon = knowledge, knowledge.lexicon
        self._symptoms, self._negations = tables.word_list("symptoms"), tables.word_classes("guarded")["negation"]

    def of(self, document: Document, ranking: Ranking) -> Stake:
        """The highest that applies to the best candidate."""
        first, last, (best, *others), _ = ranking
        typed, meant, lexicon = " ".join(document.words[first : last + 1]), best.words, self._lexicon
        if first != last:
            return REAL_TO_TERM if lexicon.is_drug(meant) else PLAIN
        if tables.misspellings().get(typed) == meant:
            return PLAIN
        if typed in lexicon.trusted:
            # "breath" for "breathe" names the same thing.
            if self._is_weighty(typed) and not (self._is_weighty(meant) and meant.rstrip("e") == typed.rstrip("e")):
                return REMOVES_TERM
            return REAL_TO_TERM if self._is_weighty(meant) or _is_marked_by_case(document, first) else PLAIN
        if self._may_be_another(typed, meant) or self._stands_for_a_drug(document, first, meant):
            return MAY_BE_ANOTHER
        if lexicon.flags_of(typed) & LISTED:
            return REPLACES_LISTED
        if any(self._is_rival(other, meant) for other in others):
            return PASSES_TERM
        if lexicon.is_drug(meant):
            return ADDS_DRUG
        if _is_marked_by_case(document, first) or set(typed).isdisjoint("aeiouy"):
            return LOOKS_LIKE_NAME
        if meant in self._negations or meant.endswith("n't"):
            return ADDS_NEGATION
        return ADDS_TERM if self._is_weighty(meant) else PLAIN

    def _is_rival(self, other: Candidate, meant: str) -> bool:
        is_kin = Prefix.similarity(other.words, meant) >= min(len(other.words), len(meant)) - 2
        return other.confidence >= _LEAST_RIVAL and not is_kin and any(map(self._is_weighty, other.words.split()))

    def _stands_for_a_drug(self, document: Document, position: int, meant: str) -> bool:
        """Whether the place calls for a drug, and the candidate is none."""
        # A word that only the counts know may well be a new drug.
        is_learned = meant not in self._lexicon.familiar and self._knowledge.counts.posts(meant) > 0
        if self._lexicon.is_drug(meant) or is_learned or " " in meant:
            return False
        window, fit = window_of(document, position, position), self._knowledge.context.fit
        return fit(window, A_DRUG) > max(_DRUG_PLACE, fit(window, meant))

    def _may_be_another(self, typed: str, meant: str) -> bool:
        """Names of drugs and terms are made of the same few parts, so two real ones are often close."""
        lexicon = self._lexicon
        is_drug, is_rare = lexicon.is_drug(meant), self._knowledge.frequency(meant) < _RARE_WEIGHT
        if not (is_drug or (is_rare and lexicon.is_medical_term(meant))):
            return False
        distance, sounds_alike = OSA.distance(typed, meant), sound(typed) == sound(meant)
        if not is_rare:
            return distance > 1 and not sounds_alike and lexicon.typos.score(meant, typed) < _ODD_SLIP
        is_other_letter = len(typed) == len(meant) and sorted(typed) != sorted(meant)
        return (distance > 1 and (is_drug or not sounds_alike)) or (is_other_letter and not sounds_alike)

    def _is_weighty(self, word: str) -> bool:
        is_name = self._lexicon.flags_of(word) & (PROPER | ENGLISH) == PROPER
        return is_name or word in self._symptoms or self._lexicon.is_medical_term(word)


def _is_marked_by_case(document: Document, position: int) -> bool:
    written = document.written(position)
    if written.isupper():
        return len(written) > 1 and not document.is_shouted(position)
    return written[0].isupper() and document.context(position, position)[1] != STOP
