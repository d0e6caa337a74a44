"""Edits to a text that itself never changes."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter, itemgetter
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


# An edit's start and end in the text between two rounds of edits, whether it is of the later round, and the edit.
_Placed = tuple[int, int, bool, Edit]
_offsets_of = itemgetter(0, 1)
_confidence_of = attrgetter("confidence")
# It overlaps nothing, so it closes the last group of edits.
_PAST_THE_END: _Placed = (sys.maxsize, sys.maxsize, False, Edit(0, 0, "", "", ""))


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Replays sorted, non-overlapping edits on `text`."""
    return _rewrite(text, edits, 0, len(text))


def without_overlaps(given: Sequence[T], edit_of: Callable[[T], Edit]) -> list[T]:
    """Sorts edits by position, and drops those that change nothing. Of two that overlap, the one given first stays."""
    if _are_in_order(map(edit_of, given)):
        return list(given)
    spans = []
    for at, edit in enumerate(map(edit_of, given)):
        if edit.replacement != edit.original:
            spans.append((edit.start, edit.end, at))
    ordered = sorted(spans)
    if any([end > next_start for (_, end, _), (next_start, _, _) in pairwise(ordered)]):
        ordered = sorted(_first_of_each_overlap(spans))
    return [given[at] for _, _, at in ordered]


def _are_in_order(edits: Iterable[Edit]) -> bool:
    """Returns whether each edit changes something, and starts after the last has ended. Most come so."""
    end = -1
    for edit in edits:
        if edit.start <= end or edit.replacement == edit.original:
            return False
        end = edit.end
    return True


def _first_of_each_overlap(spans: list[tuple[int, int, int]]) -> Iterator[tuple[int, int, int]]:
    taken: set[int] = set()
    for start, end, at in spans:
        offsets = range(start, end)
        if taken.isdisjoint(offsets):
            taken.update(offsets)
            yield start, end, at


def compose(text: str, earlier: Sequence[Edit], middle: str, later: Sequence[Edit]) -> list[Edit]:
    """Returns one list of edits to `text` that does `earlier` (which gives `middle`) and then `later`.

    Both rounds are laid out along `middle`. Each group of edits that overlap there becomes one edit.
    """
    composed: list[Edit] = []
    earlier_in_group: list[Edit] = []
    later_in_group: list[Edit] = []
    # Where the group starts and ends in `middle`, and where it starts in `text`.
    start = 0
    end = 0
    source_start = 0
    # How many characters the earlier edits have added so far.
    shift = 0
    for edit_start, edit_end, is_later, edit in _along_middle(earlier, later):
        starts_a_group = edit_start >= end
        if starts_a_group:
            if later_in_group:
                original = text[source_start : end - shift]
                replacement = _rewrite(middle, later_in_group, start, end)
                if replacement != original:
                    composed.append(_joined(earlier_in_group + later_in_group, source_start, original, replacement))
            else:
                composed += earlier_in_group
            earlier_in_group = []
            later_in_group = []
            start = edit_start
            source_start = edit_start - shift
        if is_later:
            later_in_group.append(edit)
        else:
            earlier_in_group.append(edit)
            shift += len(edit.replacement) - len(edit.original)
        if edit_end > end:
            end = edit_end
    return composed


def _along_middle(earlier: Sequence[Edit], later: Sequence[Edit]) -> list[_Placed]:
    placed = [(edit.start, edit.end, True, edit) for edit in later]
    shift = 0
    for edit in earlier:
        start = edit.start + shift
        placed.append((start, start + len(edit.replacement), False, edit))
        shift += len(edit.replacement) - len(edit.original)
    placed.sort(key=_offsets_of)
    placed.append(_PAST_THE_END)
    return placed


def _joined(parts: list[Edit], start: int, original: str, replacement: str) -> Edit:
    """Joins edits into one, which has the lowest of their confidences.

    Its kind and evidence are those of the least sure correction, or else of the first part.
    """
    corrections = [part for part in parts if part.kind in CORRECTIONS]
    main = min(corrections, key=_confidence_of) if corrections else parts[0]
    confidence = min(map(_confidence_of, parts))
    return Edit(start, start + len(original), original, replacement, main.kind, confidence, main.evidence)


def _rewrite(text: str, edits: Iterable[Edit], start: int, end: int) -> str:
    parts = []
    for edit in edits:
        parts += [text[start : edit.start], edit.replacement]
        start = edit.end
    parts.append(text[start:end])
    return "".join(parts)
