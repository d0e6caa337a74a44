"""Asks each guard in turn. A guard answers with why a correction must not be made, or with nothing."""

from functools import lru_cache

from lexnorm_core.ranking.leaving.doses import DoseGuard
from lexnorm_core.ranking.leaving.joins import JoinGuard
from lexnorm_core.ranking.leaving.names import NameGuard
from lexnorm_core.ranking.leaving.polarity import PolarityGuard
from lexnorm_core.ranking.leaving.rivals import RivalGuard
from lexnorm_core.ranking.leaving.terms import TermGuard
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document


class Safety:
    def __init__(self, knowledge: Knowledge) -> None:
        self._doses, self._rivals = DoseGuard(knowledge.lexicon), RivalGuard(knowledge)
        self._names, self._joins = NameGuard(knowledge.lexicon), JoinGuard(knowledge.lexicon)
        terms, polarity = TermGuard(knowledge.lexicon), PolarityGuard(knowledge.lexicon)
        # These two look at nothing but the spellings.
        self._by_spelling = lru_cache(20_000)(
            lambda typed, meant: terms.objection(typed, meant) or polarity.objection(typed, meant)
        )

    def objection(self, document: Document, first: int, last: int, meant: str) -> str:
        typed = " ".join(document.words[first : last + 1])
        return (
            self._doses.objection(typed, meant, document.context(first, last)[1])
            or self._by_spelling(typed, meant)
            or self._names.objection(document, first, meant)
            or self._joins.objection(typed)
            or self._rivals.objection(typed, meant)
        )
