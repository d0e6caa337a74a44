"""A copy of a post that is being edited."""

from lexnorm_core.pipeline.budget import MAX_PASSES, Budget
from lexnorm_core.pipeline.reading import PostLimitError, Reading
from lexnorm_core.text.edits import Edit, compose
from lexnorm_core.text.offsets import Range, carry, ranges_of
from lexnorm_core.tokens.doc import Doc, TokenEdit

#: Each edit takes memory, and adds to the size of the output.
MAX_EDITS = 50_000


class Draft:
    __slots__ = ("_passes", "_ranges", "_request", "budget", "doc", "edits")

    def __init__(self, reading: Reading, budget: Budget) -> None:
        self._request = reading.request
        self.budget = budget
        #: The tokens that the budget covers, as `edits` leave them.
        self.doc = reading.doc.copy()
        if budget.cut is not None:
            self.doc = Doc(self._request.text[: budget.cut], reading.doc.vocab, self._request.links)
        #: Against the text as typed.
        self.edits: list[Edit] = []
        #: Where `edits` stand, once asked for. Working that out for every word would take quadratic time.
        self._ranges: tuple[list[Range], list[Range]] | None = None
        self._passes = 0

    def apply(self, made: list[TokenEdit]) -> bool:
        """Makes one pass of sorted edits that do not overlap. Returns whether anything has changed.

        Raises `PostLimitError` past `MAX_EDITS`.
        """
        if not made or self._passes >= MAX_PASSES:
            return False
        edits = [one.edit for one in made]
        self.edits = compose(self._request.text, self.edits, self.doc.text, edits) if self.edits else edits
        if len(self.edits) > MAX_EDITS:
            raise PostLimitError(f"the text needs more than {MAX_EDITS:,} edits, which is the limit", self._request)
        self._ranges = None
        self.doc.apply(made)
        self._passes += 1
        return True

    def as_typed(self, span: Range) -> Range:
        """Carries a span of the edited text back to the text as typed."""
        if self._ranges is None:
            self._ranges = ranges_of(self.edits)
        typed, edited = self._ranges
        return carry(*span, edited, typed)
