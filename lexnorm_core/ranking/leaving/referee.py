"""The one place that decides whether a method's best candidate is used."""

from collections.abc import Mapping
from functools import lru_cache

from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.doses import DoseGuard
from lexnorm_core.ranking.leaving.joins import JoinGuard
from lexnorm_core.ranking.leaving.names import NameGuard
from lexnorm_core.ranking.leaving.polarity import PolarityGuard
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.leaving.rivals import RivalGuard
from lexnorm_core.ranking.leaving.stakes import Stakes
from lexnorm_core.ranking.leaving.terms import TermGuard
from lexnorm_core.ranking.leaving.usage import UsageGuard
from lexnorm_core.ranking.method import Knowledge, Ranking
from lexnorm_core.text.document import Document

_REMEMBERED_PAIRS = 20_000


class Referee:
    def __init__(self, knowledge: Knowledge, floors: Mapping[str, float], *, heeds_usage: bool = True) -> None:
        """`floors` has the least confidence for each kind of edit that is switched on.

        The published methods weigh frequency and distance by their papers' tests, so they go without `heeds_usage`.
        """
        lexicon = knowledge.lexicon
        self._floors = floors
        self._usage = UsageGuard(knowledge) if heeds_usage else None
        self._doses, self._terms, self._polarity = DoseGuard(lexicon), TermGuard(lexicon), PolarityGuard(lexicon)
        self._names, self._joins, self._rivals = NameGuard(lexicon), JoinGuard(lexicon), RivalGuard(knowledge)
        self._stakes = Stakes(knowledge)
        self._by_spelling = lru_cache(_REMEMBERED_PAIRS)(self._judge_spellings)

    def objection(self, document: Document, ranking: Ranking) -> Reason | None:
        best = ranking.candidates[0]
        if ranking.objection:
            return ranking.objection
        if self._usage and (reason := self._usage.objection(document, ranking)):
            return reason
        if best.kind not in self._floors:
            return reasons.SWITCHED_OFF
        if reason := self._guards_objection(document, ranking.first, ranking.last, best.words):
            return reason
        floor = self._floors[best.kind]
        if best.confidence < floor:
            return reasons.UNSURE._replace(why=f"{reasons.UNSURE.why} {floor:g}")
        stake = self._stakes.of(document, ranking)
        if stake and best.confidence < (raised := stake.raise_floor(floor)):
            return stake._replace(why=f"{stake.why}, which takes a confidence of {raised:.3g}")
        return None

    def _guards_objection(self, document: Document, first: int, last: int, meant: str) -> Reason | None:
        typed = " ".join(document.words[first : last + 1])
        return (
            self._doses.objection(typed, meant, document.context(first, last)[1])
            or self._by_spelling(typed, meant)
            or self._names.objection(document, first, meant)
            or self._joins.objection(typed)
            or self._rivals.objection(typed, meant)
        )

    def _judge_spellings(self, typed: str, meant: str) -> Reason | None:
        return self._terms.objection(typed, meant) or self._polarity.objection(typed, meant)
