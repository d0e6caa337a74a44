"""Carries a span of a text across the edits to it, in either direction."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import itemgetter

from lexnorm_core.text.edits import Edit

Range = tuple[int, int]
_start_of = itemgetter(0)


def ranges_of(edits: Sequence[Edit]) -> tuple[list[Range], list[Range]]:
    """Returns where each edit stands in the original text, and where in the edited one."""
    before = [(edit.start, edit.end) for edit in edits]
    after = []
    shift = 0
    for edit in edits:
        start = edit.start + shift
        after.append((start, start + len(edit.replacement)))
        shift += len(edit.replacement) - len(edit.original)
    return before, after


def carry(start: int, end: int, source: Sequence[Range], target: Sequence[Range]) -> Range:
    """Moves a span across edits. One that begins or ends inside an edit grows to hold all of it."""
    new_start = _carry_start(start, source, target)
    if start == end:
        return new_start, new_start
    return new_start, _carry_end(end, source, target)


def _carry_start(start: int, source: Sequence[Range], target: Sequence[Range]) -> int:
    last_edit = bisect_right(source, start, key=_start_of) - 1
    if last_edit < 0:
        return start
    _, source_end = source[last_edit]
    target_start, target_end = target[last_edit]
    if start < source_end:
        return target_start
    return target_end + start - source_end


def _carry_end(end: int, source: Sequence[Range], target: Sequence[Range]) -> int:
    last_edit = bisect_left(source, end, key=_start_of) - 1
    if last_edit < 0:
        return end
    _, source_end = source[last_edit]
    _, target_end = target[last_edit]
    return target_end + max(0, end - source_end)
