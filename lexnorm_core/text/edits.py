"""Edits to a text that itself never changes."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import itemgetter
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


_offsets_of = itemgetter(0, 1)
_PAST_THE_END = sys.maxsize, sys.maxsize, False, Edit(0, 0, "", "", "")


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Replays sorted, non-overlapping edits on `text`."""
    return _rewrite(text, edits, 0, len(text))


def without_overlaps(given: Sequence[T], edit_of: Callable[[T], Edit]) -> list[T]:
    """Sorts edits by position, and drops those that change nothing. Of two that overlap, the one given first stays."""
    spans = []
    is_in_order = True
    end = -1
    for at, edit in enumerate(map(edit_of, given)):
        if edit.replacement != edit.original:
            spans.append((edit.start, edit.end, at))
            is_in_order = is_in_order and edit.start > end
            end = edit.end
    if is_in_order and len(spans) == len(given):
        return list(given)
    ordered = sorted(spans)
    if any([one[1] > other[0] for one, other in pairwise(ordered)]):
        taken = set[int]()
        ordered = []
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
    spans.sort(key=_offsets_of)

    composed: list[Edit] = []
    # The edits that overlap one another, with where they start and end in `middle`, and start in `text`.
    first: list[Edit] = []
    second: list[Edit] = []
    shift = start = end = source_start = 0
    for span_start, span_end, is_later, edit in [*spans, _PAST_THE_END]:
        if span_start >= end:
            if second:
                replacement = _rewrite(middle, second, start, end)
                if replacement != (original := text[source_start : end - shift]):
                    composed.append(_fuse(first + second, source_start, original, replacement))
            else:
                composed += first
            first = []
            second = []
            start = span_start
            source_start = span_start - shift
        if is_later:
            second.append(edit)
        else:
            first.append(edit)
            shift += len(edit.replacement) - len(edit.original)
        if span_end > end:
            end = span_end
    return composed


def _fuse(parts: list[Edit], start: int, original: str, replacement: str) -> Edit:
    """Joins edits into one. It has the lowest confidence, and the kind of a correction or else of the first part."""
    lender = parts[0]
    confidence = parts[0].confidence
    for part in parts[1:]:
        if part.kind in CORRECTIONS and (lender.kind not in CORRECTIONS or part.confidence < lender.confidence):
            lender = part
        confidence = min(confidence, part.confidence)
    return Edit(start, start + len(original), original, replacement, lender.kind, confidence, lender.evidence)


def _rewrite(text: str, edits: Iterable[Edit], start: int, end: int) -> str:
    parts = []
    for edit in edits:
        parts += [text[start : edit.start], edit.replacement]
        start = edit.end
    parts.append(text[start:end])
    return "".join(parts)
