"""`spelling`, `split`, `merge` and `real_word`: a method's best candidates, where they are sure and safe."""

from collections.abc import Iterator, Set

from lexnorm_core.ranking.leaving.referee import Safety
from lexnorm_core.ranking.leaving.stakes import Stakes
from lexnorm_core.ranking.method import Knowledge, Method, Ranking
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import CORRECTIONS, Edit


class CorrectionStep:
    words: frozenset[str] = frozenset()

    def __init__(self, knowledge: Knowledge, method: Method, kinds: Set[str], min_confidence: float | None) -> None:
        self._method = method
        self._kinds = kinds
        own = method.min_confidence
        self._floors = {kind: own.get(kind, 0.0) if min_confidence is None else min_confidence for kind in CORRECTIONS}
        self._lowest_floor = min(self._floors.values())
        self._safety, self._stakes = Safety(knowledge), Stakes(knowledge)

    def edits(self, document: Document) -> Iterator[Edit]:
        last_real_word = -3
        for first, last, (best, *_), objection in self.review(document, self._lowest_floor):
            # Two doubted neighbours are one fault seen twice; the next pass looks at the second afresh.
            if objection or (best.kind == "real_word" and first - last_real_word < 3):
                continue
            if best.kind == "real_word":
                last_real_word = first
            yield document.edit(first, last, best.words, best.kind, best.confidence, best.evidence)

    def review(self, document: Document, floor: float = 0.0) -> Iterator[Ranking]:
        """The method's rankings, each with the reason, if there is one, to leave its words."""
        for ranking in self._method.rank(document, floor):
            yield ranking._replace(objection=ranking.objection or self._objection(document, ranking))

    def _objection(self, document: Document, ranking: Ranking) -> str:
        best = ranking.candidates[0]
        if best.kind not in self._kinds:
            return f"{best.kind} edits are switched off"
        if unsafe := self._safety.objection(document, ranking.first, ranking.last, best.words):
            return unsafe
        floor = self._floors[best.kind]
        if best.confidence < floor:
            return f"the confidence is below {floor:g}"
        stake = self._stakes.of(document, ranking)
        if best.confidence < (raised := stake.raise_floor(floor)):
            return f"{stake.reason}, which takes a confidence of {raised:.3g}"
        return ""
