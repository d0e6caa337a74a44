"""Turns a batch of input records into the messages of one transaction, and the metrics to record after it commits."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from confluent_kafka import Message

from lexnorm_core import Result
from lexnorm_core.counts.counting import Dating
from worker.correcting.corrector import Corrector, Outcome
from worker.correcting.read_posts import ReadPost
from worker.kafka.reader import location_of
from worker.kafka.schema_registry import SCHEMA_HEADER, RegistryUnavailableError, SchemaRegistryDecoder
from worker.kafka.transactions import Outgoing, RefusedError
from worker.posts import json_codec
from worker.posts.failures import to_invalid_post_error
from worker.posts.messages import correction_events, dead_letter, mention_events, normalized_message
from worker.posts.parsing import parse_message
from worker.posts.post import InvalidPostError, Post, Reason, Skipped
from worker.posts.privacy import redact_headers
from worker.service.limits import TopicLimits
from worker.service.normalizer.deltas import DeltaBuilder
from worker.service.normalizer.input_records import headers_of, size_of, timestamp_of
from worker.service.normalizer.totals import BatchTotals
from worker.service.role_context import RoleContext

_MINIMAL_DEAD_LETTER_BYTES = 1024
# The limit on one post's events. Each repeats the post's key and id, and more than this might not be written
# before the transaction times out.
_MAX_EVENT_BYTES = 32 << 20


@dataclass
class Batch:
    """Holds the messages of one transaction, and what to add to the metrics once it has committed."""

    outgoing: list[Outgoing] = field(default_factory=list)
    totals: BatchTotals = field(default_factory=BatchTotals)


class _Parsed(NamedTuple):
    #: None for a tombstone.
    content: Post | Skipped | InvalidPostError | None
    headers: Any
    #: Whether the post had no time, and was given its record's timestamp.
    is_undated: bool = False


class BatchProcessor:
    """Parses and corrects input records, and builds their output messages. It writes nothing to Kafka."""

    def __init__(self, context: RoleContext, corrector: Corrector, deltas: DeltaBuilder, limits: TopicLimits) -> None:
        self._context = context
        self._topics = context.settings.topics
        self._corrector = corrector
        self._deltas = deltas
        self._limits = limits
        self._registry = SchemaRegistryDecoder(context.settings.registry)

    def process(self, records: list[Message], was_counted: Callable[[Message], bool] = lambda _: False) -> Batch:
        """Returns the normalized posts, events, dead letters and count deltas for the records."""
        batch = Batch()
        parsed = [self._parse_or_error(record) for record in records]
        read = self._corrector.read([one.content for one in parsed if isinstance(one.content, Post)])
        posts = zip(read, self._corrector.correct(read), strict=True)
        for record, one in zip(records, parsed, strict=True):
            read_post, outcome = next(posts) if isinstance(one.content, Post) else (None, one.content)
            try:
                self._add(batch, record, one, outcome)
            except InvalidPostError as error:
                self._add_dead_letter(batch, record, error)
                continue
            if not (self._context.settings.learn and isinstance(read_post, ReadPost) and isinstance(outcome, tuple)):
                continue
            if was_counted(record):
                self._deltas.leave_out("counted_before")
            else:
                self._deltas.add(read_post.counted(Dating.BORROWED if one.is_undated else Dating.OWN), record)
        layout = self._context.layout
        for delta in self._deltas.deltas():
            value = delta.encode(layout, self._limits.max_bytes[self._topics.deltas_topic])
            batch.outgoing.append(
                Outgoing(self._topics.deltas_topic, delta.shard % layout.partitions, delta.key, value)
            )
        return batch

    def process_refused(self, record: Message, refusal: RefusedError, *, minimal: bool = False) -> Batch:
        """Returns a batch with one dead letter, for a record whose output the broker will never accept."""
        reason: Reason = "output_too_large" if refusal.is_too_large else "bad_field"
        batch = Batch()
        error = InvalidPostError(reason, f"the broker refuses it in {refusal.topic}: {refusal}")
        self._add_dead_letter(batch, record, error, minimal=minimal)
        return batch

    def _parse_or_error(self, record: Message) -> _Parsed:
        try:
            return self._parse(record)
        except RegistryUnavailableError:
            raise
        except Exception as error:
            return _Parsed(to_invalid_post_error(error, "reader"), None)

    def _parse(self, record: Message) -> _Parsed:
        value = record.value()
        headers = headers_of(record)
        settings = self._context.settings
        content = None
        if value is not None:
            value = self._registry.unwrap(record.topic() or "", value, headers)
            content = parse_message(value, settings.fields, plain_text=settings.service.plain_text)
        headers = headers and [header for header in headers if header[0] != SCHEMA_HEADER]
        if headers and settings.privacy.redact:
            headers = redact_headers(headers)
        if not isinstance(content, Post) or content.created_at is not None or content.time_problem:
            return _Parsed(content, headers)
        milliseconds = timestamp_of(record)
        content.created_at = milliseconds / 1000 if milliseconds and milliseconds < 1e14 else time.time()
        return _Parsed(content, headers, is_undated=True)

    def _add(self, batch: Batch, record: Message, parsed: _Parsed, outcome: Outcome | Skipped | None) -> None:
        if isinstance(outcome, InvalidPostError):
            self._add_dead_letter(batch, record, outcome)
            return
        if isinstance(outcome, Skipped):
            batch.totals.skipped[outcome.reason] += 1
            return
        if outcome is None:
            batch.outgoing.append(self._checked(record, self._topics.output_topic, None, parsed.headers))
            batch.totals.tombstones += 1
            return
        post, result = outcome
        try:
            outgoing, drugs = self._messages(record, parsed.headers, post, result)
        except Exception as error:
            raise to_invalid_post_error(error, "writer") from None
        batch.outgoing += outgoing
        batch.totals.add_post(post.community, result, drugs)

    def _messages(self, record: Message, headers: Any, post: Post, result: Result) -> tuple[list[Outgoing], int]:
        """Returns the normalized post with its events, and the number of edits that recover a drug."""
        origin = {"input_topic": record.topic(), "input_timestamp_ms": timestamp_of(record)}
        message = normalized_message(post, result, origin)
        encoded = json_codec.encode(message)
        outgoing = [self._checked(record, self._topics.output_topic, encoded, headers)]
        if not (result.edits or result.mentions):
            return outgoing, 0
        corrections = correction_events(message, result, self._corrector.recovers_a_drug)
        size = 0
        events = [(self._topics.corrections_topic, event) for event in corrections]
        if result.mentions:
            events += [(self._topics.mentions_topic, event) for event in mention_events(message, result)]
        for topic, event in events:
            event |= origin
            outgoing.append(self._checked(record, topic, value := json_codec.encode(event)))
            if (size := size + len(value) + len(record.key() or b"")) > _MAX_EVENT_BYTES:
                raise InvalidPostError("output_too_large", f"its events take more than {_MAX_EVENT_BYTES:,} bytes")
        return outgoing, sum([event["is_drug"] for event in corrections])

    def _copartitioned(self, record: Message, topic: str, value: bytes | None, headers: Any = None) -> Outgoing:
        """Builds a message with the record's key and partition number, which keeps the input's order."""
        partition = (record.partition() or 0) % self._context.cluster.partitions[topic]
        return Outgoing(topic, partition, record.key(), value, headers)

    def _checked(self, record: Message, topic: str, value: bytes | None, headers: Any = None) -> Outgoing:
        """Builds a message as `_copartitioned` does. Raises `InvalidPostError` if its topic would refuse it."""
        message = self._copartitioned(record, topic, value, headers)
        if (size := size_of(message)) > (limit := self._limits.max_bytes[topic]):
            raise InvalidPostError("output_too_large", f"its output takes {size:,} bytes; the limit is {limit:,}")
        if message.key is None and topic in self._limits.compacted:
            raise InvalidPostError("bad_field", f"it has no key, and {topic} is compacted")
        return message

    def _add_dead_letter(
        self, batch: Batch, record: Message, error: InvalidPostError, *, minimal: bool = False
    ) -> None:
        """Adds a dead letter. A `minimal` one is small and drops the record's key and headers, so a broker takes it."""
        topic = self._topics.dead_letter_topic
        limit = (
            min(self._limits.max_bytes[topic], _MINIMAL_DEAD_LETTER_BYTES) if minimal else self._limits.max_bytes[topic]
        )
        message = self._copartitioned(record, topic, None)
        with suppress(InvalidPostError):
            message = message._replace(headers=headers_of(record))
        if minimal or size_of(message) > limit // 4:
            message = message._replace(key=None, headers=None)
        if message.key is None and (minimal or topic in self._limits.compacted):
            message = message._replace(key=location_of(record).encode())
        origin = {"topic": record.topic(), "partition": record.partition(), "offset": record.offset()}
        value = dead_letter(error, record.value() or b"", origin, limit - size_of(message), timestamp_of(record))
        batch.outgoing.append(message._replace(value=value))
        batch.totals.dead_letters[error.reason] += 1
