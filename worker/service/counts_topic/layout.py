"""The layout of the count topics, and the records of the counts topic that hold no counts."""

import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from operator import index
from typing import Any, NamedTuple

import orjson

from lexnorm_core import LexnormError, Window
from lexnorm_core.counts.tally import Tally

#: Of every record in the two count topics. docs/architecture.md says what format 1 lacks.
FORMAT_VERSION = 2
#: The key of every record of the counts topic that holds no counts starts so.
LAYOUT_KEY = b"layout/"
STARTED_KEY = LAYOUT_KEY + b"started/"
OUTPUTS_KEY = LAYOUT_KEY + b"outputs/"


class CorruptRecordError(LexnormError):
    """No release could read the record."""


class IncompatibleRecordError(LexnormError):
    """The record is sound, but this process would miscount it."""


@dataclass(frozen=True)
class Layout:
    """Everything that decides which entry a word is counted in. All processes must agree on it."""

    bucket_seconds: int
    buckets: int
    shards: int
    partitions: int

    @property
    def window(self) -> Window:
        return Window(bucket_seconds=self.bucket_seconds, buckets=self.buckets)

    @property
    def numbers(self) -> list[int]:
        return [self.bucket_seconds, self.buckets, self.shards, self.partitions]

    def split(self, tally: Tally) -> list[Tally]:
        """Returns one tally for each shard."""
        parts = [Tally() for _ in range(self.shards)]
        for community, words in tally.posts.items():
            by_shard: list[dict[str, int]] = [{} for _ in parts]
            for word, posts in words.items():
                by_shard[self._shard_of(word)][word] = posts
            for part, own in zip(parts, by_shard, strict=True):
                if own:
                    part.add_words(community, own)
        for word, marks in tally.writers.items():
            parts[self._shard_of(word)].writers[word] = marks
        return parts

    def _shard_of(self, word: str) -> int:
        return zlib.crc32(word.encode()) % self.shards

    def declaration(self) -> tuple[bytes, bytes]:
        """Returns the key and value that open the counts topic.

        The key holds the layout, so compaction keeps each one.
        """
        key = LAYOUT_KEY + "/".join(map(str, self.numbers)).encode()
        return key, self.encode()

    def encode(self, **fields: Any) -> bytes:
        """Returns the value of a record with these fields."""
        return orjson.dumps({"format": FORMAT_VERSION, "layout": self.numbers, **fields})

    def check(self, stored: "Layout") -> None:
        if stored == self:
            return
        ours = asdict(self)
        theirs = asdict(stored)
        differing = [f"{name} {theirs[name]}, not {ours[name]}" for name in ours if theirs[name] != ours[name]]
        raise IncompatibleRecordError(
            f"the count topics were made with {'; '.join(differing)}. Use those settings, or new count topics"
        )


def open_record(value: bytes) -> tuple[dict[str, Any], Layout]:
    """Returns the fields of any record of the count topics, and its layout."""
    try:
        fields = orjson.loads(value)
        if fields["format"] > FORMAT_VERSION:
            raise IncompatibleRecordError(
                f"a count record has format {fields['format']}, newer than this release's {FORMAT_VERSION}: upgrade"
            )
        layout = Layout(**fields["layout"]) if fields["format"] == 1 else Layout(*fields["layout"])
    except (orjson.JSONDecodeError, KeyError, TypeError) as error:
        raise CorruptRecordError("it is not a count record") from error
    return fields, layout


def layout_in(value: bytes) -> Layout:
    return open_record(value)[1]


def position_key(partition: int) -> bytes:
    """Returns the key of the record that says how far a partition's deltas have been added up."""
    return LAYOUT_KEY + b"position/%d" % partition


def position_in(value: bytes, layout: Layout) -> int:
    """Returns the offset before which the stored counts include every delta."""
    fields, stored = open_record(value)
    layout.check(stored)
    # In format 1, `position` leaves out the increments, and `folded` includes them.
    position = fields.get("folded", fields.get("position"))
    if type(position) is not int or position < 0:
        raise CorruptRecordError("it holds no position")
    return position


class Started(NamedTuple):
    """Says how far an input partition is counted. A marker in format 1 may say only that it was read."""

    group: str = ""
    #: The offset after the last record that was counted.
    counted: int | None = None
    #: The latest timestamp of any such record, in milliseconds.
    timestamp: int = 0


def started_key(topic: str, partition: int) -> bytes:
    """Returns the key of the record that says that the group has been past the start of an input partition."""
    return STARTED_KEY + f"{topic}/{partition}".encode()


def started_in(value: bytes) -> Started:
    with suppress(CorruptRecordError, KeyError, TypeError):
        fields, _ = open_record(value)
        return Started(str(fields["group"]), index(fields["counted"]), index(fields["timestamp"]))
    return Started()


class Outputs(NamedTuple):
    """Says which group counts an input topic, and where that group writes its posts and events."""

    group: str
    topics: list[str]


def outputs_key(input_topic: str) -> bytes:
    return OUTPUTS_KEY + input_topic.encode()


def outputs_in(value: bytes) -> Outputs | None:
    with suppress(CorruptRecordError, KeyError, TypeError):
        fields, _ = open_record(value)
        return Outputs(str(fields["group"]), list(fields["topics"]))
    return None
