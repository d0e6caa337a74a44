"""Reads topics without joining a consumer group."""

import logging
import threading
from collections.abc import Iterable, Iterator

from confluent_kafka import OFFSET_BEGINNING, OFFSET_END, Consumer, KafkaError, KafkaException, Message, TopicPartition

from lexnorm_core import LexnormError
from worker.kafka.connection import Stopped, consumer_config, make_client
from worker.kafka.settings import BrokerSettings
from worker.kafka.watchdog import Watchdog
from worker.settings.service import GROUP

_AUTH_ERRORS = {KafkaError.TOPIC_AUTHORIZATION_FAILED, KafkaError.GROUP_AUTHORIZATION_FAILED}
# A healthy broker answers in milliseconds. After this, the caller starts again.
_REQUEST_SECONDS = 5


def location_of(message: Message) -> str:
    return f"{message.topic()}[{message.partition()}] at offset {message.offset()}"


def watermarks(consumer: Consumer, topic: str, partition: int) -> tuple[int, int]:
    """Returns a partition's low watermark and its last stable offset. Raises `KafkaException` on a timeout."""
    found = consumer.get_watermark_offsets(TopicPartition(topic, partition), timeout=_REQUEST_SECONDS)
    if found is None or min(found) < 0:
        raise KafkaException(KafkaError(KafkaError._TIMED_OUT))
    return found


class TopicReader:
    """Reads the committed messages of one topic. Use it in a `with` block."""

    def __init__(
        self,
        broker: BrokerSettings,
        topic: str,
        *,
        from_start: bool = True,
        partitions: Iterable[int] | None = None,
        offset: int | None = None,
        group: str = GROUP,
        watchdog: Watchdog | None = None,
    ) -> None:
        """Assigns the partitions to a new consumer.

        Given `partitions`, the reader waits for a topic that the broker does not know yet. Given `offset`, `poll`
        raises if that offset is out of range, so that no message is skipped unnoticed.
        """
        self.topic = topic
        self._watchdog = watchdog or Watchdog()
        config = consumer_config(
            broker,
            # The client requires a group id, though it never joins the group.
            group_id=f"{group}-reader",
            enable_partition_eof=True,
            auto_offset_reset="earliest" if offset is None else "error",
            fetch_queue_backoff_ms=10,
            # The limit in bytes leaves out each message's own few hundred, and count records can be tiny.
            queued_min_messages=5000,
        )
        self._consumer = make_client(Consumer, broker, config)
        self._behind = set(self._all_partitions() if partitions is None else partitions)
        start = offset
        if start is None:
            start = OFFSET_BEGINNING if from_start else OFFSET_END
        self._positions = dict.fromkeys(self._behind, max(0, start))
        self._consumer.assign([TopicPartition(topic, number, start) for number in self._behind])

    def _all_partitions(self) -> Iterable[int]:
        described = self._consumer.list_topics(self.topic, timeout=30).topics[self.topic]
        if described.error:
            self._consumer.close()
            raise LexnormError(f"cannot read the topic {self.topic}: {described.error.str()}")
        return list(described.partitions)

    def __enter__(self) -> "TopicReader":
        return self

    def __exit__(self, *_: object) -> None:
        with self._watchdog.expecting("closing a reader", _REQUEST_SECONDS):
            self._consumer.close()

    @property
    def has_caught_up(self) -> bool:
        """Returns whether the reader has reached the end of every partition at least once."""
        return not self._behind

    def poll(self, timeout: float, max_messages: int = 500) -> list[Message]:
        """Waits for one message, and takes any others that have already arrived."""
        messages: list[Message] = []
        with self._watchdog.expecting(f"reading {self.topic}", timeout + _REQUEST_SECONDS):
            while len(messages) < max_messages:
                message = self._consumer.poll(timeout)
                if message is None:
                    break
                timeout = 0
                if self._is_record(message):
                    messages.append(message)
        return messages

    def _is_record(self, message: Message) -> bool:
        error = message.error()
        partition = message.partition() or 0
        offset = message.offset() or 0
        if not error:
            self._positions[partition] = offset + 1
        elif error.code() == KafkaError._PARTITION_EOF:
            self._positions[partition] = max(offset, self._positions[partition])
            self._behind.discard(partition)
        elif error.code() == KafkaError._AUTO_OFFSET_RESET:
            raise KafkaException(error)
        elif error.fatal() or error.code() in _AUTH_ERRORS:
            raise LexnormError(f"cannot read the topic {self.topic}: {error.str()}")
        else:
            # The client retries by itself. The "kafka" logger is used because its repeated lines are filtered.
            logging.getLogger("kafka").warning("Could not read %s: %s", self.topic, error.str())
        return not error

    def backlog(self, stop: threading.Event | None = None) -> Iterator[Message]:
        """Yields messages until the reader has caught up. Raises `Stopped` if `stop` is set first."""
        while not self.has_caught_up:
            if stop and stop.is_set():
                raise Stopped
            yield from self.poll(0.5)

    def position(self, partition: int) -> int:
        """Returns the offset after the last polled message, and after any transaction markers at the end."""
        return self._positions[partition]

    def high_watermark(self, partition: int) -> int:
        """Returns the end that the last fetch reported. Unlike that of `watermarks`, it is past open transactions."""
        return self._consumer.get_watermark_offsets(TopicPartition(self.topic, partition), cached=True)[1]

    def lag(self, partition: int) -> int:
        return max(0, self.high_watermark(partition) - self._positions[partition])

    def watermarks(self, partition: int) -> tuple[int, int]:
        with self._watchdog.expecting(f"asking for the end of {self.topic}", _REQUEST_SECONDS):
            return watermarks(self._consumer, self.topic, partition)
