"""A normalizer's consumer and transactional producer. The order of a commit is written here and nowhere else.

After a refused message the producer is thrown away, and after any other failure the whole session. The next producer
has the same transactional id, which settles the open transaction, and the next session starts from the committed
offsets. So recovery cannot skip or repeat.
"""

from collections.abc import Iterable
from contextlib import ExitStack, closing

from confluent_kafka import Message, TopicPartition

from lexnorm_core.door.counting import started_key
from worker.kafka.transactions import Outgoing
from worker.service.context import Context
from worker.service.limits import Limits
from worker.service.normalizer.intake import Intake, Place
from worker.service.normalizer.starting import Starts


class Session:
    """Use it in a `with` block."""

    def __init__(self, context: Context, starts: Starts, limits: Limits, transactional_id: str) -> None:
        self._context, self._starts, self._limits, self._transactional_id = context, starts, limits, transactional_id
        self._closing_writer = ExitStack()
        self._noted: set[Place] = set()

    def __enter__(self) -> "Session":
        with ExitStack() as stack:
            self.intake = stack.enter_context(closing(Intake(self._context, self._starts)))
            # The producer closes first: the next owner of our partitions would wait for its open transaction.
            stack.enter_context(self._closing_writer)
            self.replace_writer()
            self.intake.open()
            self._closing = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def replace_writer(self) -> None:
        self._closing_writer.close()
        writer = self._context.writer(self._transactional_id, self._limits.most_bytes.values())
        self.writer = self._closing_writer.enter_context(closing(writer))
        self.writer.open()

    def commit(self, records: list[Message], outgoing: list[Outgoing]) -> None:
        """Everything that a batch writes, and its offsets, or nothing."""
        ends = {(record.topic() or "", record.partition() or 0): (record.offset() or 0) + 1 for record in records}
        offsets = [TopicPartition(*place, offset) for place, offset in ends.items()]
        unnoted = self._unnoted(ends)
        self.writer.commit(outgoing + self._notes(unnoted), offsets, self.intake.group())
        self._noted |= unnoted
        self.intake.note_committed(offsets)

    def note_partitions(self) -> None:
        """Those that were read before the count topics had notes, and that may get no further post."""
        if unnoted := self._unnoted(self.intake.begun()):
            self.writer.commit(self._notes(unnoted))
            self._noted |= unnoted

    def _unnoted(self, places: Iterable[Place]) -> set[Place]:
        return {place for place in places if place not in self._noted and not self._starts.was_read(*place)}

    def _notes(self, places: set[Place]) -> list[Outgoing]:
        """Kafka forgets a group's offsets. These notes stay, and tell that from a first start."""
        topic, note = self._context.settings.topics.counts_topic, self._context.layout.note
        return [Outgoing(topic, 0, started_key(*place), note()) for place in places]
