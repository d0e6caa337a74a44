"""The stage that finds the mentions of watched products."""

from collections.abc import Sequence
from typing import NamedTuple

from lexnorm_core.decisions import Decisions
from lexnorm_core.mentions.matcher import Matcher
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.pipeline.deciding import Decided
from lexnorm_core.pipeline.reading import Reading
from lexnorm_core.resources import Resources
from lexnorm_core.result import Mention


class Watched(NamedTuple):
    #: In order, or None if nothing is watched.
    mentions: list[Mention] | None
    rejected: Sequence[Mention] = ()


class Watcher:
    def __init__(self, watched: WatchList, resources: Resources, decisions: Decisions) -> None:
        self._matcher = Matcher(watched, resources) if watched else None
        self._decisions = decisions

    def find(self, readings: Sequence[Reading], decided: Sequence[Decided]) -> Sequence[Watched]:
        if self._matcher is None:
            return [Watched(None)] * len(readings)
        as_typed = self._matcher.find([reading.doc for reading in readings])
        found = []
        for reading, mentions, post in zip(readings, as_typed, decided, strict=True):
            text, community, _, _ = reading.request
            with_edits = self._matcher.with_edits(text, mentions, post.edits)
            rejects = self._decisions.rejects_mention
            kept = [one for one in with_edits if not rejects(one.written, one.term, community)]
            rejected = [one for one in with_edits if rejects(one.written, one.term, community)]
            found.append(Watched(kept, rejected))
        return found
