"""Gives each message that an input record leads to its key and partition, and checks that its topic would take it."""

from collections.abc import Iterator, Sequence

from confluent_kafka import Message

from worker.kafka.transactions import Outgoing
from worker.posts.post import InvalidPostError
from worker.posts.privacy import private_id
from worker.posts.retractions import POST_ID_HEADER, REASON_HEADER, Headers, Retraction, id_as_bytes
from worker.service.limits import TopicLimits
from worker.service.normalizer.input_records import size_of
from worker.service.role_context import RoleContext

# A platform's event names far fewer posts. Each may take a tombstone in every partition of three topics.
_MAX_RETRACTIONS = 1000


class Addresser:
    def __init__(self, context: RoleContext, limits: TopicLimits) -> None:
        self._partitions = context.cluster.partitions
        self._settings = context.settings
        self._limits = limits

    def copartitioned(self, record: Message, topic: str, value: bytes | None, headers: Headers | None) -> Outgoing:
        """Builds a message with the record's key and partition number, which keeps the input's order."""
        partition = (record.partition() or 0) % self._partitions[topic]
        return Outgoing(topic, partition, record.key(), value, headers)

    def checked(self, message: Outgoing) -> Outgoing:
        """Returns the message. Raises `InvalidPostError` if its topic would refuse it."""
        size = size_of(message)
        limit = self._limits.max_bytes[message.topic]
        if size > limit:
            raise InvalidPostError("output_too_large", f"its output takes {size:,} bytes; the limit is {limit:,}")
        if message.key is None and message.topic in self._limits.compacted:
            raise InvalidPostError("bad_field", f"it has no key, and {message.topic} is compacted")
        return message

    def tombstones(
        self, record: Message, own_id: str | int | None, retractions: Sequence[Retraction], headers: Headers | None
    ) -> Iterator[Outgoing]:
        """Yields the tombstones for each topic that holds a post's text.

        `own_id` is the id of the post that the record is about. `headers` are the record's, as the output has them.
        """
        if len(retractions) > _MAX_RETRACTIONS:
            raise InvalidPostError("output_too_large", f"it takes back more than {_MAX_RETRACTIONS:,} posts")
        passed_on = [header for header in headers or () if header[0] not in (REASON_HEADER, POST_ID_HEADER)]
        for retraction in retractions:
            if record.key() is None and retraction.post_id is None:
                raise InvalidPostError("bad_field", "it is a deletion, but has neither a key nor a post's id")
            key = _key_of_post(record.key(), own_id, retraction.post_id)
            shown = self._as_shown(retraction)
            if not retraction.is_overwritten:
                output = self._settings.topics.output_topic
                yield from self._in_topic(record, output, key, shown, passed_on)
            for topic in self._settings.event_topics:
                yield from self._in_topic(record, topic, key, shown, [])

    def _as_shown(self, retraction: Retraction) -> Retraction:
        if retraction.post_id is None or not self._settings.privacy.redact:
            return retraction
        return retraction._replace(post_id=private_id(retraction.post_id))

    def _in_topic(
        self, record: Message, topic: str, key: bytes | None, retraction: Retraction, headers: Headers
    ) -> list[Outgoing]:
        tombstone = self.copartitioned(record, topic, None, headers + retraction.headers)
        if key != record.key():
            # Only the producer's partitioner knows where that key went, and compaction works within a partition.
            tombstone = self.checked(tombstone._replace(key=key))
            return [tombstone._replace(partition=partition) for partition in range(self._partitions[topic])]
        if key is None and retraction.post_id is not None and topic in self._limits.compacted:
            tombstone = tombstone._replace(key=id_as_bytes(private_id(retraction.post_id)))
        return [self.checked(tombstone)]


def _key_of_post(record_key: bytes | None, own_id: str | int | None, post_id: str | int | None) -> bytes | None:
    """Returns the key of a post that a record takes back. It is the record's key, unless posts are keyed by id."""
    if own_id is None or post_id is None or post_id == own_id:
        return record_key
    if record_key == id_as_bytes(own_id):
        return id_as_bytes(post_id)
    # This is how `lexnorm send` keys them.
    if record_key == id_as_bytes(private_id(own_id)):
        return id_as_bytes(private_id(post_id))
    return record_key
