"""Adds deltas to the stored counts of one partition, each exactly once.

Rewriting a large entry for a few words would make the topic grow by hundreds of times the text. So such words are
written as an increment, and the entry is rewritten when its increments have grown to half its size.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from lexnorm_core.counts.clock import step_of, surplus_outliers
from worker.service.counts_topic.count_records import (
    NO_OFFSET,
    CountRecord,
    bucket_in,
    increment_key,
    is_format_1,
    joint_timing,
    merged,
    timing_in,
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
        changes = self._migrate_undated_feed([delta for new in by_key.values() for delta in new], max_bytes)
        outside = self._outside_window(by_key)
        for key, new in by_key.items():
            if key not in outside:
                changes |= self._add(new[0].offset, merged(new), max_bytes)
        for key in outside:
            changes |= dict.fromkeys(self._stored.drop(key))
        return changes

    def _migrate_undated_feed(self, deltas: list[CountRecord], max_bytes: int) -> Changes:
        """Marks the entries in format 1 as undated, once undated posts go on from where those entries end.

        Format 1 does not say where its times are from. Taken as dated, a feed with no dates would never expire them.
        """
        undated = {delta.bucket for delta in deltas if delta.timing.is_undated}
        old_keys = self._keys_in_format_1() if undated else []
        if not old_keys:
            return {}
        timings = self._stored.timings()
        window = self._layout.window
        end = WindowEnds(window).after((bucket_of_entry(key), timings[key]) for key in old_keys).dated
        if end is not None and min(undated) > end + step_of(window):
            return {}
        changes: Changes = {}
        for key in old_keys:
            held = self._stored.drop(key)
            if parts := self._decode_all(held):
                entry = merged(parts)
                changes |= self._put_entry(replace(entry, timing=entry.timing._replace(is_undated=True)), max_bytes)
            changes |= dict.fromkeys(held.keys() - changes.keys())
        return changes

    def _keys_in_format_1(self) -> list[bytes]:
        """Returns the keys of the entries that nothing in a later format has been added to."""
        keys = self._stored.entry_keys()
        return [key for key in keys if all(map(is_format_1, self._stored.records_of(key).values()))]

    def _outside_window(self, new: dict[bytes, list[CountRecord]]) -> set[bytes]:
        """Returns the keys of the entries that have expired, and of the surplus of those past the window's end."""
        timings = self._stored.timings()
        for key, deltas in new.items():
            held = [timings[key]] if key in timings else []
            timings[key] = joint_timing(held + [delta.timing for delta in deltas])
        entries = {key: (bucket_of_entry(key), timing) for key, timing in timings.items()}
        ends = WindowEnds(self._layout.window).after(entries.values())
        expired = {key for key, entry in entries.items() if ends.has_expired(*entry)}
        ahead = {key for key, entry in entries.items() if ends.is_ahead(*entry)}
        surplus = surplus_outliers(set(map(bucket_of_entry, ahead)), self._layout.window)
        return expired | {key for key in ahead if bucket_of_entry(key) in surplus}

    def _add(self, first_offset: int, record: CountRecord, max_bytes: int) -> Changes:
        held = self._stored.records_of(record.key)
        entry = held.get(record.key, b"")
        entry_bytes = len(entry)
        # A reader that starts late judges by the entry whether its bucket has expired, before it sees any increment.
        keeps_timing = joint_timing([timing_in(entry), record.timing]) == timing_in(entry)
        if entry_bytes > SMALL_ENTRY_BYTES and keeps_timing:
            value = record.encode(self._layout, max_bytes)
            increment_bytes = sum(map(len, held.values())) - entry_bytes + len(value)
            if 2 * increment_bytes < entry_bytes:
                key = increment_key(record.key, first_offset)
                self._stored.put(key, value)
                return {key: value}
        return self._rewrite(record, max_bytes)

    def _rewrite(self, record: CountRecord, max_bytes: int) -> Changes:
        held = self._stored.drop(record.key)
        changes = self._put_entry(merged([*self._decode_all(held), record]), max_bytes)
        # The entry is written before the tombstones, so that a reader is never without these counts.
        return changes | {key: None for key in held if key != record.key}

    def _put_entry(self, entry: CountRecord, max_bytes: int) -> Changes:
        pruned = replace(entry, tally=entry.tally.pruned(self._max_words))
        value = pruned.encode(self._layout, max_bytes)
        self._stored.put(entry.key, value)
        return {entry.key: value}

    def _decode_all(self, held: dict[bytes, bytes]) -> list[CountRecord]:
        """The entry comes before its increments, since the order of the words says which have waited longest."""
        records = []
        for key in sorted(held):
            try:
                records.append(CountRecord.decode(held[key], self._layout))
            except CorruptRecordError as error:
                self._on_corrupt(key, error)
        return records
