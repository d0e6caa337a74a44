"""Replays the counts topic: which of its records still hold. Counters and normalizers both keep this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lexnorm_core import Window
from worker.service.counts_topic.count_records import (
    NO_OFFSET,
    Timing,
    bucket_in,
    increment_in,
    joint_timing,
    offset_in,
    timing_in,
)


class StoredEntries:
    """Holds each entry with its increments. They stay encoded, which takes a tenth of the memory."""

    def __init__(self) -> None:
        #: By the entry's key, and then by the record's own.
        self._records: dict[bytes, dict[bytes, bytes]] = {}

    def records_of(self, entry_key: bytes) -> Mapping[bytes, bytes]:
        """Returns the values of an entry and of its increments, by their keys."""
        return self._records.get(entry_key, {})

    def entry_keys(self) -> list[bytes]:
        return list(self._records)

    def last_offset(self, entry_key: bytes) -> int:
        """Returns the offset of the last delta that an entry and its increments include."""
        return max(map(offset_in, self.records_of(entry_key).values()), default=NO_OFFSET)

    def timings(self) -> dict[bytes, Timing]:
        return {key: joint_timing(list(map(timing_in, records.values()))) for key, records in self._records.items()}

    def is_outdated(self, key: bytes, value: bytes) -> bool:
        """Returns whether the entry that is held includes a record already, or is a later version of it."""
        increment = increment_in(key)
        entry_key = increment[0] if increment else key
        entry = self.records_of(entry_key).get(entry_key)
        if entry is None:
            return False
        if increment is None:
            return offset_in(value) < offset_in(entry)
        _, first_offset = increment
        return first_offset <= offset_in(entry)

    def put(self, key: bytes, value: bytes | None) -> dict[bytes, bytes]:
        """Takes an entry or an increment that is not outdated, or its tombstone. Returns the records that it ends."""
        entry_key = entry_key_of(key)
        records = self._records.setdefault(entry_key, {})
        ended = {key: records.pop(key)} if key in records else {}
        if value and key == entry_key:
            offset = offset_in(value)
            included = [other for other in records if int(other.rpartition(b"/")[2]) <= offset]
            ended |= {other: records.pop(other) for other in included}
        if value:
            records[key] = value
        if not records:
            del self._records[entry_key]
        return ended

    def drop(self, entry_key: bytes) -> dict[bytes, bytes]:
        """Takes out an entry with its increments, and returns them."""
        return self._records.pop(entry_key, {})


def entry_key_of(key: bytes) -> bytes:
    increment = increment_in(key)
    return increment[0] if increment else key


@dataclass(frozen=True)
class WindowEnds:
    """The last bucket of the dated posts' window, and of the window of the posts that borrowed their times."""

    window: Window
    dated: int | None = None
    undated: int | None = None

    def after(self, records: Iterable[tuple[int, Timing]]) -> "WindowEnds":
        """Returns the ends once records with these buckets and timings have moved them."""
        dated = [] if self.dated is None else [self.dated]
        undated = [] if self.undated is None else [self.undated]
        for bucket, timing in records:
            if timing.is_ahead:
                continue
            if timing.is_undated:
                undated.append(bucket)
            else:
                dated.append(bucket)
        return WindowEnds(self.window, max(dated, default=None), max(undated, default=None))

    def has_expired(self, bucket: int, timing: Timing) -> bool:
        """Dated posts expire all others. Undated ones expire only their own kind."""
        if self.window.has_expired(bucket, self.dated):
            return True
        return timing.is_undated and self.window.has_expired(bucket, self.undated)

    def is_ahead(self, bucket: int, timing: Timing) -> bool:
        end = self.undated if timing.is_undated else self.dated
        return end is None or bucket > end


def bucket_of_entry(entry_key: bytes) -> int:
    return bucket_in(entry_key) or 0
