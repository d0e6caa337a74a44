"""Opens the envelopes that pipelines, scrapers and APIs put around a record."""

import base64
from contextlib import suppress
from typing import NamedTuple

from worker.posts.platforms import plain
from worker.posts.platforms.paths import Shapes, decoded, get_path
from worker.posts.platforms.payload import Record


class Envelope(NamedTuple):
    name: str
    marks: str
    #: The path of the record, which is an object or JSON in a string.
    contents: str
    #: Whether it carries a message, which may be plain text too.
    is_message: bool = False
    is_edit: bool = False
    is_deleted: bool = False


# In these, null contents are a tombstone.
_OF_KAFKA = (
    Envelope("Kafka Connect", "schema", "payload", is_message=True),
    Envelope("kcat", "topic partition offset", "payload", is_message=True),
    Envelope("a Kafka record", "topic partition offset", "value", is_message=True),
)
_WRAPPER = "a wrapper"
_WRAPPING_FIELDS = (
    "node",
    "data",
    "payload",
    "record",
    "item",
    "post",
    "comment",
    "message",
    "review",
    "value",
    "document",
)
_OF_PIPELINES = (
    *_OF_KAFKA,
    Envelope("Debezium", "op=d|t source !after", "before", is_deleted=True),
    Envelope("Debezium", "op=u source", "after", is_edit=True),
    Envelope("Debezium", "op source", "after"),
    Envelope("CloudEvents", "specversion", "data", is_message=True),
    Envelope("CloudEvents", "specversion", "data_base64", is_message=True),
    Envelope("Zeeschuimer", "source_platform timestamp_collected", "data"),
    Envelope("Elasticsearch", "_index", "_source"),
    Envelope("an event", "event=status.update", "payload", is_edit=True),
    Envelope("an event", "event", "payload"),
)
_ENVELOPES = Shapes(
    *_OF_PIPELINES,
    Envelope("Jetstream", "$type", "payload"),
    Envelope("slack", "type=event_callback", "event"),
    Envelope("slack", "subtype=message_changed", "message", is_edit=True),
    Envelope("twitter", "data.event_type=post.create", "data.payload"),
    Envelope("youtube", "snippet.topLevelComment", "snippet.topLevelComment"),
    Envelope("discourse", "post.cooked", "post"),
    Envelope("lemmy", "post_view", "post_view"),
    Envelope("lemmy", "comment_view", "comment_view"),
)
#: What a post has as its platform if it is in an envelope, and of no known platform.
ENVELOPE_NAMES = frozenset({_WRAPPER, *(envelope.name for envelope in _OF_PIPELINES)})


def opened(record: Record) -> tuple[Envelope, Record] | None:
    """Returns the envelope and the record inside it, or None if this is no envelope."""
    for envelope in _ENVELOPES.of(record):
        inside = get_path(record, envelope.contents)
        if envelope.contents == "data_base64" and isinstance(inside, str):
            with suppress(ValueError):
                inside = base64.b64decode(inside).decode()
        inside = decoded(inside)
        if isinstance(inside, dict):
            return envelope, inside
        if envelope.is_message and isinstance(inside, str) and not inside.startswith(("{", "\0")):
            return envelope, {"text": inside}
        is_tombstone = envelope in _OF_KAFKA and record.get(envelope.contents, "") is None
        if is_tombstone or envelope.is_deleted:
            key = decoded(record.get("key"))
            return envelope._replace(is_deleted=True), key if isinstance(key, dict) else {"id": key}
    wrapped = [name for name in _WRAPPING_FIELDS if isinstance(record.get(name), dict) and plain.has_text(record[name])]
    return (Envelope(_WRAPPER, "", wrapped[0]), record[wrapped[0]]) if len(wrapped) == 1 else None
