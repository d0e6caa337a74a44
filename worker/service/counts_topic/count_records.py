"""The records that hold counts: deltas, the entries that they are added to, and increments to those."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexnorm_core.counts.saved import add_unknown_writers, tally_fields, tally_in
from lexnorm_core.counts.tally import Tally
from worker.service.counts_topic.layout import CorruptRecordError, Layout, open_record

#: The offset of a delta that has yet to be written.
NO_OFFSET = -1

# These fields come last, so that they can be read without decoding the counts.
_find_ending = re.compile(
    rb'(?P<undated>"is_undated": ?true, ?)?(?P<ahead>"is_ahead": ?true, ?)?"offset": ?(?P<offset>\d{1,19})\s*}\s*$'
).search
# Those fields never take more, and searching a whole entry for them would be slow.
_MAX_ENDING_BYTES = 80


class Timing(NamedTuple):
    """What a record's bucket does to the window."""

    #: Whether all of its posts borrowed their times. Those have a window of their own.
    is_undated: bool = False
    #: Whether the bucket was past its window's end when it was counted. It then does not move the window.
    is_ahead: bool = False


@dataclass(frozen=True)
class CountRecord:
    """The counts of one shard of one bucket."""

    bucket: int
    shard: int
    tally: Tally
    #: That of the last delta that it includes.
    offset: int = NO_OFFSET
    timing: Timing = Timing()  # noqa: RUF009

    @property
    def key(self) -> bytes:
        return b"%d/%d" % (self.bucket, self.shard)

    def encode(self, layout: Layout, max_bytes: int) -> bytes:
        """Returns the record's value. If it would be too large for the broker, its rarest words are left out."""
        flags = {name: True for name, is_set in self.timing._asdict().items() if is_set}
        tally = self.tally
        while True:
            fields = {"bucket": self.bucket, "shard": self.shard, **tally_fields(tally), **flags}
            value = layout.encode(**fields, offset=self.offset)
            if len(value) <= max_bytes or len(tally) <= 1:
                return value
            tally = tally.pruned(len(tally) - 1)

    @classmethod
    def decode(cls, value: bytes, layout: Layout, offset: int | None = None) -> "CountRecord":
        """A delta does not hold its own `offset`."""
        fields, stored = open_record(value)
        layout.check(stored)
        try:
            tally = tally_in(fields)
            bucket = fields["bucket"]
            shard = fields["shard"]
            last_offset = fields["offset"] if offset is None else offset
            are_numbers = all(type(number) is int for number in (bucket, shard, last_offset))
            if not (are_numbers and 0 <= shard < layout.shards):
                raise ValueError
        except (KeyError, ValueError):
            raise CorruptRecordError("its fields are missing or of the wrong type") from None
        if fields["format"] == 1:
            add_unknown_writers([tally], f"{bucket}/{last_offset}")
        timing = Timing(fields.get("is_undated") is True, fields.get("is_ahead") is True)
        return cls(bucket, shard, tally, last_offset, timing)


def merged(records: Sequence[CountRecord]) -> CountRecord:
    """Returns the sum of some records with one key. It uses up the tally of the first."""
    first = records[0]
    for record in records[1:]:
        first.tally.merge(record.tally)
    offset = max(record.offset for record in records)
    return CountRecord(first.bucket, first.shard, first.tally, offset, joint_timing([one.timing for one in records]))


def joint_timing(timings: Sequence[Timing]) -> Timing:
    """Where a bucket has both dated and undated posts, the dated ones decide."""
    return min(timings)


def bucket_in(key: bytes) -> int | None:
    """Returns the bucket in an entry's key, or None for any other key."""
    bucket, _, shard = key.partition(b"/")
    return int(bucket) if bucket.removeprefix(b"-").isdigit() and shard.isdigit() else None


def increment_key(key: bytes, first_offset: int) -> bytes:
    """Returns the key of a record that adds the deltas from an offset on to the entry with this key."""
    return b"%s/%d" % (key, first_offset)


def increment_in(key: bytes) -> tuple[bytes, int] | None:
    """Returns the entry's key and the first offset in an increment's key, or None for any other key."""
    entry, _, first = key.rpartition(b"/")
    return (entry, int(first)) if first.isdigit() and bucket_in(entry) is not None else None


def timing_in(value: bytes) -> Timing:
    ending = _find_ending(value[-_MAX_ENDING_BYTES:])
    return Timing(bool(ending["undated"]), bool(ending["ahead"])) if ending else Timing()


def offset_in(value: bytes) -> int:
    """Returns an entry's offset, or `NO_OFFSET` if it shows none."""
    ending = _find_ending(value[-_MAX_ENDING_BYTES:])
    return int(ending["offset"]) if ending else NO_OFFSET


def is_format_1(value: bytes) -> bool:
    return value.startswith(b'{"format":1,')
