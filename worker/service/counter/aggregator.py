"""Adds one partition of count deltas to the counts topic, exactly once.

1. An aggregator fences the partition's earlier owners.
2. It reads the stored entries, and the position that is stored with them.
3. It reads the deltas from that position on, and writes the changed entries and the new position in one transaction.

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

# This bounds the memory and the time of one transaction.
_MAX_DELTAS_PER_WRITE = 2000
# Each write has a fixed cost, so deltas of fewer bytes than this wait for more.
_FEW_BYTES = 20_000
# They wait until this many times `--fold-ms` have passed since the last write.
_INTERVALS_FOR_FEW = 5
# A released partition is noticed within one poll.
_POLL_SECONDS = 0.1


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
        self._interval = context.settings.service.fold_ms / 1000
        self._written_at = -inf
        max_words = max(1, context.settings.window.bucket_words // context.layout.shards)
        self._stored = Folder(context.layout, max_words, self._report_corrupt_entry)
        self._stored_position: int | None = None
        #: The stored counts include every delta before this offset. It is None until all of them have been read.
        self.position: int | None = None
        self.is_open = False
        self.lag = 0

    def run(self) -> None:
        """Adds up deltas until the partition is released. Raises `WriteError` if it is fenced or a write fails."""
        group = self._context.settings.service.group
        writer = self._context.writer(f"{group}-counter/{self._partition}", self._limits.max_bytes.values())
        try:
            with closing(writer):
                writer.open()
                self._read_entries()
                if not self._is_released():
                    start = self._prepare(writer)
                    self._add_until_released(writer, start)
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

    def _read_entries(self) -> None:
        """Loads the partition's counts and position."""
        with self._reader(self._topics.counts_topic) as reader:
            _, stable_end = reader.watermarks(self._partition)
            while not (reader.has_caught_up or self._is_released()):
                self._load(reader.poll(_POLL_SECONDS))
            # A normalizer's open transaction hides what the last owner has committed after it. And a new leader can
            # briefly report an end that is too low. So neither end is enough alone.
            end = max(stable_end, reader.high_watermark(self._partition))
            while reader.position(self._partition) < end and not self._is_released():
                self._load(reader.poll(_POLL_SECONDS))

    def _load(self, messages: list[Message]) -> None:
        for message in messages:
            if message.key() == position_key(self._partition) and message.value():
                self._load_position(message)
            else:
                self._stored.load(message.key() or b"", message.value())

    def _load_position(self, message: Message) -> None:
        try:
            self._stored_position = position_in(message.value() or b"", self._layout)
        except CorruptRecordError as error:
            self._report_corrupt(location_of(message), str(error))

    def _prepare(self, writer: TransactionalWriter) -> int:
        """Repairs stale entries, and reports deltas that retention has deleted. Returns the offset to read from."""
        self.position = self._stored_position
        start, deleted_from = self._start_offset()
        repairs = self._stored.repairs()
        if repairs or deleted_from is not None:
            self._store(writer, repairs, start)
        if deleted_from is not None:
            self._context.report_deleted("deltas", self._topics.deltas_topic, self._partition, deleted_from, start)
        return start

    def _add_until_released(self, writer: TransactionalWriter, start: int) -> None:
        waiting: list[Message] = []
        written_up_to = start
        with self._reader(self._topics.deltas_topic, start) as reader:
            self.is_open = True
            while not self._is_released():
                self._gather(reader, waiting)
                writer.poll()
                # The position also moves past the transaction markers that follow the last delta.
                position = reader.position(self._partition)
                if position > written_up_to and self._is_time_to_write(waiting):
                    self._add(writer, waiting, position)
                    written_up_to = position
                    waiting.clear()
                self.lag = reader.lag(self._partition) + len(waiting)

    def _gather(self, reader: TopicReader, waiting: list[Message]) -> None:
        """Reads deltas into `waiting` for one interval, or until there are enough for a write."""
        deadline = time.monotonic() + self._interval
        while time.monotonic() < deadline:
            if len(waiting) >= _MAX_DELTAS_PER_WRITE or self._is_released():
                return
            waiting.extend(reader.poll(min(_POLL_SECONDS, self._interval)))

    def _is_time_to_write(self, waiting: list[Message]) -> bool:
        has_waited_enough = time.monotonic() >= self._written_at + _INTERVALS_FOR_FEW * self._interval
        are_many = len(waiting) >= _MAX_DELTAS_PER_WRITE or sum(map(len, waiting)) >= _FEW_BYTES
        return has_waited_enough or are_many or self._is_released()

    def _add(self, writer: TransactionalWriter, messages: list[Message], position: int) -> None:
        deltas = filter(None, map(self._decode_delta, messages))
        changes = self._stored.fold(deltas, self._limits.max_bytes[self._topics.counts_topic])
        self._store(writer, changes, position)
        self._context.metrics.deltas_folded.inc(len(messages))
        if messages:
            self._written_at = time.monotonic()

    def _start_offset(self) -> tuple[int, int | None]:
        """Returns the offset to read from, and the first offset that retention deleted unread, or None."""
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
        if self.position is None and reached > 0:
            # Such an entry's offset is that of a delta, and the next offset is a transaction marker.
            reached += 1
        deleted_from = reached if reached < low else None
        return start, deleted_from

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
