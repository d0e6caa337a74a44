"""Consumes the input topics for a normalizer."""

import logging
import time
from contextlib import suppress
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, TopicPartition

from lexnorm_core.options import slowdown_of
from worker.kafka.connection import Stopped, clear_tracebacks, consumer_config, make_client
from worker.service.normalizer.input_records import size_of_input
from worker.service.normalizer.markers import PartitionKey
from worker.service.normalizer.start_offsets import StartOffsets
from worker.service.normalizer.stuck import RETRY_SECONDS, StuckInputs, is_confined
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

# With the batch size, this bounds the memory and the time of a batch.
_BATCH_BYTES = 1 << 20
# An idle normalizer still follows the counts and the user's files this often.
_IDLE_SECONDS = 0.1
_RETRIABLE_CODES = {KafkaError._TIMED_OUT, KafkaError.UNSTABLE_OFFSET_COMMIT, KafkaError.COORDINATOR_LOAD_IN_PROGRESS}


class InputConsumer:
    """Joins the group, seeks each assigned partition, and polls batches. A `KafkaException` ends the session."""

    def __init__(self, context: RoleContext, start_offsets: StartOffsets, stuck: StuckInputs) -> None:
        self._context = context
        self._start_offsets = start_offsets
        self._stuck = stuck
        #: The assigned partitions that are not being read, until they are tried again.
        self._set_aside: set[PartitionKey] = set()
        self._retried_at = time.monotonic()
        self._service = context.settings.service
        self._watchdog = context.watchdog
        self._timeout = self._service.session_timeout
        self._batch_bytes = _BATCH_BYTES // slowdown_of(context.settings.corrector.method)
        self._pending: list[Message] = []
        #: The committed offset of each assigned partition.
        self._offsets: dict[PartitionKey, int] = {}
        #: Whether this process has an assignment from the group. The assignment may be empty.
        self.is_member = False
        self._assign_error: Exception | None = None
        self._error: Message | None = None
        config = consumer_config(
            context.settings.broker,
            group_id=f"{self._service.group}-normalizer",
            auto_offset_reset="error",
            session_timeout_ms=1000 * self._timeout,
            heartbeat_interval_ms=1000,
            fetch_queue_backoff_ms=50,
        )
        self._consumer = make_client(Consumer, context.settings.broker, config)

    def subscribe(self) -> None:
        topics = self._context.settings.topics.inputs
        self._consumer.subscribe(topics, on_assign=self._on_assign, on_revoke=self._on_revoke, on_lost=self._on_lost)

    def close(self) -> None:
        """Leaves the group, so that the others need not wait for a timeout."""
        self._assign_error = None  # Its traceback holds the consumer.
        with self._watchdog.expecting("closing a consumer", self._timeout), suppress(KafkaException):
            self._consumer.close()

    def group(self) -> Any:
        """Returns the consumer group metadata, which a transaction needs with its offsets."""
        with self._watchdog.expecting("reading the group's state", 0):
            return self._consumer.consumer_group_metadata()

    def poll_batch(self, fraction: float) -> list[Message]:
        """Returns the next batch, of at most `fraction` of the full size. It is empty if nothing arrives soon."""
        if self._error:
            self._raise_error(self._error)
        if self._stuck and time.monotonic() > self._retried_at + RETRY_SECONDS:
            self._retry_stuck()
        self._pending = []
        size = 0
        deadline = time.monotonic() + _IDLE_SECONDS
        # The watchdog allows this long because `_on_assign` runs inside `poll`.
        with self._watchdog.expecting("reading posts", self._service.linger_ms / 1000 + 4 * self._timeout + 30):
            while len(self._pending) < fraction * self._service.batch_size and size < fraction * self._batch_bytes:
                message = self._consumer.poll(max(0, deadline - time.monotonic()))
                if self._assign_error:
                    raise self._assign_error
                if message is None:
                    break
                error = message.error()
                if error and is_confined(error):
                    self._put_aside(message.topic() or "", message.partition(), error)
                    continue
                if self._set_aside and (message.topic(), message.partition()) in self._set_aside:
                    continue
                if error:
                    # The polled posts are processed first: the error may be that retention has since deleted them.
                    self._error = message
                    break
                if not self._pending:
                    deadline = time.monotonic() + self._service.linger_ms / 1000
                self._pending.append(message)
                size += size_of_input(message)
        return self._pending

    @property
    def has_input(self) -> bool:
        """Whether any input can be read. A process with no partition has nothing to fail at."""
        is_all_aside = bool(self._set_aside) and self._offsets.keys() <= self._set_aside
        return not (is_all_aside or self._stuck.topics().issuperset(self._context.settings.topics.inputs))

    def _put_aside(self, topic: str, partition: int | None, error: KafkaError) -> None:
        if partition is None or partition < 0:
            # The client may name the topic only in its message.
            named = [one for one in self._context.settings.topics.inputs if one == topic or f" {one}:" in error.str()]
            for name in named:
                self._stuck.add((name, None), error)
            return
        self._stuck.add((topic, partition), error)
        self._set_aside.add((topic, partition))
        # The client would go on after a batch that it cannot read, and so lose its posts.
        with suppress(KafkaException):
            self._consumer.pause([TopicPartition(topic, partition)])

    def _retry_stuck(self) -> None:
        """It runs between batches, when every partition's position is its committed offset."""
        self._retried_at = time.monotonic()
        self._stuck.clear_recovered()
        with self._watchdog.expecting("trying an input again", 4 * self._timeout + 30):
            for topic in self._stuck.topics():
                if not self._consumer.list_topics(topic, self._timeout).topics[topic].error:
                    self._stuck.clear((topic, None))
            if aside := [TopicPartition(*tp) for tp in self._set_aside]:
                with suppress(KafkaException):
                    self._consumer.resume(aside)
                self._start_reading(self._consumer, [TopicPartition(*tp) for tp in {*self._offsets, *self._set_aside}])

    def record_committed(self, offsets: list[TopicPartition]) -> None:
        self._offsets.update({(tp.topic, tp.partition): tp.offset for tp in offsets})
        if self._context.cluster.is_embedded:  # The embedded broker drops a transaction's offsets.
            self._consumer.commit(offsets=offsets, asynchronous=True)

    def assigned_topics(self) -> set[str]:
        return {topic for topic, _ in self._offsets}

    def started_partitions(self) -> list[PartitionKey]:
        """Returns the assigned partitions whose committed offset is above 0."""
        return [tp for tp, offset in self._offsets.items() if offset > 0]

    def lag(self) -> int:
        lag = 0
        with self._watchdog.expecting("reading the lag", 0):
            for tp in self._consumer.position([TopicPartition(*tp) for tp in self._offsets]):
                _, high = self._consumer.get_watermark_offsets(tp, cached=True)
                lag += max(0, high - max(tp.offset, self._offsets[tp.topic, tp.partition]))
        return lag

    def _on_assign(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        try:
            if partitions:
                self._start_reading(consumer, partitions)
        except Exception as error:
            # If it were raised here, the client would change its type on the way out of `poll`.
            self._assign_error = error
        else:
            self.is_member = True

    def _start_reading(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        offsets: dict[PartitionKey, int] = {}
        self._set_aside = set()
        for topic in sorted({tp.topic for tp in partitions}):
            of_topic = [tp for tp in partitions if tp.topic == topic]
            try:
                offsets |= {(topic, tp.partition): tp.offset for tp in self._first_offsets(consumer, of_topic)}
            except KafkaException as failure:
                error = failure.args[0]
                if not is_confined(error):
                    raise
                clear_tracebacks(failure)
                for tp in of_topic:
                    self._put_aside(topic, tp.partition, error)
        for key in sorted(offsets.keys() - self._offsets.keys()):
            log.info("Reading %s[%d] from offset %d.", *key, offsets[key])
        self._offsets = offsets
        consumer.assign([TopicPartition(*tp, offset) for tp, offset in offsets.items()])

    def _first_offsets(self, consumer: Consumer, partitions: list[TopicPartition]) -> list[TopicPartition]:
        tps = self._committed(partitions)
        if started := [tp for tp in tps if tp.offset >= 0 and (tp.topic, tp.partition) not in self._offsets]:
            self._start_offsets.note_committed(started[0].topic, [tp.partition for tp in started])
        if without_offset := [tp for tp in tps if tp.offset < 0]:
            for tp in without_offset:
                tp.offset = self._start_offsets.first_offset(consumer, tp.topic, tp.partition)
            # Committing now means that the choice is made only once, and that deletion by retention is noticed.
            self._commit_offsets(without_offset)
        return tps

    def _committed(self, partitions: list[TopicPartition]) -> list[TopicPartition]:
        """Returns the committed offsets. It retries while a dead process's open transaction makes them unstable."""
        deadline = time.monotonic() + 2 * self._timeout + 10
        while True:
            try:
                return _raise_on_error(self._consumer.committed(partitions, 2))
            except KafkaException as error:
                if error.args[0].code() not in _RETRIABLE_CODES or time.monotonic() > deadline:
                    raise
            if self._context.stop.wait(0.1):
                raise Stopped

    def _commit_offsets(self, offsets: list[TopicPartition]) -> None:
        _raise_on_error(self._consumer.commit(offsets=offsets, asynchronous=False))

    def _on_revoke(self, _: Consumer, partitions: list[TopicPartition]) -> None:
        """Drops the offsets and polled records of revoked partitions. Their next owner processes those records."""
        gone = {(tp.topic, tp.partition) for tp in partitions}
        if self._set_aside:
            with suppress(KafkaException):  # A pause would outlast the assignment.
                self._consumer.resume([TopicPartition(*tp) for tp in self._set_aside])
            self._set_aside = set()
        self._offsets = {tp: offset for tp, offset in self._offsets.items() if tp not in gone}
        self._pending = [record for record in self._pending if (record.topic(), record.partition()) not in gone]

    def _on_lost(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        self.is_member = False
        self._on_revoke(consumer, partitions)

    def _raise_error(self, message: Message) -> None:
        error = message.error()
        if error and error.code() == KafkaError._AUTO_OFFSET_RESET:
            with self._watchdog.expecting("moving an offset", 2 * self._timeout + 30):
                self._reset_out_of_range_offsets()
        raise KafkaException(error)

    def _reset_out_of_range_offsets(self) -> None:
        for (topic, partition), offset in self._offsets.items():
            usable = self._start_offsets.offset_in_range(self._consumer, topic, partition, offset)
            if usable != offset:
                self._commit_offsets([TopicPartition(topic, partition, usable)])
            if usable > offset:
                self._context.report_deleted("input", topic, partition, offset, usable)


def _raise_on_error(tps: list[TopicPartition]) -> list[TopicPartition]:
    for tp in tps:
        if tp.error:
            raise KafkaException(tp.error)
    return tps
