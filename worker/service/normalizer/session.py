"""Pairs a normalizer's consumer with its transactional producer. Only this module commits a batch.

After a refused message the producer is replaced, and after any other failure the whole session is. The next producer
has the same transactional id, which resolves the open transaction, and the next session starts from the committed
offsets. So recovery cannot skip or repeat a post.
"""

from contextlib import ExitStack, closing

from confluent_kafka import Message, TopicPartition

from worker.kafka.transactions import Outgoing
from worker.service.counts_topic.follower import CountsFollower
from worker.service.limits import TopicLimits
from worker.service.normalizer.consumer import InputConsumer
from worker.service.normalizer.markers import StartMarkers
from worker.service.normalizer.start_offsets import StartOffsets
from worker.service.normalizer.stuck import StuckInputs
from worker.service.normalizer.trials import notes_of_outputs
from worker.service.role_context import RoleContext


class Session:
    """Owns one consumer and one producer, from joining the group until a failure. Use it in a `with` block."""

    def __init__(
        self,
        context: RoleContext,
        follower: CountsFollower,
        stuck: StuckInputs,
        limits: TopicLimits,
        transactional_id: str,
    ) -> None:
        self._context = context
        self._follower = follower
        self._noted_inputs: set[str] = set()
        self._stuck = stuck
        self._limits = limits
        self._transactional_id = transactional_id
        self.markers = StartMarkers(context, follower)
        self._start_offsets = StartOffsets(context, follower, self.markers)
        self._closing_writer = ExitStack()

    def __enter__(self) -> "Session":
        with ExitStack() as stack:
            self.consumer = stack.enter_context(closing(InputConsumer(self._context, self._start_offsets, self._stuck)))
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
        """Commits the output, the offsets of `records` and their start markers in one transaction."""
        ends = {(record.topic() or "", record.partition() or 0): (record.offset() or 0) + 1 for record in records}
        offsets = [TopicPartition(*tp, offset) for tp, offset in ends.items()]
        markers = self.markers.after(records)
        self.writer.commit(outgoing + self.markers.messages(markers), offsets, self.consumer.group())
        self.markers.record_committed(markers)
        self.consumer.record_committed(offsets)

    def note_outputs(self) -> None:
        """Notes where the posts of each assigned input go, once for each."""
        inputs = self.consumer.assigned_topics() - self._noted_inputs
        if not inputs:
            return
        if notes := notes_of_outputs(self._context, self._follower, inputs):
            self.writer.commit(notes)
        self._noted_inputs |= inputs

    def write_start_markers(self) -> None:
        """Writes the missing start markers of partitions that were read earlier, and may get no further post."""
        if markers := self.markers.missing(self.consumer.started_partitions()):
            self.writer.commit(self.markers.messages(markers))
            self.markers.record_committed(markers)
