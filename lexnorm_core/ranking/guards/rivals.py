"""A misspelling that is about as close to another drug or term is left."""

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import DRUG, ENGLISH, LISTED
from lexnorm_core.ranking.method import Knowledge

# Two slips whose scores are within this many nats are equally natural.
_AS_NATURAL = 2.0
_FEWEST_POSTS = 8


class RivalGuard:
    def __init__(self, knowledge: Knowledge) -> None:
        self._lexicon, self._counts = knowledge.lexicon, knowledge.counts

    def objection(self, typed: str, meant: str) -> str:
        lexicon, distance = self._lexicon, OSA.distance(typed, meant)
        if " " in typed + meant or typed in lexicon.trusted or tables.misspellings().get(typed) == meant:
            return ""
        may_be_drug = lexicon.is_drug(meant) or not lexicon.flags_of(meant) & LISTED
        near = lexicon.within(typed, distance + 1) if may_be_drug or distance > 1 else {}
        for rival, away in near.items():
            if rival != meant and self._is_rival_drug(typed, meant, rival, may_be_drug):
                return "it is about as close to another drug"
            if away < distance and self._is_rival_term(meant, rival):
                return "another medical term is closer"
        return "it is as close to another frequent term" * self._has_learned_rival(typed, meant, distance)

    def _is_rival_drug(self, typed: str, meant: str, rival: str, may_be_drug: bool) -> bool:
        lexicon = self._lexicon
        if not lexicon.is_drug(rival) or lexicon.same_drug(rival, meant) or rival.rstrip("es") == meant.rstrip("es"):
            return False
        distance, away = OSA.distance(typed, meant), OSA.distance(typed, rival)
        if not may_be_drug:
            return away <= distance and lexicon.weight_of(rival) >= 5
        # Two or more edits reach many obscure names by chance. Those count only as equally natural slips.
        is_used = lexicon.weight_of(rival) >= 1 or self._counts.posts(rival) > 0
        is_natural = lexicon.typos.score(rival, typed) > lexicon.typos.score(meant, typed) - _AS_NATURAL
        is_tie = away == distance and (distance == 1 or is_used or is_natural)
        return away < distance or is_tie or (distance > 1 and is_used and is_natural)

    def _is_rival_term(self, meant: str, rival: str) -> bool:
        lexicon = self._lexicon
        are_terms = lexicon.is_medical_term(meant) and lexicon.is_medical_term(rival)
        return are_terms and lexicon.weight_of(rival) >= 1 and Prefix.similarity(rival, meant) < 4

    def _has_learned_rival(self, typed: str, meant: str, distance: int) -> bool:
        """A term that the counts have taught may be a drug too."""
        posts = self._counts.posts
        if self._lexicon.flags_of(meant) & (ENGLISH | DRUG) == ENGLISH:
            return False
        return any(
            posts(rival) >= max(_FEWEST_POSTS, 4 * posts(typed))
            and OSA.distance(typed, rival) <= distance
            # Otherwise it is one more misspelling of the correction.
            and (OSA.distance(rival, meant) > distance or posts(rival) > posts(meant))
            for rival in self._counts.index.near(typed) - {typed, meant}
        )
