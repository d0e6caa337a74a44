"""Opens the envelopes that pipelines and scrapers put around a record."""

from contextlib import suppress
from typing import NamedTuple

from worker.posts import json_codec
from worker.posts.platforms import plain
from worker.posts.platforms.payload import RawPost, Record, deletion, has_all
from worker.posts.post import InvalidPostError


class Envelope(NamedTuple):
    name: str
    marks: tuple[str, ...]
    #: The field that holds the record, as an object or as JSON in a string.
    contents: str


_ENVELOPES = (
    Envelope("Kafka Connect", ("schema",), "payload"),
    Envelope("Debezium", ("op", "source"), "after"),
    Envelope("CloudEvents", ("specversion",), "data"),
    Envelope("Zeeschuimer", ("source_platform", "timestamp_collected"), "data"),
    Envelope("Elasticsearch", ("_index",), "_source"),
    Envelope("kcat", ("topic", "partition", "offset"), "payload"),
    Envelope("a Kafka record", ("topic", "partition", "offset"), "value"),
    Envelope("an event", ("event",), "payload"),
    Envelope("Jetstream", ("$type",), "payload"),
)
ENVELOPE_NAMES = frozenset({"a wrapper", *(envelope.name for envelope in _ENVELOPES)})
_OF_KAFKA = ("Kafka Connect", "kcat", "a Kafka record")
_CONTENTS = frozenset(envelope.contents for envelope in _ENVELOPES)


def opened(record: Record) -> tuple[str, Record] | None:
    """Returns the envelope's name and the record inside it, or None if this is no envelope."""
    if _CONTENTS.isdisjoint(record):
        return None
    for name, marks, contents in _ENVELOPES:
        if contents in record and has_all(record, marks):
            inside = record[contents]
            if isinstance(inside, str):
                with suppress(InvalidPostError):
                    inside = json_codec.decode(inside)
            if isinstance(inside, dict):
                return name, inside
    return None


def deletion_in(record: Record) -> RawPost | None:
    """Reads Debezium's notice of a deleted row or a truncated table, and a tombstone that a tool has written out."""
    if record.get("op") in ("d", "t") and record.get("after") is None and "source" in record:
        before = record.get("before")
        if isinstance(before, str):
            before = json_codec.decode(before)
        # Only the key of the row is sure to be there.
        return deletion("Debezium", plain.read(before).id if isinstance(before, dict) else None)
    for name, marks, contents in _ENVELOPES:
        if name in _OF_KAFKA and record.get(contents, "") is None and all(mark in record for mark in marks):
            return deletion(name, record.get("key"))
    return None


def is_update(record: Record) -> bool:
    return record.get("op") == "u" or record.get("event") == "status.update"
