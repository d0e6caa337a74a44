"""Carries a span of a text across the edits to it, in either direction."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from lexnorm_core.text.edits import Edit

Range = tuple[int, int]


def ranges_of(edits: Sequence[Edit]) -> tuple[list[Range], list[Range]]:
    """Returns where each edit stands in the original text, and where in the edited one."""
    after = []
    shift = 0
    for edit in edits:
        after.append((edit.start + shift, edit.start + shift + len(edit.replacement)))
        shift += len(edit.replacement) - len(edit.original)
    return [(edit.start, edit.end) for edit in edits], after


def carry(start: int, end: int, source: Sequence[Range], target: Sequence[Range]) -> Range:
    """Moves a span across edits. One that begins or ends inside an edit grows to hold all of it."""
    if at := bisect_right(source, start, key=lambda one: one[0]):
        (_, source_end) = source[at - 1]
        (target_start, target_end) = target[at - 1]
        new_start = target_start if start < source_end else target_end + start - source_end
    else:
        new_start = start
    if start == end:
        return new_start, new_start
    if at := bisect_left(source, end, key=lambda one: one[0]):
        return new_start, target[at - 1][1] + max(0, end - source[at - 1][1])
    return new_start, end
