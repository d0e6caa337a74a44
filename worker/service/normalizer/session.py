"""Pairs a normalizer's consumer with its transactional producer. Only this module commits a batch.

After a refused message the producer is replaced, and after any other failure the whole session is. The next producer
has the same transactional id, which resolves the open transaction, and the next session starts from the committed
offsets. So recovery cannot skip or repeat a post.
"""

from collections.abc import Iterable
from contextlib import ExitStack, closing

from confluent_kafka import Message, TopicPartition

from lexnorm_core.internal.counts import started_key
from worker.kafka.transactions import Outgoing
from worker.service.context import Context
from worker.service.limits import TopicLimits
from worker.service.normalizer.consumer import InputConsumer, PartitionKey
from worker.service.normalizer.start_offsets import StartOffsets


class Session:
    """Owns one consumer and one producer, from joining the group until a failure. Use it in a `with` block."""

    def __init__(
        self, context: Context, start_offsets: StartOffsets, limits: TopicLimits, transactional_id: str
    ) -> None:
        self._context, self._start_offsets, self._limits, self._transactional_id = (
            context,
            start_offsets,
            limits,
            transactional_id,
        )
        self._closing_writer = ExitStack()
        self._marked: set[PartitionKey] = set()

    def __enter__(self) -> "Session":
        with ExitStack() as stack:
            self.consumer = stack.enter_context(closing(InputConsumer(self._context, self._start_offsets)))
            # The producer closes first: the next owner of our partitions would wait for its open transaction.
            stack.enter_context(self._closing_writer)
            self.replace_writer()
            self.consumer.subscribe()
            self._closing = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def replace_writer(self) -> None:
        self._closing_writer.close()
        writer = self._context.writer(self._transactional_id, self._limits.max_bytes.values())
        self.writer = self._closing_writer.enter_context(closing(writer))
        self.writer.open()

    def commit(self, records: list[Message], outgoing: list[Outgoing]) -> None:
        """Commits the output, the offsets of `records` and any missing start markers in one transaction."""
        ends = {(record.topic() or "", record.partition() or 0): (record.offset() or 0) + 1 for record in records}
        offsets = [TopicPartition(*tp, offset) for tp, offset in ends.items()]
        unmarked = self._unmarked(ends)
        self.writer.commit(outgoing + self._start_markers(unmarked), offsets, self.consumer.group())
        self._marked |= unmarked
        self.consumer.record_committed(offsets)

    def write_start_markers(self) -> None:
        """Writes the missing start markers of partitions that were read earlier, and may get no further post."""
        if unmarked := self._unmarked(self.consumer.started_partitions()):
            self.writer.commit(self._start_markers(unmarked))
            self._marked |= unmarked

    def _unmarked(self, partitions: Iterable[PartitionKey]) -> set[PartitionKey]:
        return {tp for tp in partitions if tp not in self._marked and not self._start_offsets.was_read(*tp)}

    def _start_markers(self, partitions: set[PartitionKey]) -> list[Outgoing]:
        """Builds the records that say the group has read these partitions.

        Kafka expires a group's offsets, but keeps these markers. So they tell expired offsets from a first start.
        """
        topic, note = self._context.settings.topics.counts_topic, self._context.layout.note
        return [Outgoing(topic, 0, started_key(*tp), note()) for tp in partitions]
