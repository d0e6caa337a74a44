"""Runs the table of checks on a method's best candidate."""

from collections.abc import Mapping
from math import inf

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.policy import reasons
from lexnorm_core.policy.checks import CHECKS, Check
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.ranking import Query, Ranking, Reason
from lexnorm_core.util.memo import Memo

# This holds the corrections that a stream repeats.
_CACHED_PAIRS = 20_000


class Policy:
    def __init__(self, lexicon: Lexicon, thresholds: Mapping[str, float], *, is_published: bool) -> None:
        """`thresholds` has the least confidence for each kind of correction that is switched on."""
        self._lexicon = lexicon
        self._thresholds = thresholds
        self.is_on = bool(thresholds)
        self.lowest_threshold = min(self._thresholds.values(), default=1.0)
        own = "published" if is_published else "default"
        checks = [check for check in CHECKS if check.methods in ("all", own)]
        self._vetoes = [check for check in checks if check.odds == inf]
        self._margins = [check for check in checks if check.odds < inf]
        self._pairs = Memo(self._judge_pair, _CACHED_PAIRS)

    def reason_to_leave(self, query: Query, ranking: Ranking) -> Reason | None:
        """Returns None if the best candidate is to be used."""
        best = ranking.candidates[0]
        if ranking.veto:
            return ranking.veto
        if (threshold := self._thresholds.get(best.kind)) is None:
            return reasons.SWITCHED_OFF
        pair, vetoes = self._pairs[" ".join(query.doc.words[ranking.first : ranking.last + 1]), best.words]
        if pair.is_merge and pair.has_unknown_word:
            # "stom ach" is as surely wrong as a misspelling is.
            threshold = self.lowest_threshold
        proposal = Proposal(pair, query, ranking)
        for veto in vetoes:
            if veto.place is None or veto.place(proposal):
                return Reason(veto.name, veto.why)
        if best.confidence < threshold:
            return Reason(reasons.UNSURE.name, f"{reasons.UNSURE.why} {threshold:g}")
        return None if pair.is_known_misspelling else self._unmet_margin(proposal, threshold)

    def _judge_pair(self, spellings: tuple[str, str]) -> tuple[Pair, list[Check]]:
        """Returns the facts about two spellings, and the vetoes that may apply to them."""
        pair = Pair(self._lexicon, *spellings)
        is_known = pair.is_known_misspelling
        return pair, [veto for veto in self._vetoes if not (is_known and veto.trusts_table) and veto.pair(pair)]

    def _unmet_margin(self, proposal: Proposal, threshold: float) -> Reason | None:
        for margin in self._margins:
            # A margin that is met need not be tested, and nor need the smaller ones after it.
            if proposal.best.confidence >= (needed := _raised(threshold, margin.odds)):
                break
            if margin.pair(proposal.pair) and (margin.place is None or margin.place(proposal)):
                return Reason(margin.name, f"{margin.why}, which takes a confidence of {needed:.3g}")
        return None


def _raised(threshold: float, odds: float) -> float:
    """Returns the confidence whose odds are that many times those of the threshold."""
    return threshold * odds / (threshold * odds + 1 - threshold)
