"""Keeps edits off the user's protected words, and out of the spans that only look like mistakes."""

from operator import attrgetter

from lexnorm_core.options import Options
from lexnorm_core.policy.skipped_spans import reason_to_skip, touches_a_break
from lexnorm_core.rules.protected_words import ProtectedWords
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION, without_overlaps
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import FOREIGN

_edit_of = attrgetter("edit")


class Guard:
    def __init__(self, options: Options, protected: ProtectedWords) -> None:
        self._protected = protected
        # The user's own rules hold even in a span that is otherwise skipped.
        self._user_rules = set(map(folded, [*options.corrections, *options.abbreviations]))

    def allowed(self, doc: Doc, proposed: list[TokenEdit]) -> list[TokenEdit]:
        """Returns the edits that may be made, sorted. Of two that overlap, the one that was proposed first stays."""
        if not proposed:
            return []
        has_foreign_words = doc.count_with(FOREIGN) > 0
        allowed = []
        for edit in self._protected.allowed(doc, proposed):
            may_be_skipped = has_foreign_words or touches_a_break(doc, edit)
            if not (may_be_skipped and self._is_skipped(doc, edit)):
                allowed.append(edit)
        return without_overlaps(allowed, _edit_of)

    def _is_skipped(self, doc: Doc, proposed: TokenEdit) -> bool:
        edit = proposed.edit
        if edit.kind in NOTATION or edit.evidence.get("rule") in self._user_rules:
            return False
        # An edit to a gap goes by the word after it.
        position = proposed.first if edit.original[0].isalnum() else proposed.last
        return reason_to_skip(doc, position) is not None
