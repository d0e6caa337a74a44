"""Turns a batch of input records into the messages of one transaction, and the metrics to record after it commits."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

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
from worker.posts.post import InvalidPostError, Post, Reason, Skipped
from worker.posts.privacy import redact_headers
from worker.posts.retractions import (
    Headers,
    Retraction,
    retraction_of_tombstone,
    retractions_of_deletion,
    retractions_of_post,
)
from worker.service.limits import TopicLimits
from worker.service.normalizer.addressing import Addresser
from worker.service.normalizer.deltas import DeltaBuilder
from worker.service.normalizer.input_records import headers_of, size_of, timestamp_of
from worker.service.normalizer.threads import Content, parse_with_replies
from worker.service.normalizer.totals import BatchTotals
from worker.service.role_context import RoleContext

# Any topic that works at all takes a message of this size.
_MINIMAL_DEAD_LETTER_BYTES = 1024
# A record's timestamp from here on is not in milliseconds: it would be past the year 5000.
_MAX_TIMESTAMP_MS = 1e14
# The limit on one post's events. Each repeats the post's key and id, and more than this might not be written
# before the transaction times out.
_MAX_EVENT_BYTES = 32 << 20


@dataclass
class Batch:
    """Holds the messages of one transaction, and what to add to the metrics once it has committed."""

    outgoing: list[Outgoing] = field(default_factory=list)
    totals: BatchTotals = field(default_factory=BatchTotals)
    #: Where the last dead letter is from. A record gets only one, however many of its replies fail.
    last_failed: str | None = None


class _Parsed(NamedTuple):
    record: Message
    #: A tombstone is a `Retraction`.
    content: Content | Retraction
    #: The record's headers, as the output gets them.
    headers: Headers | None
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
        self._addresser = Addresser(context, limits)
        self._registry = SchemaRegistryDecoder(context.settings.registry)

    def process(self, records: list[Message], was_counted: Callable[[Message], bool] = lambda _: False) -> Batch:
        """Returns the normalized posts, events, tombstones, dead letters and count deltas for the records."""
        batch = Batch()
        parsed = [one for record in records for one in self._parse_or_error(record)]
        read = self._corrector.read([one.content for one in parsed if isinstance(one.content, Post)])
        posts = zip(read, self._corrector.correct(read), strict=True)
        for one in parsed:
            record = one.record
            if not isinstance(one.content, Post):
                self._add_other(batch, record, one.content, one.headers)
                continue
            read_post, outcome = next(posts)
            is_written = self._add_post(batch, record, one.content, one.headers, outcome)
            if not (is_written and self._context.settings.learn and isinstance(read_post, ReadPost)):
                continue
            if was_counted(record):
                self._deltas.leave_out("counted_before")
            else:
                dating = Dating.BORROWED if one.is_undated else Dating.OWN
                self._deltas.add(read_post.counted(dating), record)
        batch.outgoing += self._delta_messages()
        return batch

    def process_refused(self, record: Message, refusal: RefusedError, *, minimal: bool = False) -> Batch:
        """Returns a batch with one dead letter, for a record whose output the broker will never accept."""
        reason: Reason = "output_too_large" if refusal.is_too_large else "bad_field"
        batch = Batch()
        error = InvalidPostError(reason, f"the broker refuses it in {refusal.topic}: {refusal}")
        self._add_dead_letter(batch, record, error, minimal=minimal)
        return batch

    def _parse_or_error(self, record: Message) -> list[_Parsed]:
        try:
            return self._parse(record)
        except RegistryUnavailableError:
            raise
        except Exception as error:
            return [_Parsed(record, to_invalid_post_error(error, "reader"), None)]

    def _parse(self, record: Message) -> list[_Parsed]:
        value = record.value()
        headers = headers_of(record)
        passed_on = self._redacted(headers and [header for header in headers if header[0] != SCHEMA_HEADER])
        if value is None:
            return [_Parsed(record, retraction_of_tombstone(dict(headers or ())), passed_on)]
        settings = self._context.settings
        value = self._registry.unwrap(record.topic() or "", value, headers)
        contents = parse_with_replies(value, settings.fields, plain_text=settings.service.plain_text)
        return [_with_a_time(record, content, passed_on) for content in contents]

    def _redacted(self, headers: Headers | None) -> Headers | None:
        if headers and self._context.settings.privacy.redact:
            return redact_headers(headers)
        return headers

    def _add_other(
        self, batch: Batch, record: Message, content: Skipped | Retraction | InvalidPostError, headers: Headers | None
    ) -> None:
        """Adds what a record that holds no post leads to."""
        if isinstance(content, InvalidPostError):
            self._add_dead_letter(batch, record, content)
        elif isinstance(content, Retraction):
            batch.totals.tombstones += 1
            self._add_deletion(batch, record, [content], headers)
        else:
            batch.totals.add_skipped(content)
            if content.reason == "deleted":
                self._add_deletion(batch, record, retractions_of_deletion(content), headers)

    def _add_deletion(
        self, batch: Batch, record: Message, retractions: list[Retraction], headers: Headers | None
    ) -> None:
        try:
            tombstones = _bounded(self._addresser.tombstones(record, retractions[0].post_id, retractions, headers))
        except Exception as error:
            self._add_dead_letter(batch, record, to_invalid_post_error(error, "writer"))
        else:
            batch.outgoing += tombstones
            batch.totals.add_retractions(retractions)

    def _add_post(self, batch: Batch, record: Message, given: Post, headers: Headers | None, outcome: Outcome) -> bool:
        """Adds a post and its events, or else a dead letter. Returns whether it added the post.

        `given` is the post before any redaction.
        """
        if isinstance(outcome, InvalidPostError):
            self._add_dead_letter(batch, record, outcome)
            return False
        post, result = outcome
        retractions = retractions_of_post(given)
        try:
            outgoing, drugs = self._messages(record, headers, post, result)
            if retractions:
                # They go first, or they would take back the new version's events too.
                outgoing[:0] = _bounded(self._addresser.tombstones(record, given.id, retractions, headers))
        except Exception as error:
            self._add_dead_letter(batch, record, to_invalid_post_error(error, "writer"))
            return False
        batch.outgoing += outgoing
        batch.totals.add_post(post, result, drugs)
        batch.totals.add_retractions(retractions)
        return True

    def _messages(
        self, record: Message, headers: Headers | None, post: Post, result: Result
    ) -> tuple[list[Outgoing], int]:
        """Returns the normalized post with its events, and the number of edits that recover a drug."""
        origin = {"input_topic": record.topic(), "input_timestamp_ms": timestamp_of(record)}
        message = normalized_message(post, result, origin)
        outgoing = [self._encoded(record, self._topics.output_topic, message, headers)]
        if not (result.edits or result.mentions):
            return outgoing, 0
        corrections = correction_events(message, result, self._corrector.recovers_a_drug)
        events = [(self._topics.corrections_topic, event) for event in corrections]
        if result.mentions:
            events += [(self._topics.mentions_topic, event) for event in mention_events(message, result, post.url)]
        outgoing += _bounded(self._encoded(record, topic, event | origin, None) for topic, event in events)
        return outgoing, sum([event["is_drug"] for event in corrections])

    def _encoded(self, record: Message, topic: str, value: object, headers: Headers | None) -> Outgoing:
        return self._addresser.checked(self._addresser.copartitioned(record, topic, json_codec.encode(value), headers))

    def _delta_messages(self) -> Iterator[Outgoing]:
        layout = self._context.layout
        topic = self._topics.deltas_topic
        for delta in self._deltas.deltas():
            value = delta.encode(layout, self._limits.max_bytes[topic])
            yield Outgoing(topic, delta.shard % layout.partitions, delta.key, value)

    def _add_dead_letter(
        self, batch: Batch, record: Message, error: InvalidPostError, *, minimal: bool = False
    ) -> None:
        """Adds a dead letter. A `minimal` one is small and drops the record's key and headers, so a broker takes it."""
        if batch.last_failed == location_of(record):
            return
        batch.last_failed = location_of(record)
        topic = self._topics.dead_letter_topic
        limit = self._limits.max_bytes[topic]
        if minimal:
            limit = min(limit, _MINIMAL_DEAD_LETTER_BYTES)
        message = self._addresser.copartitioned(record, topic, None, None)
        # Redaction may be what failed, and the stream must go on.
        with suppress(Exception):
            message = message._replace(headers=self._redacted(headers_of(record)))
        if minimal or size_of(message) > limit // 4:
            message = message._replace(key=None, headers=None)
        if message.key is None and (minimal or topic in self._limits.compacted):
            message = message._replace(key=location_of(record).encode())
        value = dead_letter(
            error,
            record.value() or b"",
            origin={"topic": record.topic(), "partition": record.partition(), "offset": record.offset()},
            max_bytes=limit - size_of(message),
            timestamp_ms=timestamp_of(record),
            redact=self._context.settings.privacy.redact,
        )
        batch.outgoing.append(message._replace(value=value))
        batch.totals.dead_letters[error.reason] += 1


def _with_a_time(record: Message, content: Content, headers: Headers | None) -> _Parsed:
    """Gives a post that has no time its record's timestamp."""
    if not isinstance(content, Post) or content.created_at is not None or content.time_problem:
        return _Parsed(record, content, headers)
    milliseconds = timestamp_of(record) or 0
    is_usable = 0 < milliseconds < _MAX_TIMESTAMP_MS
    content.created_at = milliseconds / 1000 if is_usable else time.time()
    return _Parsed(record, content, headers, is_undated=True)


def _bounded(events: Iterable[Outgoing]) -> list[Outgoing]:
    """Returns the events or tombstones of one record. Raises `InvalidPostError` as soon as they take too much room."""
    kept = []
    size = 0
    for event in events:
        size += size_of(event)
        if size > _MAX_EVENT_BYTES:
            raise InvalidPostError("output_too_large", f"its events take more than {_MAX_EVENT_BYTES:,} bytes")
        kept.append(event)
    return kept
