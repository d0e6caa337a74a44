"""A misspelling that is about as close to another drug or term is left."""

from functools import lru_cache
from math import log

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import DRUG, ENGLISH, LISTED, sound
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.leaving.usage import TERM_POSTS
from lexnorm_core.ranking.method import Knowledge

# In nats. Two slips this close are equally natural, and a slip this far behind is still conceivable.
_AS_NATURAL, _CONCEIVABLE = 2.0, 4.0
# The lead, by slip and frequency together, that puts a correction beyond a name that nobody is seen to use.
_CLEAR_LEAD = 3.0
# The weight of a word that the background holds at all, often, and very often.
_SEEN, _COMMON, _OFTEN_HEARD = 2.0, 5.0, 20.0
_REMEMBERED_PAIRS = 10_000


class RivalGuard:
    def __init__(self, knowledge: Knowledge) -> None:
        self._lexicon, self._counts = knowledge.lexicon, knowledge.counts
        self._listed_rivals = lru_cache(_REMEMBERED_PAIRS)(self._find_listed_rivals)

    def objection(self, typed: str, meant: str) -> Reason | None:
        lexicon, distance = self._lexicon, OSA.distance(typed, meant)
        if " " in typed + meant or typed in lexicon.trusted or tables.misspellings().get(typed) == meant:
            return None
        may_be_drug = lexicon.is_drug(meant) or not lexicon.has(meant, LISTED)
        for rival, away in self._listed_rivals(typed, distance, may_be_drug) if may_be_drug or distance > 1 else ():
            if rival != meant and self._is_rival_drug(typed, meant, rival, may_be_drug):
                return reasons.RIVAL_DRUG
            if away < distance and self._is_rival_term(meant, rival):
                return reasons.RIVAL_TERM
        if self._has_learned_rival(typed, meant, distance):
            return reasons.RIVAL_LEARNED
        return None

    def _find_listed_rivals(self, typed: str, distance: int, with_obscure: bool) -> list[tuple[str, int]]:
        lexicon = self._lexicon
        near = lexicon.within(typed, distance + 1) | (lexicon.obscure_drugs_near(typed) if with_obscure else {})
        return [(word, away) for word, away in near.items() if away < distance or lexicon.is_drug(word)]

    def _is_rival_drug(self, typed: str, meant: str, rival: str, may_be_drug: bool) -> bool:
        lexicon = self._lexicon
        if not lexicon.is_drug(rival) or lexicon.same_drug(rival, meant) or rival.rstrip("es") == meant.rstrip("es"):
            return False
        distance, away, weight = OSA.distance(typed, meant), OSA.distance(typed, rival), lexicon.weight_of(rival)
        behind = lexicon.typos.score(meant, typed) - lexicon.typos.score(rival, typed)
        if not may_be_drug:
            return away <= distance and weight >= _COMMON and behind < _CONCEIVABLE
        # People spell a name that they have often heard by its sound.
        is_by_ear = distance > 1 and typed[0] == meant[0] and sound(typed) == sound(meant) != sound(rival)
        if is_by_ear and lexicon.weight_of(meant) >= _OFTEN_HEARD and (away >= distance or weight < _SEEN):
            return False
        if away < distance:
            return True
        if weight < _SEEN and not self._counts.posts(rival):
            return away == distance and behind + log(lexicon.weight_of(meant) / weight) < _CLEAR_LEAD
        if away == distance:
            return distance == 1 or behind < _CONCEIVABLE
        return distance > 1 and behind < _AS_NATURAL

    def _is_rival_term(self, meant: str, rival: str) -> bool:
        lexicon = self._lexicon
        are_terms = lexicon.is_medical_term(meant) and lexicon.is_medical_term(rival)
        return are_terms and lexicon.weight_of(rival) >= _SEEN and Prefix.similarity(rival, meant) < 4

    def _has_learned_rival(self, typed: str, meant: str, distance: int) -> bool:
        """A term that the counts have taught may be a drug too."""
        posts = self._counts.posts
        if self._lexicon.flags_of(meant) & (ENGLISH | DRUG) == ENGLISH:
            return False
        return any(
            posts(rival) >= max(TERM_POSTS, 4 * posts(typed))
            and OSA.distance(typed, rival) <= distance
            # Otherwise it is one more misspelling of the correction.
            and (OSA.distance(rival, meant) > distance or posts(rival) > posts(meant))
            for rival in self._counts.index.near(typed) - {typed, meant}
        )
