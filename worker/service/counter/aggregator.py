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
from math import inf

from confluent_kafka import Message

from lexnorm_core import LexnormError
from worker.kafka.reader import TopicReader, location_of
from worker.kafka.transactions import Outgoing, TransactionalWriter
from worker.service.counts_topic.count_records import CountRecord
from worker.service.counts_topic.folding import Changes, Folder
from worker.service.counts_topic.layout import CorruptRecordError, position_in, position_key
from worker.service.limits import TopicLimits
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

_MAX_DELTAS_PER_FOLD = 2000
# Each write has a fixed cost. Deltas of fewer bytes than this wait until that many fold intervals after the last one.
_FEW_BYTES = 20_000
_INTERVALS_FOR_FEW = 5


class PartitionAggregator:
    """Keeps the count entries of one partition, until the partition is released or something fails."""

    def __init__(
        self, context: RoleContext, partition: int, limits: TopicLimits, is_released: Callable[[], bool]
    ) -> None:
        self._context = context
        self._partition = partition
        self._limits = limits
        self._is_released = is_released
        self._layout = context.layout
        self._topics = context.settings.topics
        max_words = max(1, context.settings.window.bucket_words // context.layout.shards)
        self._stored = Folder(context.layout, max_words, self._report_corrupt_entry)
        #: The stored counts include every delta before this offset. It is None until it has been read.
        self.position: int | None = None
        self.is_open = False
        self.lag = 0

    def run(self) -> None:
        """Folds deltas until the partition is released. Raises `WriteError` if it is fenced or a write fails."""
        context = self._context
        settings = self._context.settings
        transactional_id = f"{settings.service.group}-counter/{self._partition}"
        try:
            with closing(context.writer(transactional_id, self._limits.max_bytes.values())) as writer:
                writer.open()
                repairs = self._read_entries()
                if not self._is_released():
                    self._fold_until_released(writer, repairs)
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

    def _read_entries(self) -> Changes:
        """Loads the partition's counts and position, and returns the records that need to be written again."""
        position: int | None = None
        with self._reader(self._topics.counts_topic) as reader:
            end = reader.watermarks(self._partition)[1]
            has_whole_end = False
            # A new leader can briefly report an end offset that is too low.
            while not (self._is_released() or (has_whole_end and reader.position(self._partition) >= end)):
                for message in reader.poll(0.2):
                    if message.key() == position_key(self._partition) and message.value():
                        stored = self._stored_position(message)
                        position = position if stored is None else stored
                    else:
                        self._stored.load(message.key() or b"", message.value())
                if reader.has_caught_up and not has_whole_end:
                    # A normalizer's open transaction hides what the last owner has committed after it.
                    end = max(end, reader.high_watermark(self._partition))
                    has_whole_end = True
        self.position = position
        return self._stored.repairs()

    def _stored_position(self, message: Message) -> int | None:
        try:
            return position_in(message.value() or b"", self._layout)
        except CorruptRecordError as error:
            self._report_corrupt(location_of(message), str(error))
            return None

    def _fold_until_released(self, writer: TransactionalWriter, repairs: Changes) -> None:
        start, deleted_from = self._start_offset()
        if repairs or deleted_from is not None:
            self._store(writer, repairs, start)
        if deleted_from is not None:
            self._context.report_deleted("deltas", self._topics.deltas_topic, self._partition, deleted_from, start)
        interval = self._context.settings.service.fold_ms / 1000
        messages: list[Message] = []
        stored_at = -inf
        with self._reader(self._topics.deltas_topic, start) as reader:
            self.is_open = True
            while not self._is_released():
                due = time.monotonic() + interval
                while time.monotonic() < due and len(messages) < _MAX_DELTAS_PER_FOLD and not self._is_released():
                    messages += reader.poll(min(0.1, interval))
                writer.poll()
                is_soon = time.monotonic() < stored_at + _INTERVALS_FOR_FEW * interval and not self._is_released()
                may_wait = is_soon and sum(map(len, messages)) < _FEW_BYTES and len(messages) < _MAX_DELTAS_PER_FOLD
                # The position also moves past the transaction markers that follow the last delta.
                position = reader.position(self._partition)
                if not may_wait and position > max(start, self.position or 0):
                    changes = self._stored.fold(filter(None, map(self._decode_delta, messages)), self._max_bytes())
                    self._store(writer, changes, position)
                    self._context.metrics.deltas_folded.inc(len(messages))
                    stored_at = time.monotonic() if messages else stored_at
                    messages = []
                self.lag = reader.lag(self._partition) + len(messages)

    def _max_bytes(self) -> int:
        return self._limits.max_bytes[self._topics.counts_topic]

    def _start_offset(self) -> tuple[int, int | None]:
        """Returns the offset to fold from, and the first offset that retention deleted unread, or None."""
        topic = self._topics.deltas_topic
        with self._reader(topic) as reader:
            low, high = reader.watermarks(self._partition)
        reached = max(self.position or 0, self._stored.last_offset() + 1)
        if reached > high:
            raise LexnormError(
                f"{self._topics.counts_topic} is ahead of {topic}, which must have been deleted and made again. "
                "The two belong together: use new names for both"
            )
        # Entries in format 1 may come with no position. Each entry's offset then skips the deltas that it holds.
        start = max(self.position or 0, low)
        # Such an entry's offset is that of a delta, and the next offset is a transaction marker.
        unread = reached + (self.position is None and reached > 0)
        return start, unread if unread < low else None

    def _store(self, writer: TransactionalWriter, changes: Changes, position: int) -> None:
        records = changes | {position_key(self._partition): self._layout.encode(position=position)}
        writer.commit([Outgoing(self._topics.counts_topic, self._partition, *record) for record in records.items()])
        self.position = position
        self._context.probe.record_response()

    def _decode_delta(self, message: Message) -> CountRecord | None:
        try:
            delta = CountRecord.decode(message.value() or b"", self._layout, message.offset())
            if delta.shard % self._layout.partitions != self._partition:
                raise CorruptRecordError("it is in the wrong partition")
        except CorruptRecordError as error:
            self._report_corrupt(location_of(message), str(error))
            return None
        return delta

    def _report_corrupt_entry(self, key: bytes, error: CorruptRecordError) -> None:
        self._report_corrupt(f"the entry {key.decode()}, which goes on without it", str(error))

    def _report_corrupt(self, where: str, cause: str) -> None:
        self._context.metrics.corrupt_records.labels("counter").inc()
        log.error("Refused the corrupt count record in %s: %s.", where, cause)
