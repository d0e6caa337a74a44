"""Turns a batch of records into the messages of one transaction, and into figures for when it has committed."""

import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from confluent_kafka import Message

from lexnorm_core import Result
from worker.posts import json_codec
from worker.posts.corrector import Corrector
from worker.posts.messages import correction_events, dead_letter, normalized_message
from worker.posts.parsing import parse_message
from worker.posts.post import Post, Skipped, UnusableError
from worker.posts.privacy import redact_headers
from worker.service.context import Context
from worker.service.deltas import DeltaBuilder

_HEADER_FRAMING = 12


class Outgoing(NamedTuple):
    topic: str
    partition: int
    key: bytes | None
    value: bytes | None
    headers: Any = None


@dataclass
class Batch:
    outgoing: list[Outgoing] = field(default_factory=list)
    #: (counter, its labels) to the amount.
    increments: Counter[tuple[Any, ...]] = field(default_factory=Counter)

    def record_metrics(self) -> None:
        for (metric, *labels), amount in self.increments.items():
            (metric.labels(*labels) if labels else metric).inc(amount)


class BatchProcessor:
    def __init__(self, context: Context, corrector: Corrector, deltas: DeltaBuilder) -> None:
        self._context = context
        self._topics = context.settings.topics
        self._metrics = context.metrics
        self._corrector = corrector
        self._deltas = deltas
        self.message_limit = context.message_limit

    def process(self, records: list[Message]) -> Batch:
        batch = Batch()
        for record in records:
            try:
                self._process_one(record, batch)
            except UnusableError as error:
                batch.outgoing.append(self._dead_letter(record, error))
                batch.increments[self._metrics.dead_letters, error.reason] += 1
        layout = self._context.layout
        for delta in self._deltas.deltas():
            value = delta.encode(layout, self.message_limit)
            batch.outgoing.append(
                Outgoing(self._topics.deltas_topic, delta.shard % layout.partitions, delta.key, value)
            )
        return batch

    def _process_one(self, record: Message, batch: Batch) -> None:
        value, settings = record.value(), self._context.settings
        if value is None:
            batch.outgoing += self._checked(
                [self._beside(record, self._topics.output_topic, None, self._headers_of(record))]
            )
            batch.increments[self._metrics.tombstones,] += 1
            return
        parsed = parse_message(value, settings.fields, plain_text=settings.service.plain_text)
        if isinstance(parsed, Skipped):
            batch.increments[self._metrics.skipped, parsed.reason] += 1
            return
        if parsed.created_at is None and not parsed.time_problem:
            milliseconds = record.timestamp()[1]
            parsed.created_at = milliseconds / 1000 if 0 < milliseconds < 1e14 else time.time()

        post, result = self._corrector.correct(parsed)
        message = normalized_message(post, result)
        outgoing = [
            self._beside(record, self._topics.output_topic, json_codec.encode(message), self._headers_of(record))
        ]
        for event in correction_events(message, result):
            outgoing.append(self._beside(record, self._topics.corrections_topic, json_codec.encode(event)))
        batch.outgoing += self._checked(outgoing)
        self._deltas.add(post, result)
        self._count(post, result, batch.increments)

    def _headers_of(self, record: Message) -> Any:
        headers: Any = record.headers()
        return redact_headers(headers) if headers and self._context.settings.privacy.redact else headers

    def _beside(self, record: Message, topic: str, value: bytes | None, headers: Any = None) -> Outgoing:
        """To the partition of the same number, which keeps the input's order whatever its keys are."""
        partition = (record.partition() or 0) % self._context.cluster.partitions[topic]
        return Outgoing(topic, partition, record.key(), value, headers)

    def _checked(self, outgoing: list[Outgoing]) -> list[Outgoing]:
        if (size := max(map(_size, outgoing))) > self.message_limit:
            detail = f"its output takes {size:,} bytes; the limit is {self.message_limit:,}"
            raise UnusableError("output_too_large", detail)
        return outgoing

    def _dead_letter(self, record: Message, error: UnusableError) -> Outgoing:
        letter = self._beside(record, self._topics.dead_letter_topic, None, record.headers())
        if _size(letter) > self.message_limit // 4:
            letter = letter._replace(key=None, headers=None)
        origin = {"topic": record.topic(), "partition": record.partition(), "offset": record.offset()}
        return letter._replace(
            value=dead_letter(error, record.value() or b"", origin, self.message_limit - _size(letter))
        )

    def _count(self, post: Post, result: Result, increments: Counter[tuple[Any, ...]]) -> None:
        metrics, community = self._metrics, self._metrics.community_label(post.community)
        increments[metrics.posts, community] += 1
        increments[metrics.words, community] += result.words
        increments[metrics.posts_edited, community] += bool(result.edits)
        increments[metrics.unknown_words, "before"] += result.unknown_before
        increments[metrics.unknown_words, "after"] += result.unknown_after
        if result.language != "en":
            increments[metrics.foreign_posts,] += 1
        for edit in result.edits:
            increments[metrics.edits, edit.kind, community] += 1


def _size(message: Outgoing) -> int:
    size = len(message.key or b"") + len(message.value or b"")
    if message.headers:
        size += sum(len(name.encode()) + len(value or b"") + _HEADER_FRAMING for name, value in message.headers)
    return size
