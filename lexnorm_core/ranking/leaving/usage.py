"""A word that people keep writing, or that is far from its correction, may be a term that no list holds."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import sound
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.method import Knowledge, Ranking
from lexnorm_core.text.document import Document

# A word in this many posts is a term of their writers', unless its correction is this many times as frequent.
TERM_POSTS = 8
_CORRECTION_LEAD = 4
# Labelled posts hold few unlisted terms, so the networks are too ready to reach further than this.
_NEAR_EDITS, _SURE_FROM_AFAR = 2, 0.95


class UsageGuard:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge

    def objection(self, document: Document, ranking: Ranking) -> Reason | None:
        word, best = document.words[ranking.first], ranking.candidates[0]
        if best.kind not in ("spelling", "split"):
            return None
        if self._is_term(word, best.words, document.community):
            return reasons.FREQUENT_TERM
        is_far = OSA.distance(word, best.words) > _NEAR_EDITS and sound(word) != sound(best.words)
        if is_far and best.confidence < _SURE_FROM_AFAR:
            return reasons.TOO_FAR
        return None

    def _is_term(self, word: str, meant: str, community: str | None) -> bool:
        knowledge, counts = self._knowledge, self._knowledge.counts
        if counts.posts(word) < TERM_POSTS or word in tables.misspellings():
            return False
        if min(map(knowledge.frequency, meant.split())) < _CORRECTION_LEAD * knowledge.frequency(word):
            return True
        is_plain_slip = OSA.distance(word, meant) == 1 or sound(word) == sound(meant)
        if " " in meant or (meant in knowledge.lexicon.everyday and is_plain_slip):
            return False
        # The background cannot know a new name. Where people write this word more than the other, they mean it.
        scope = community if counts.posts(word, community) >= TERM_POSTS else None
        return counts.posts(word, scope) > counts.posts(meant, scope)
