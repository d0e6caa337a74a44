"""Keeps every step off the user's own words, and off stretches that only look like mistakes."""

from collections.abc import Collection, Iterator, Set

from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.options import Options
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.leaving.stretches import Stretches
from lexnorm_core.steps.pipeline import user_step
from lexnorm_core.text.casing import folded
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import NOTATION, Edit


class Shield:
    def __init__(self, options: Options, lexicon: Lexicon, own_words: Set[str], stretches: Stretches) -> None:
        """`own_words` are those of the user's dictionaries."""
        self._own_words, self._stretches = frozenset(own_words), stretches
        self._own_spellings = list(_own_spellings(options, lexicon))
        # These are always applied.
        self._own_rules = set(map(folded, [*options.corrections, *options.abbreviations]))
        self.protect(())

    def protect(self, words: Collection[str]) -> None:
        self._protected = user_step("protected", ((word, "") for word in [*words, *self._own_spellings]))
        #: The known words that it looks for.
        self.words = self._own_words | (self._protected.words if self._protected else frozenset())

    def passing(self, document: Document, proposals: list[Edit]) -> list[Edit]:
        if self.words and (offsets := self._protected_offsets(document)):
            proposals = [edit for edit in proposals if offsets.isdisjoint(range(edit.start, edit.end))]
        return [edit for edit in proposals if not self._is_in_a_stretch(document, edit)]

    def reasons_by_position(self, document: Document) -> dict[int, Reason]:
        offsets, found = self._protected_offsets(document), {}
        for position in range(len(document.words)):
            is_protected = document.span(position)[0] in offsets
            if reason := reasons.PROTECTED if is_protected else self._stretches.around(document, position):
                found[position] = reason
        return found

    def _is_in_a_stretch(self, document: Document, edit: Edit) -> bool:
        if edit.kind in NOTATION or edit.evidence.get("rule") in self._own_rules:
            return False
        return self._stretches.around(document, document.position_at(edit.start)) is not None

    def _protected_offsets(self, document: Document) -> set[int]:
        spans = [(match.start, match.end) for match in self._protected.edits(document)] if self._protected else []
        spans += map(document.span, document.positions(self._own_words))
        return {offset for span in spans for offset in range(*span)}


def _own_spellings(options: Options, lexicon: Lexicon) -> Iterator[str]:
    """The user's replacements that a later pass would correct, or would expand again ("gist" to "gist tumor")."""
    for written, replacement in [*options.corrections.items(), *options.abbreviations.items()]:
        words = Document(replacement).words
        is_at_risk = written.lower() in words or not lexicon.trusted.issuperset(words)
        if is_at_risk and not set(words) <= set(Document(written).words) and replacement.lower().startswith(words[0]):
            yield replacement
