"""A word that stands where a name does, or is written as a product's is, stays as it is."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import ENGLISH, PROPER, TRUSTED, Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.text.document import Document


class NameGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        classes = tables.word_classes("classes")
        self._titles, self._greetings, self._openers = classes["title"], classes["greeting"], classes["opener"]

    def objection(self, document: Document, position: int, meant: str) -> Reason | None:
        written = document.written(position)
        if not written[0].isupper() or written.isupper():
            return None
        if self._lexicon.flags_of(document.words[position]) & (PROPER | ENGLISH | TRUSTED) == PROPER | TRUSTED:
            return reasons.NAME
        if self._is_introduced(document, position):
            return reasons.PLACE_OF_A_NAME
        # "BetterHelp" is a name, and "HelloMy name is" has lost a line break.
        if inner_capital(written) and meant.partition(" ")[2] not in self._openers:
            return reasons.BRAND
        return None

    def _is_introduced(self, document: Document, position: int) -> bool:
        if position == 0:
            return False
        previous, gap = document.words[position - 1], document.gaps[position]
        return (previous in self._titles and gap in (" ", ".", ". ")) or (previous in self._greetings and gap == " ")
