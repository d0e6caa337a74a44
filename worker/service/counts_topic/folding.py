"""Folds deltas into the stored counts of one partition, each exactly once.

Rewriting a large entry for a few words would make the topic grow by hundreds of times the text. So such words are
written as an increment, and the entry is rewritten when its increments have grown to half its size.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from lexnorm_core.counts.clock import surplus_outliers
from worker.service.counts_topic.count_records import (
    NO_OFFSET,
    CountRecord,
    bucket_in,
    increment_key,
    joint_timing,
    merged,
)
from worker.service.counts_topic.layout import CorruptRecordError, Layout
from worker.service.counts_topic.stored import StoredEntries, WindowEnds, bucket_of_entry, entry_key_of

#: The records to write, in order. None is a tombstone.
Changes = dict[bytes, bytes | None]
#: An entry of up to this many bytes is always rewritten: an increment and its tombstone would save little.
SMALL_ENTRY_BYTES = 800


class Folder:
    def __init__(self, layout: Layout, max_words: int, on_corrupt: Callable[[bytes, CorruptRecordError], None]) -> None:
        self._layout = layout
        self._max_words = max_words
        self._on_corrupt = on_corrupt
        self._stored = StoredEntries()
        #: The keys whose last record in the topic is outdated. Compaction would keep that one.
        self._stale: set[bytes] = set()

    def load(self, key: bytes, value: bytes | None) -> None:
        """Takes the next record of the counts topic."""
        if bucket_in(entry_key_of(key)) is None or value == b"":
            return
        if value and self._stored.is_outdated(key, value):
            self._stale.add(key)
            return
        self._stale.discard(key)
        self._stored.put(key, value)

    def repairs(self) -> Changes:
        """Returns what to write after loading, so that the last record of each key is right."""
        return {key: self._stored.records_of(key).get(key) for key in self._stale}

    def last_offset(self) -> int:
        return max(map(self._stored.last_offset, self._stored.entry_keys()), default=NO_OFFSET)

    def fold(self, deltas: Iterable[CountRecord], max_bytes: int) -> Changes:
        """`deltas` carry their offsets, come in order, and are used up. Each partition keeps its own window."""
        by_key: defaultdict[bytes, list[CountRecord]] = defaultdict(list)
        for delta in deltas:
            if delta.key in by_key or delta.offset > self._stored.last_offset(delta.key):
                by_key[delta.key].append(delta)
        if not by_key:
            return {}
        outside = self._outside_window(by_key)
        changes: Changes = {}
        for key, new in by_key.items():
            if key not in outside:
                changes |= self._add(new[0].offset, merged(new), max_bytes)
        for key in outside:
            changes |= dict.fromkeys(self._stored.drop(key))
        return changes

    def _outside_window(self, new: dict[bytes, list[CountRecord]]) -> set[bytes]:
        """Returns the keys of the entries that have expired, and of the surplus of those past the window's end."""
        timings = self._stored.timings()
        for key, deltas in new.items():
            held = [timings[key]] if key in timings else []
            timings[key] = joint_timing(held + [delta.timing for delta in deltas])
        entries = {key: (bucket_of_entry(key), timing) for key, timing in timings.items()}
        ends = WindowEnds(self._layout.window).after(entries.values())
        ahead = {key: entry[0] for key, entry in entries.items() if ends.is_ahead(*entry)}
        surplus = surplus_outliers(set(ahead.values()), self._layout.window)
        return {key for key, entry in entries.items() if ends.has_expired(*entry) or ahead.get(key) in surplus}

    def _add(self, first_offset: int, record: CountRecord, max_bytes: int) -> Changes:
        held = self._stored.records_of(record.key)
        entry_bytes = len(held.get(record.key, b""))
        if entry_bytes > SMALL_ENTRY_BYTES:
            value = record.encode(self._layout, max_bytes)
            increment_bytes = sum(map(len, held.values())) - entry_bytes + len(value)
            if 2 * increment_bytes < entry_bytes:
                key = increment_key(record.key, first_offset)
                self._stored.put(key, value)
                return {key: value}
        return self._rewrite(record, max_bytes)

    def _rewrite(self, record: CountRecord, max_bytes: int) -> Changes:
        held = self._stored.drop(record.key)
        # The entry comes first, since the order of the words says which have waited longest.
        parts = [self._decode(key, held[key]) for key in sorted(held)]
        entry = merged([*filter(None, parts), record])
        value = replace(entry, tally=entry.tally.pruned(self._max_words)).encode(self._layout, max_bytes)
        self._stored.put(record.key, value)
        # The entry is written before the tombstones, so that a reader is never without these counts.
        return {record.key: value} | {key: None for key in held if key != record.key}

    def _decode(self, key: bytes, value: bytes) -> CountRecord | None:
        try:
            return CountRecord.decode(value, self._layout)
        except CorruptRecordError as error:
            self._on_corrupt(key, error)
            return None
