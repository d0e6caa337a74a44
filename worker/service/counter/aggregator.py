"""Folds one partition of count deltas into the counts topic, exactly once.

An aggregator first fences the partition's earlier owners. It then reads the stored entries and the position stored with
them, and folds the deltas from that position on. It writes the changed entries and the new position in one transaction.
After any failure a new aggregator starts again from the first step.

None of this depends on a consumer group. Two processes that both believe they own a partition can delay each other, but
cannot miscount.
"""

import logging
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from confluent_kafka import Message

from lexnorm_core import LexnormError
from lexnorm_core.internal.counts import (
    CorruptRecordError,
    CountRecord,
    bucket_in,
    fold,
    offset_in,
    position_in,
    position_key,
)
from worker.kafka.reader import TopicReader, location_of
from worker.kafka.transactions import Outgoing, TransactionalWriter
from worker.service.context import Context
from worker.service.limits import TopicLimits

log = logging.getLogger(__name__)

_MAX_DELTAS_PER_FOLD = 2000


class PartitionAggregator:
    """Keeps the count entries of one partition, until the partition is released or something fails."""

    def __init__(self, context: Context, partition: int, limits: TopicLimits, is_released: Callable[[], bool]) -> None:
        self._context, self._partition, self._limits, self._is_released = context, partition, limits, is_released
        self._layout, self._topics = context.layout, context.settings.topics
        self._entries: dict[bytes, bytes] = {}
        #: The stored entries include every delta before this offset. It is None until it has been read.
        self.position: int | None = None
        self.is_open = False
        self.lag = 0

    def run(self) -> None:
        """Folds deltas until the partition is released. Raises `WriteError` if it is fenced or a write fails."""
        context, settings = self._context, self._context.settings
        transactional_id = f"{settings.service.group}-counter/{self._partition}"
        try:
            with closing(context.writer(transactional_id, self._limits.max_bytes.values())) as writer:
                writer.open()
                stale = self._read_entries()
                if not self._is_released():
                    self._fold_until_released(writer, stale)
        finally:
            self.is_open = False

    def _reader(self, topic: str, start: int | None = None) -> TopicReader:
        settings = self._context.settings
        return TopicReader(
            settings.broker,
            topic,
            partitions=[self._partition],
            offset=start,
            group=settings.service.group,
            watchdog=self._context.watchdog,
        )

    def _read_entries(self) -> set[bytes]:
        """Loads the partition's entries and position, and returns the keys that need to be written again.

        The last record of such a key is corrupt, or is an older version that an unfenced writer put back.
        """
        stale: set[bytes] = set()
        offsets: dict[bytes, int] = {}
        with self._reader(self._topics.counts_topic) as reader:
            end = reader.watermarks(self._partition)[1]
            # A new leader can briefly report an end offset that is too low.
            while not (self._is_released() or (reader.has_caught_up and reader.position(self._partition) >= end)):
                for message in reader.poll(0.2):
                    key, value = message.key() or b"", message.value()
                    if key == position_key(self._partition) and value:
                        self.position = self._stored_position(message)
                    elif bucket_in(key) is None:
                        continue
                    elif value is None:
                        self._entries.pop(key, None)
                        offsets.pop(key, None)
                    elif value and (offset := offset_in(value)) < offsets.get(key, -1):
                        stale.add(key)
                    elif value:
                        self._entries[key], offsets[key] = value, offset
                        stale.discard(key)
        return stale & self._entries.keys()

    def _stored_position(self, message: Message) -> int | None:
        try:
            return position_in(message.value() or b"", self._layout)
        except CorruptRecordError as error:
            self._report_corrupt(location_of(message), str(error))
            return self.position

    def _fold_until_released(self, writer: TransactionalWriter, stale: set[bytes]) -> None:
        start, deleted_from = self._start_offset()
        if stale or deleted_from is not None:
            self._store(writer, {key: self._entries[key] for key in stale}, start)
        if deleted_from is not None:
            self._context.report_deleted("deltas", self._topics.deltas_topic, self._partition, deleted_from, start)
        interval = self._context.settings.service.fold_ms / 1000
        with self._reader(self._topics.deltas_topic, start) as reader:
            self.is_open = True
            while not self._is_released():
                messages: list[Message] = []
                due = time.monotonic() + interval
                while time.monotonic() < due and len(messages) < _MAX_DELTAS_PER_FOLD and not self._is_released():
                    messages += reader.poll(min(0.1, interval))
                writer.poll()
                # The position also moves past the transaction markers that follow the last delta.
                if (position := reader.position(self._partition)) > max(start, self.position or 0):
                    self._store(writer, self._fold(messages), position)
                    self._context.metrics.deltas_folded.inc(len(messages))
                self.lag = reader.lag(self._partition)

    def _start_offset(self) -> tuple[int, int | None]:
        """Returns the offset to fold from, and the first offset that retention deleted unread, or None."""
        topic = self._topics.deltas_topic
        with self._reader(topic) as reader:
            low, high = reader.watermarks(self._partition)
        reached = max([self.position or 0, *(offset_in(value) + 1 for value in self._entries.values())])
        if reached > high:
            raise LexnormError(
                f"{self._topics.counts_topic} is ahead of {topic}, which must have been deleted and made again. "
                "The two belong together: use new names for both"
            )
        # An earlier release stored entries with no position. Each entry's offset then skips the deltas that it holds.
        start = max(self.position or 0, low)
        # Such an entry's offset is that of a delta, and the next offset is a transaction marker.
        unread = reached + (self.position is None and reached > 0)
        return start, unread if unread < low else None

    def _store(self, writer: TransactionalWriter, changes: dict[bytes, bytes | None], position: int) -> None:
        records = changes | {position_key(self._partition): self._layout.note(position=position)}
        writer.commit([Outgoing(self._topics.counts_topic, self._partition, *record) for record in records.items()])
        self.position = position
        self._context.probe.record_response()

    def _fold(self, messages: list[Message]) -> dict[bytes, bytes | None]:
        """Folds the deltas into the entries, and returns the changed entries, with None for each expired one.

        Each partition keeps its own window, so that its changelog alone says what has expired.
        """
        layout, stored = self._layout, self._entries
        if not (deltas := [delta for message in messages if (delta := self._decode_delta(message))]):
            return {}
        buckets = {key: bucket_in(key) or 0 for key in stored}
        entries = {
            key: entry
            for key in buckets.keys() & {delta.key for delta in deltas}
            if (entry := self._decode(stored[key], f"the entry {key.decode()}, which starts again from nothing"))
        }
        newest = max([*buckets.values(), *(delta.bucket for delta in deltas)])
        max_words = max(1, self._context.settings.window.bucket_words // layout.shards)
        changes: dict[bytes, bytes | None] = {}
        for entry in fold(deltas, entries, newest, layout, max_words):
            changes[entry.key] = stored[entry.key] = entry.encode(
                layout, self._limits.max_bytes[self._topics.counts_topic]
            )
        for key in [key for key, bucket in buckets.items() if layout.window.has_expired(bucket, newest)]:
            del stored[key]
            changes[key] = None
        return changes

    def _decode_delta(self, message: Message) -> CountRecord | None:
        delta = self._decode(message.value(), location_of(message))
        if delta and delta.shard % self._layout.partitions != self._partition:
            self._report_corrupt(location_of(message), "it is in the wrong partition")
            return None
        return delta and replace(delta, offset=message.offset() or 0)

    def _decode(self, value: bytes | None, where: str) -> CountRecord | None:
        try:
            return CountRecord.decode(value or b"", self._layout)
        except CorruptRecordError as error:
            self._report_corrupt(where, str(error))
            return None

    def _report_corrupt(self, where: str, cause: str) -> None:
        self._context.metrics.corrupt_records.labels("counter").inc()
        log.error("Refused the corrupt count record in %s: %s.", where, cause)
