"""The stored form of the counts: deltas, and the table entries that they are folded into."""

import re
import zlib
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from operator import index
from typing import Any, NamedTuple

import orjson

from lexnorm_core.counts.table import Tally
from lexnorm_core.counts.window import Window, pruned, tally_size
from lexnorm_core.errors import LexnormError

FORMAT_VERSION = 1
# Every record of the counts topic that is no entry has a key that starts so. Readers of any release pass over those.
LAYOUT_KEY = b"layout/"
STARTED_KEY = LAYOUT_KEY + b"started/"
_find_ahead = re.compile(rb'}, ?"is_ahead": ?true, ?"offset": ?\d+\s*}\s*$').search
_find_offset = re.compile(rb'"offset": ?(\d{1,19})\s*}\s*$').search


class CorruptRecordError(LexnormError):
    """No release could read the record."""


class IncompatibleRecordError(LexnormError):
    """The record is sound, but this process would miscount it."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Everything that decides which entry a word is counted in. All processes must agree on it."""

    bucket_seconds: int
    buckets: int
    shards: int
    partitions: int

    @property
    def window(self) -> Window:
        return Window(bucket_seconds=self.bucket_seconds, buckets=self.buckets)

    def split(self, tally: Tally) -> list[Tally]:
        """Returns one tally for each shard."""
        parts: list[Tally] = [{} for _ in range(self.shards)]
        for community, words in tally.items():
            by_shard: list[dict[str, int]] = [{} for _ in parts]
            for checksum, (word, posts) in zip(map(_checksum, words), words.items(), strict=True):
                by_shard[checksum % self.shards][word] = posts
            for part, own in zip(parts, by_shard, strict=True):
                if own:
                    part[community] = Counter(own)
        return parts

    def declaration(self) -> tuple[bytes, bytes]:
        """Returns the key and value that open the counts topic.

        The key holds the layout, so compaction keeps each one.
        """
        key = LAYOUT_KEY + "/".join(map(str, asdict(self).values())).encode()
        return key, self.note()

    def note(self, **fields: int | str | None) -> bytes:
        """Returns the value of a record that is no entry."""
        return orjson.dumps({"format": FORMAT_VERSION, "layout": self, **fields})

    def check(self, stored: "Layout") -> None:
        ours = asdict(self)
        if differing := [
            f"{name} {value}, not {ours[name]}" for name, value in asdict(stored).items() if value != ours[name]
        ]:
            raise IncompatibleRecordError(
                f"the count topics were made with {'; '.join(differing)}. Use those settings, or new count topics"
            )


@dataclass(frozen=True)
class CountRecord:
    """The counts of one shard of one bucket. An entry has the `offset` of its last delta; a delta has -1."""

    bucket: int
    shard: int
    counts: Tally
    offset: int = -1
    #: Whether the bucket was past the window's end when this was counted. It then does not move the window.
    is_ahead: bool = False

    @property
    def key(self) -> bytes:
        return b"%d/%d" % (self.bucket, self.shard)

    def encode(self, layout: Layout, most_bytes: int) -> bytes:
        """Returns the record's value. If it would be too large for the broker, its rarest words are left out."""
        record = self
        while True:
            fields = {"format": FORMAT_VERSION, "layout": layout, "bucket": self.bucket, "shard": self.shard}
            ending = {"is_ahead": True} if self.is_ahead else {}
            value = orjson.dumps({**fields, "counts": record.counts, **ending, "offset": self.offset})
            if len(value) <= most_bytes or tally_size(record.counts) <= 1:
                return value
            record = replace(record, counts=pruned(record.counts, tally_size(record.counts) - 1))

    @classmethod
    def decode(cls, value: bytes, layout: Layout) -> "CountRecord":
        fields, stored = _open(value)
        layout.check(stored)
        try:
            counts = {community: Counter(words) for community, words in fields["counts"].items() if words.values()}
            record = cls(fields["bucket"], fields["shard"], counts, fields["offset"], fields.get("is_ahead") is True)
            numbers = [record.bucket, record.shard, record.offset]
            sound = all(type(number) is int for number in numbers) and 0 <= record.shard < layout.shards
            if sound and all(map(_are_counts, counts.values())):
                return record
        except (KeyError, TypeError, AttributeError):
            pass
        raise CorruptRecordError("its fields are missing or of the wrong type")


def bucket_in(key: bytes | None) -> int | None:
    """Returns the bucket in an entry's key, or None for any other key."""
    bucket, _, shard = (key or b"").partition(b"/")
    return int(bucket) if bucket.removeprefix(b"-").isdigit() and shard.isdigit() else None


def increment_key(key: bytes, first_offset: int) -> bytes:
    """Returns the key of a record that adds the deltas from an offset on to the entry with this key."""
    return b"%s/%d" % (key, first_offset)


def increment_in(key: bytes) -> tuple[bytes, int] | None:
    """Returns the entry's key and the first offset in an increment's key, or None for any other key."""
    entry, _, first = key.rpartition(b"/")
    return (entry, int(first)) if first.isdigit() and bucket_in(entry) is not None else None


def is_ahead_in(value: bytes) -> bool:
    return bool(_find_ahead(value[-70:]))


def position_key(partition: int) -> bytes:
    """Returns the key of the record that says how far a partition's deltas are folded."""
    return LAYOUT_KEY + b"position/%d" % partition


def started_key(topic: str, partition: int) -> bytes:
    """Returns the key of the record that says that the group has been past the start of an input partition."""
    return STARTED_KEY + f"{topic}/{partition}".encode()


class Position(NamedTuple):
    #: The entries alone hold every delta before this offset.
    in_entries: int
    #: With their increments, they hold those before this one. None if a release without increments wrote it.
    in_increments: int | None


def position_in(value: bytes, layout: Layout) -> Position:
    fields, stored = _open(value)
    layout.check(stored)
    position, folded = fields.get("position"), fields.get("folded")
    if type(position) is not int or position < 0:
        raise CorruptRecordError("it holds no position")
    return Position(position, folded if type(folded) is int and folded >= position else None)


class Started(NamedTuple):
    """Says how far an input partition is counted. A marker of an earlier release says only that it was read."""

    group: str = ""
    #: The offset after the last record that was counted, and the latest timestamp of any, in milliseconds.
    counted: int | None = None
    timestamp: int = 0


def started_in(value: bytes) -> Started:
    with suppress(CorruptRecordError, KeyError, TypeError):
        fields = _open(value)[0]
        return Started(str(fields["group"]), index(fields["counted"]), index(fields["timestamp"]))
    return Started()


def offset_in(value: bytes) -> int:
    """Returns an entry's offset, or -1 if it shows none.

    It is the last field, so that the counts need not be decoded.
    """
    if match := _find_offset(value[-50:]):
        return int(match[1])
    try:
        offset = _open(value)[0].get("offset")
    except CorruptRecordError:
        return -1
    return offset if type(offset) is int else -1


def layout_in(value: bytes) -> Layout:
    return _open(value)[1]


def _open(value: bytes) -> tuple[dict[str, Any], Layout]:
    try:
        fields = orjson.loads(value)
        if fields["format"] > FORMAT_VERSION:
            raise IncompatibleRecordError(
                f"a count record has format {fields['format']}, newer than this release's {FORMAT_VERSION}: upgrade"
            )
        return fields, Layout(**fields["layout"])
    except (orjson.JSONDecodeError, KeyError, TypeError) as error:
        raise CorruptRecordError("it is not a count record") from error


def _are_counts(words: Counter[str]) -> bool:
    return set(map(type, words.values())) == {int} and min(words.values()) > 0 and "".join(words).isascii()


@lru_cache(100_000)
def _checksum(word: str) -> int:
    return zlib.crc32(word.encode())
