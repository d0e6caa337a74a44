"""`spelling`, `split`, `merge` and `real_word`: a method's best candidates, where the referee lets them pass."""

from collections.abc import Iterable, Iterator

from lexnorm_core.options import Options
from lexnorm_core.ranking.leaving.referee import Referee
from lexnorm_core.ranking.method import Knowledge, Ranking, Reader
from lexnorm_core.ranking.registry import build_method
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import CORRECTIONS, Edit

# Two doubted words this close are one fault seen twice. The next pass looks at the second afresh.
_ONE_FAULT = 2


class CorrectionStep:
    def __init__(self, knowledge: Knowledge, options: Options) -> None:
        self.method = build_method(options, knowledge)
        own, chosen = self.method.min_confidence, options.min_confidence
        floors = {kind: own.get(kind, 0.0) if chosen is None else chosen for kind in CORRECTIONS & options.kinds}
        self.is_on = bool(floors)
        self._lowest_floor = min(floors.values(), default=1.0)
        self._referee = Referee(knowledge, floors, heeds_usage=options.method == "default")

    def edits(self, document: Document, reader: Reader, changed: Iterable[int]) -> Iterator[Edit]:
        free_from = 0
        for ranking in reader.rank(document, self._lowest_floor, changed):
            best = ranking.candidates[0]
            if self._referee.objection(document, ranking):
                continue
            if best.kind == "real_word":
                if ranking.first < free_from:
                    continue
                free_from = ranking.first + _ONE_FAULT + 1
            yield document.edit(ranking.first, ranking.last, best.words, best.kind, best.confidence, best.evidence)

    def review(self, document: Document) -> Iterator[Ranking]:
        """All the method's rankings, each with the reason, if there is one, to leave its words."""
        (reader,) = self.method.readers([document])
        for ranking in reader.rank(document, 0.0):
            yield ranking._replace(objection=self._referee.objection(document, ranking))
