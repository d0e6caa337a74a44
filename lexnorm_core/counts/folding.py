"""Folds deltas into the stored counts of one partition, each exactly once.

Rewriting a large entry for a few words would make the topic grow by hundreds of times the text. So such words are
written as an increment, and the entry is rewritten when its increments have grown to half its size.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from lexnorm_core.counts.clock import surplus_outliers
from lexnorm_core.counts.records import (
    CorruptRecordError,
    CountRecord,
    Layout,
    bucket_in,
    increment_in,
    increment_key,
    is_ahead_in,
    offset_in,
)
from lexnorm_core.counts.window import merge_into, pruned

#: The records to write, in order. None is a tombstone.
Changes = dict[bytes, bytes | None]

#: An entry of up to this many bytes is always rewritten.
SMALL_ENTRY_BYTES = 800


class StoredCounts:
    def __init__(self, layout: Layout, max_words: int, on_corrupt: Callable[[bytes, CorruptRecordError], None]) -> None:
        self._layout, self._max_words, self._on_corrupt = layout, max_words, on_corrupt
        self._entries: dict[bytes, bytes] = {}
        # By the entry's key, and then by the first offset.
        self._increments: defaultdict[bytes, dict[int, bytes]] = defaultdict(dict)
        self._stale: set[bytes] = set()

    def load(self, key: bytes, value: bytes | None) -> None:
        """Takes the next record of the counts topic."""
        if increment := increment_in(key):
            entry, first = increment
            self._increments[entry].pop(first, None)
            self._increments[entry] |= {first: value} if value else {}
        elif bucket_in(key) is None:
            return
        elif value is None:
            self._entries.pop(key, None)
        elif value and offset_in(value) < (offset_in(self._entries[key]) if key in self._entries else -1):
            self._stale.add(key)
        elif value:
            self._entries[key] = value
            self._stale.discard(key)

    def repairs(self, *, trusts_increments: bool) -> Changes:
        """Returns what to write after loading: entries whose last record is bad, and tombstones of increments."""
        changes: Changes = {key: self._entries[key] for key in self._stale & self._entries.keys()}
        for key, increments in self._increments.items():
            held = offset_in(self._entries[key]) if key in self._entries else -1
            for first in [first for first in increments if first <= held or not trusts_increments]:
                del increments[first]
                changes[increment_key(key, first)] = None
        return changes

    def last_offset(self) -> int:
        return max(map(self._last_offset_of, self._keys()), default=-1)

    def first_unmerged(self) -> int | None:
        """Returns the offset of the first delta that only an increment holds."""
        return min((first for increments in self._increments.values() for first in increments), default=None)

    def fold(self, deltas: Iterable[CountRecord], max_bytes: int) -> Changes:
        """`deltas` carry their offsets, come in order, and are used up. Each partition keeps its own window."""
        gathered: dict[bytes, tuple[int, CountRecord]] = {}
        for delta in deltas:
            if delta.key in gathered:
                first, earlier = gathered[delta.key]
                merge_into(earlier.counts, delta.counts)
                gathered[delta.key] = (
                    first,
                    replace(earlier, offset=delta.offset, is_ahead=earlier.is_ahead and delta.is_ahead),
                )
            elif delta.offset > self._last_offset_of(delta.key):
                gathered[delta.key] = delta.offset, delta
        if not gathered:
            return {}
        dropped, changes = self._outside_window([record for _, record in gathered.values()]), Changes()
        for key, (first, record) in gathered.items():
            if record.bucket not in dropped:
                changes |= self._add(key, first, record, max_bytes)
        for key in [key for key in self._keys() if bucket_in(key) in dropped]:
            changes |= {key: None} | self._take_increments(key)
            self._entries.pop(key, None)
        return changes

    def merge_all(self, max_bytes: int) -> Changes:
        """Rewrites every entry that has increments."""
        changes: Changes = {}
        for key in [key for key, increments in self._increments.items() if increments]:
            changes |= self._rewrite(key, [], max_bytes)
        return changes

    def _keys(self) -> set[bytes]:
        return self._entries.keys() | {key for key, increments in self._increments.items() if increments}

    def _values_of(self, key: bytes) -> list[bytes]:
        return list(filter(None, [self._entries.get(key), *self._increments.get(key, {}).values()]))

    def _last_offset_of(self, key: bytes) -> int:
        return max(map(offset_in, self._values_of(key)), default=-1)

    def _outside_window(self, new: list[CountRecord]) -> set[int]:
        """Returns the buckets that have expired, and the surplus of those that are past the window's end."""
        found = {(bucket_in(key) or 0, is_ahead_in(value)) for key in self._keys() for value in self._values_of(key)}
        found |= {(record.bucket, record.is_ahead) for record in new}
        newest, window = max((bucket for bucket, is_ahead in found if not is_ahead), default=None), self._layout.window
        ahead = {bucket for bucket, _ in found if newest is None or bucket > newest}
        return {bucket for bucket, _ in found if window.has_expired(bucket, newest)} | {
            *surplus_outliers(ahead, window)
        }

    def _add(self, key: bytes, first: int, record: CountRecord, max_bytes: int) -> Changes:
        if (size := len(self._entries.get(key, b""))) > SMALL_ENTRY_BYTES:
            value = record.encode(self._layout, max_bytes)
            if 2 * (len(value) + sum(map(len, self._increments[key].values()))) < size:
                self._increments[key][first] = value
                return {increment_key(key, first): value}
        return self._rewrite(key, [record], max_bytes)

    def _rewrite(self, key: bytes, new: list[CountRecord], max_bytes: int) -> Changes:
        if not (parts := [part for value in self._values_of(key) if (part := self._decode(key, value))] + new):
            return self._take_increments(key)
        for part in parts[1:]:
            merge_into(parts[0].counts, part.counts)
        counts, offset = pruned(parts[0].counts, self._max_words), max(part.offset for part in parts)
        entry = replace(parts[0], counts=counts, offset=offset, is_ahead=all(part.is_ahead for part in parts))
        self._entries[key] = entry.encode(self._layout, max_bytes)
        # The entry goes first, so that a reader is never without these counts.
        return {key: self._entries[key]} | self._take_increments(key)

    def _take_increments(self, key: bytes) -> Changes:
        return {increment_key(key, first): None for first in self._increments.pop(key, ())}

    def _decode(self, key: bytes, value: bytes) -> CountRecord | None:
        try:
            return CountRecord.decode(value, self._layout)
        except CorruptRecordError as error:
            self._on_corrupt(key, error)
            return None
