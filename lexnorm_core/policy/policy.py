"""Runs the table of checks on a method's best candidate."""

from collections.abc import Mapping
from math import inf

from lexnorm_core.memo import Memo
from lexnorm_core.method import Query, Ranking, Reason
from lexnorm_core.options import Options
from lexnorm_core.policy import reasons
from lexnorm_core.policy.checks import CHECKS, Check
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.resources import Resources
from lexnorm_core.text.edits import CORRECTIONS

_CACHED_PAIRS = 20_000


class Policy:
    def __init__(self, options: Options, resources: Resources, min_confidence: Mapping[str, float]) -> None:
        """`min_confidence` has the method's own threshold for each kind of edit, which the options may replace."""
        self._resources, chosen = resources, options.min_confidence
        kinds = CORRECTIONS & options.kinds
        self._thresholds = {kind: min_confidence.get(kind, 0.0) if chosen is None else chosen for kind in kinds}
        self.is_on = bool(kinds)
        self.lowest_threshold = min(self._thresholds.values(), default=1.0)
        self._checks = [check for check in CHECKS if options.method == "default" or not check.default_only]
        self._pairs = Memo(self._judge_pair, _CACHED_PAIRS)

    def reason_to_leave(self, query: Query, ranking: Ranking) -> Reason | None:
        """Returns None if the best candidate is to be used."""
        best = ranking.candidates[0]
        if ranking.veto:
            return ranking.veto
        if (threshold := self._thresholds.get(best.kind)) is None:
            return reasons.SWITCHED_OFF
        pair, checks = self._pairs[" ".join(query.doc.words[ranking.first : ranking.last + 1]), best.words]
        proposal = Proposal(self._resources, pair, query, ranking)
        for check in checks:
            # A margin that is met need not be tested, and nor need the smaller ones after it.
            if check.odds < inf and not threshold <= best.confidence < _raised(threshold, check.odds):
                break
            if check.place is None or check.place(proposal):
                return _reason_of(check, threshold)
        if best.confidence < threshold:
            return Reason(reasons.UNSURE.name, f"{reasons.UNSURE.why} {threshold:g}")
        return None

    def _judge_pair(self, spellings: tuple[str, str]) -> tuple[Pair, list[Check]]:
        """Returns the facts about two spellings, and the checks that may apply to them."""
        pair, checks = Pair(self._resources.lexicon, *spellings), self._checks
        if pair.is_known_misspelling:
            checks = [check for check in checks if check.odds == inf and not check.trusts_table]
        return pair, [check for check in checks if check.pair(pair)]


def _raised(threshold: float, odds: float) -> float:
    """Returns the confidence whose odds are that many times those of the threshold."""
    return threshold * odds / (threshold * odds + 1 - threshold)


def _reason_of(check: Check, threshold: float) -> Reason:
    if check.odds == inf:
        return Reason(check.name, check.why)
    return Reason(check.name, f"{check.why}, which takes a confidence of {_raised(threshold, check.odds):.3g}")
