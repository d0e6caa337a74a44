"""Folds deltas into table entries, exactly once each however often they are delivered."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lexnorm_core.counts.records import CountRecord, Layout
from lexnorm_core.counts.window import merge_into, pruned


def is_folded(delta: CountRecord, entry: CountRecord) -> bool:
    return delta.offset <= entry.offset


def fold(
    deltas: Iterable[CountRecord], entries: Mapping[bytes, CountRecord], newest: int, layout: Layout, max_words: int
) -> list[CountRecord]:
    """Returns the entries that changed. `deltas` carry their offsets and come in order; `entries` are used up."""
    changed: dict[bytes, CountRecord] = {}
    window = layout.window
    for delta in deltas:
        entry = changed.get(delta.key) or entries.get(delta.key) or CountRecord(delta.bucket, delta.shard, {})
        if not (is_folded(delta, entry) or window.has_expired(delta.bucket, newest)):
            merge_into(entry.counts, delta.counts)
            changed[delta.key] = replace(entry, offset=delta.offset)
    return [replace(entry, counts=pruned(entry.counts, max_words)) for entry in changed.values()]
