"""What became of a text."""

from dataclasses import asdict, dataclass
from typing import Any

from lexnorm_core.errors import LexnormError
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.offsets import carry, ranges_of

_EDIT_FIELDS = ("start", "end", "original", "replacement", "kind", "confidence")


@dataclass(frozen=True, slots=True)
class Mention:
    """`text[start:end]`, which reads `written`, names a watched product."""

    #: The first name of its line in the watch list.
    term: str
    start: int
    end: int
    written: str
    confidence: float
    #: Whether a search for the product's names as whole words, in any case, finds it too.
    is_exact: bool


@dataclass(frozen=True, slots=True)
class Suggestion:
    """`text[start:end]`, which reads `original`, was left as it is, but is probably this drug or clinical word."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float


@dataclass(frozen=True, slots=True)
class Result:
    text: str
    normalized: str
    #: Sorted, and without overlaps. Applied to `text` they give `normalized`.
    edits: tuple[Edit, ...]
    #: An ISO 639 code. A post that is not in English is left as it is.
    language: str
    words: int
    #: The words that neither a list nor the counts vouch for, before and after the edits.
    unknown_before: int
    unknown_after: int
    #: The distinct words as typed, for counting. Empty if the post is not in English.
    vocabulary: frozenset[str]
    #: If the post took more than its budget of work, the offset in `text` from which it is left as typed.
    uncorrected_from: int | None = None
    #: Both are sorted, and have offsets in `text`.
    suggestions: tuple[Suggestion, ...] = ()
    mentions: tuple[Mention, ...] = ()
    #: Whether there is a watch list, so that no mentions means that none was found.
    is_watched: bool = False
    #: The fingerprint of the version, models, settings and word lists.
    produced_by: str = ""
    #: What a reviewer's decisions took out, for the review page. A mention may be in it twice.
    rejected: tuple[Edit | Suggestion | Mention, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """Returns the result in plain types, as a row for pandas or Parquet."""
        return {
            "text": self.text,
            "normalized": self.normalized,
            "language": self.language,
            "edits": self.edits_as_dicts(),
            "suggestions": list(map(asdict, self.suggestions)),
            "mentions": list(map(asdict, self.mentions)),
            "uncorrected_from": self.uncorrected_from,
            "produced_by": self.produced_by,
        }

    def edits_as_dicts(self) -> list[dict[str, Any]]:
        """Returns the edits in plain types and without their evidence, as pandas can write them to Parquet."""
        return [{name: getattr(edit, name) for name in _EDIT_FIELDS} for edit in self.edits]

    def to_original(self, start: int, end: int) -> tuple[int, int]:
        """Returns the span of `text` that a span of `normalized` came from, with all of any edit that it cuts."""
        _check_span(start, end, self.normalized)
        original, normalized = ranges_of(self.edits)
        return carry(start, end, normalized, original)

    def to_normalized(self, start: int, end: int) -> tuple[int, int]:
        """Returns the span of `normalized` that a span of `text` became."""
        _check_span(start, end, self.text)
        return carry(start, end, *ranges_of(self.edits))


def _check_span(start: int, end: int, text: str) -> None:
    if not 0 <= start <= end <= len(text):
        raise LexnormError(f"the span {start} to {end} is not inside a text of {len(text)} characters")
