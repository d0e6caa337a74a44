"""The stage that applies a reviewer's decisions. They are about finished edits, since those are what a reviewer saw."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from lexnorm_core.decisions import Decisions
from lexnorm_core.result import Suggestion
from lexnorm_core.text.edits import Edit


class Decided(NamedTuple):
    edits: Sequence[Edit]
    #: The suggestions that nobody has decided on.
    suggestions: Sequence[Suggestion]
    #: The edits that were taken out.
    rejected: Sequence[Edit] = ()


def decide(
    decisions: Decisions, community: str | None, edits: Sequence[Edit], suggestions: Mapping[Suggestion, str]
) -> Decided:
    """Each suggestion is given with the kind of edit that it would be."""
    if not decisions:
        return Decided(edits, list(suggestions))
    proposed = list(edits)
    undecided = []
    for one, kind in suggestions.items():
        if decisions.on(one.original, one.replacement, community):
            proposed.append(Edit(one.start, one.end, one.original, one.replacement, kind, 1.0, {"rule": "accepted"}))
        else:
            undecided.append(one)
    made = []
    rejected = []
    for edit in sorted(proposed, key=attrgetter("start")):
        if decided := decisions.applied_to(edit, community):
            made.append(decided)
        else:
            rejected.append(edit)
    return Decided(made, undecided, rejected)
