"""Edits to a text that itself never changes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeVar

Evidence = Mapping[str, str | float]
#: The kinds of edit that a method ranks. The others go by rules.
CORRECTIONS = frozenset({"spelling", "split", "merge", "real_word"})
#: The kinds that change how a text is written down, and respell no word.
NOTATION = frozenset({"markup", "mask", "hashtag", "lowercase"})

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Edit:
    """`text[start:end]`, which reads `original`, becomes `replacement`. Offsets count code points."""

    start: int
    end: int
    original: str
    replacement: str
    kind: str
    confidence: float = 1.0
    evidence: Evidence = field(default_factory=dict, compare=False)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Replays sorted, non-overlapping edits on `text`."""
    return _rewrite(text, edits, 0, len(text))


def without_overlaps(given: Sequence[T], edit_of: Callable[[T], Edit]) -> list[T]:
    """Sorts edits by position, and drops those that change nothing. Of two that overlap, the one given first stays."""
    spans = [
        (edit.start, edit.end, at) for at, edit in enumerate(map(edit_of, given)) if edit.replacement != edit.original
    ]
    ordered = sorted(spans)
    if len(spans) > 1 and any([one[1] > other[0] for one, other in pairwise(ordered)]):
        taken, ordered = set[int](), []
        for span in spans:
            if taken.isdisjoint(offsets := range(*span[:2])):
                taken.update(offsets)
                ordered.append(span)
        ordered.sort()
    return [given[at] for _, _, at in ordered]


def compose(text: str, earlier: Sequence[Edit], middle: str, later: Sequence[Edit]) -> list[Edit]:
    """Returns one list of edits to `text` that does `earlier` (which gives `middle`) and then `later`."""
    # Each span is (start, end, is_later, edit), placed in `middle`.
    spans = [(edit.start, edit.end, True, edit) for edit in later]
    shift = 0
    for edit in earlier:
        spans.append((edit.start + shift, edit.start + shift + len(edit.replacement), False, edit))
        shift += len(edit.replacement) - len(edit.original)
    spans.sort(key=lambda span: span[:2])

    composed = []
    shift = position = 0
    while position < len(spans):
        start, end = spans[position][:2]
        first: list[Edit] = []
        second: list[Edit] = []
        while position < len(spans) and (spans[position][0] < end or not (first or second)):
            _, stop, is_later, edit = spans[position]
            (second if is_later else first).append(edit)
            end = max(end, stop)
            position += 1
        source_start = start - shift
        shift += sum(len(edit.replacement) - len(edit.original) for edit in first)
        if second:
            original = text[source_start : end - shift]
            composed.append(_fuse(first + second, source_start, original, _rewrite(middle, second, start, end)))
        else:
            composed += first
    return [edit for edit in composed if edit.replacement != edit.original]


def _fuse(parts: list[Edit], start: int, original: str, replacement: str) -> Edit:
    """Joins edits into one. It has the lowest confidence, and the kind of a correction or else of the first part."""
    lender = min(
        (edit for edit in parts if edit.kind in CORRECTIONS), key=lambda edit: edit.confidence, default=parts[0]
    )
    confidence = min(edit.confidence for edit in parts)
    return Edit(start, start + len(original), original, replacement, lender.kind, confidence, lender.evidence)


def _rewrite(text: str, edits: Iterable[Edit], start: int, end: int) -> str:
    parts = []
    for edit in edits:
        parts += [text[start : edit.start], edit.replacement]
        start = edit.end
    parts.append(text[start:end])
    return "".join(parts)
