"""A normalizer's consumer and transactional producer. The order of a commit is written here and nowhere else.

After any failure the session is thrown away. The next one has the same transactional id, which settles the open
transaction, and starts from the committed offsets. So there is one way to recover, and it cannot skip or repeat.
"""

import logging
import time
from contextlib import suppress
from typing import Literal

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, Producer, TopicPartition

from worker.kafka.connection import client_config
from worker.service.batch import Outgoing
from worker.service.context import Context

log = logging.getLogger(__name__)

# With the batch size, this bounds the memory and the time of a batch.
_BATCH_BYTES = 1 << 20
_IDLE_WAIT = 0.1
_COMMIT_ATTEMPTS = 4


class SessionError(Exception):
    def __init__(self, stage: Literal["consume", "produce"], error: KafkaError) -> None:
        super().__init__(error.str())
        self.stage = stage
        self.is_too_large = error.code() in (KafkaError.MSG_SIZE_TOO_LARGE, KafkaError.RECORD_LIST_TOO_LARGE)


class Session:
    def __init__(self, context: Context, transactional_id: str, message_limit: int) -> None:
        settings = context.settings
        self._service = settings.service
        self._timeout = settings.service.session_timeout
        self._is_embedded = context.cluster.is_embedded
        self._pending: list[Message] = []
        self._started: set[int | None] = set()
        self._refusal: KafkaError | None = None
        self._producer = Producer(
            client_config(
                settings.broker,
                transactional_id=transactional_id,
                transaction_timeout_ms=1000 * self._timeout,
                compression_type="lz4",
                linger_ms=5,
                message_max_bytes=message_limit + 256,
                batch_size=message_limit,
                delivery_report_only_error=True,
                # The broker asks for a retry while it closes the previous transaction, which takes milliseconds.
                retry_backoff_ms=10,
            )
            | {"on_delivery": self._on_delivery}
        )
        self._consumer = Consumer(
            client_config(
                settings.broker,
                group_id=f"{settings.service.group}-normalizer",
                enable_auto_commit=False,
                auto_offset_reset="earliest",
                isolation_level="read_committed",
                session_timeout_ms=1000 * self._timeout,
                heartbeat_interval_ms=1000,
                fetch_wait_max_ms=100,
                queued_max_messages_kbytes=16_384,
                fetch_queue_backoff_ms=50,
            )
        )
        self._input_topic = settings.topics.input_topic

    def open(self) -> None:
        try:
            self._producer.init_transactions(self._timeout)
        except KafkaException as error:
            raise SessionError("produce", error.args[0]) from None
        self._consumer.subscribe([self._input_topic], on_revoke=self._forget, on_lost=self._forget)

    def close(self) -> None:
        """Leaves the group, so that the others need not wait for a timeout."""
        with suppress(KafkaException):
            self._producer.abort_transaction(2)
        with suppress(KafkaException):
            self._producer.purge(blocking=False)
        with suppress(KafkaException):
            self._consumer.close()

    def gather(self) -> list[Message]:
        """The next batch, which is empty if nothing came for a moment."""
        self._pending, size = [], 0
        deadline = time.monotonic() + _IDLE_WAIT
        while len(self._pending) < self._service.batch_size and size < _BATCH_BYTES:
            if (message := self._consumer.poll(max(0, deadline - time.monotonic()))) is None:
                break
            if error := message.error():
                raise SessionError("consume", error)
            if not self._pending:
                deadline = time.monotonic() + self._service.linger_ms / 1000
            if message.partition() not in self._started:
                self._started.add(message.partition())
                log.info("Reading partition %s from offset %s.", message.partition(), message.offset())
            self._pending.append(message)
            size += len(message)
        return self._pending

    def commit(self, records: list[Message], outgoing: list[Outgoing]) -> None:
        """Everything that a batch writes, and its offsets, or nothing."""
        ends = {record.partition() or 0: (record.offset() or 0) + 1 for record in records}
        offsets = [TopicPartition(self._input_topic, partition, offset) for partition, offset in ends.items()]
        try:
            self._producer.begin_transaction()
            self._write(outgoing)
            # The group's generation goes with the offsets: a process that has lost its partitions is refused here.
            self._producer.send_offsets_to_transaction(offsets, self._consumer.consumer_group_metadata(), self._timeout)
            self._finish()
            if self._is_embedded:  # It accepts a transaction's offsets, and does not keep them.
                self._consumer.commit(offsets=offsets, asynchronous=True)
        except KafkaException as error:
            with suppress(KafkaException):
                self._producer.poll(0)  # A refused message tells more than the failed commit does.
            raise SessionError("produce", self._refusal or error.args[0]) from None

    def lag(self) -> int:
        lag = 0
        for place in self._consumer.position(self._consumer.assignment()):
            _, high = self._consumer.get_watermark_offsets(place, cached=True)
            lag += max(0, high - place.offset) if place.offset >= 0 else 0
        return lag

    def _write(self, outgoing: list[Outgoing]) -> None:
        produce = self._producer.produce
        for topic, partition, key, value, headers in outgoing:
            while True:
                try:
                    produce(topic, value, key, partition, headers=headers)
                    break
                except BufferError:
                    self._producer.poll(0.1)

    def _finish(self) -> None:
        """Asking again is how to learn the fate of a commit that timed out."""
        for attempts_left in reversed(range(_COMMIT_ATTEMPTS)):
            try:
                self._producer.commit_transaction(self._timeout)
            except KafkaException as error:
                if not (attempts_left and error.args[0].retriable()):
                    raise
            else:
                return

    def _forget(self, _: Consumer, partitions: list[TopicPartition]) -> None:
        """Records of a partition that was taken away are its next owner's to process."""
        gone = {place.partition for place in partitions}
        self._started -= gone
        self._pending = [record for record in self._pending if record.partition() not in gone]

    def _on_delivery(self, error: KafkaError | None, _: Message) -> None:
        if error and error.code() not in (KafkaError._PURGE_QUEUE, KafkaError._PURGE_INFLIGHT):
            self._refusal = error
