"""Reads whole topics outside any consumer group."""

from collections.abc import Iterator

from confluent_kafka import OFFSET_BEGINNING, OFFSET_END, Consumer, KafkaError, Message, TopicPartition

from lexnorm_core import LexnormError
from worker.kafka.connection import client_config
from worker.settings import BrokerSettings

_REFUSALS = {KafkaError.TOPIC_AUTHORIZATION_FAILED, KafkaError.GROUP_AUTHORIZATION_FAILED}


class TopicReader:
    """Sees committed messages only. Use it in a `with` block."""

    def __init__(
        self,
        broker: BrokerSettings,
        topic: str,
        *,
        from_start: bool = True,
        partition: int | None = None,
        group: str = "lexnorm",
    ) -> None:
        self.topic = topic
        self._consumer = Consumer(
            client_config(
                broker,
                # The client wants a name, though the group is never joined.
                group_id=f"{group}-reader",
                enable_auto_commit=False,
                enable_partition_eof=True,
                isolation_level="read_committed",
                auto_offset_reset="earliest",
                fetch_wait_max_ms=100,
                queued_max_messages_kbytes=16_384,
                fetch_queue_backoff_ms=10,
            )
        )
        described = self._consumer.list_topics(topic, timeout=30).topics[topic]
        if described.error:
            self._consumer.close()
            raise LexnormError(f"cannot read the topic {topic}: {described.error.str()}")
        self._behind = set(described.partitions) if partition is None else {partition}
        start = OFFSET_BEGINNING if from_start else OFFSET_END
        self._consumer.assign([TopicPartition(topic, number, start) for number in self._behind])

    def __enter__(self) -> "TopicReader":
        return self

    def __exit__(self, *_: object) -> None:
        self._consumer.close()

    @property
    def has_caught_up(self) -> bool:
        """Whether the end of every partition has been reached once."""
        return not self._behind

    def poll(self, timeout: float, most: int = 500) -> list[Message]:
        """Waits for one message, and takes any others that have already arrived."""
        messages: list[Message] = []
        while len(messages) < most and (message := self._consumer.poll(timeout)) is not None:
            timeout = 0
            if not (error := message.error()):
                messages.append(message)
            elif error.code() == KafkaError._PARTITION_EOF:
                self._behind.discard(message.partition() or 0)
            elif error.fatal() or error.code() in _REFUSALS:
                raise LexnormError(f"cannot read the topic {self.topic}: {error.str()}")
        return messages

    def backlog(self) -> Iterator[Message]:
        while not self.has_caught_up:
            yield from self.poll(0.5)

    def end_of(self, topic: str, partition: int) -> int:
        offsets = self._consumer.get_watermark_offsets(TopicPartition(topic, partition), timeout=30)
        return offsets[1]
