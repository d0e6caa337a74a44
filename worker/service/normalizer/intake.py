"""A normalizer's consumer: its partitions, where it starts in each, and the next batch."""

import logging
import time
from contextlib import suppress
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, TopicPartition

from worker.kafka.connection import Stopped, consumer_config, make_client
from worker.service.context import Context
from worker.service.normalizer.records import size_of_input
from worker.service.normalizer.starting import Starts

log = logging.getLogger(__name__)

# With the batch size, this bounds the memory and the time of a batch.
_BATCH_BYTES = 1 << 20
_IDLE_WAIT = 0.1
_NOT_YET = {KafkaError._TIMED_OUT, KafkaError.UNSTABLE_OFFSET_COMMIT, KafkaError.COORDINATOR_LOAD_IN_PROGRESS}
Place = tuple[str, int]


class Intake:
    """A `KafkaException` from it ends the session."""

    def __init__(self, context: Context, starts: Starts) -> None:
        self._context, self._starts = context, starts
        self._service, self._watchdog = context.settings.service, context.watchdog
        self._timeout = self._service.session_timeout
        self._pending: list[Message] = []
        #: For each partition in hand, the offset that is committed.
        self._offsets: dict[Place, int] = {}
        #: Whether the group has given this process its share, which may be nothing.
        self.is_member = False
        self._unplaced: Exception | None = None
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

    def open(self) -> None:
        topics = self._context.settings.topics.inputs
        self._consumer.subscribe(topics, on_assign=self._place, on_revoke=self._forget, on_lost=self._lose)

    def close(self) -> None:
        """Leaves the group, so that the others need not wait for a timeout."""
        self._unplaced = None  # Its traceback holds the consumer.
        with self._watchdog.expecting("closing a consumer", self._timeout), suppress(KafkaException):
            self._consumer.close()

    def group(self) -> Any:
        with self._watchdog.expecting("reading the group's state", 0):
            return self._consumer.consumer_group_metadata()

    def gather(self, share: float) -> list[Message]:
        """The next batch, of at most this share of the usual size. It is empty if nothing came for a moment."""
        if self._error:
            self._fail(self._error)
        self._pending, size = [], 0
        deadline = time.monotonic() + _IDLE_WAIT
        # A new assignment is placed from inside `poll`.
        with self._watchdog.expecting("reading posts", self._service.linger_ms / 1000 + 4 * self._timeout + 30):
            while len(self._pending) < share * self._service.batch_size and size < share * _BATCH_BYTES:
                message = self._consumer.poll(max(0, deadline - time.monotonic()))
                if self._unplaced:
                    raise self._unplaced
                if message is None:
                    break
                if message.error():
                    # The posts in hand go first: the error may be that retention has since deleted them.
                    self._error = message
                    break
                if not self._pending:
                    deadline = time.monotonic() + self._service.linger_ms / 1000
                self._pending.append(message)
                size += size_of_input(message)
        return self._pending

    def note_committed(self, offsets: list[TopicPartition]) -> None:
        self._offsets.update({(place.topic, place.partition): place.offset for place in offsets})
        if self._context.cluster.is_embedded:  # It accepts a transaction's offsets, and does not keep them.
            self._consumer.commit(offsets=offsets, asynchronous=True)

    def begun(self) -> list[Place]:
        """The partitions in hand in which the group is past the first offset."""
        return [place for place, offset in self._offsets.items() if offset > 0]

    def lag(self) -> int:
        lag = 0
        with self._watchdog.expecting("reading the lag", 0):
            for place in self._consumer.position([TopicPartition(*place) for place in self._offsets]):
                _, high = self._consumer.get_watermark_offsets(place, cached=True)
                lag += max(0, high - max(place.offset, self._offsets[place.topic, place.partition]))
        return lag

    def _place(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        try:
            if partitions:
                self._start_reading(consumer, partitions)
        except Exception as error:
            # The client would turn it into another type on its way out of `poll`.
            self._unplaced = error
        else:
            self.is_member = True

    def _start_reading(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        places = self._committed(partitions)
        if unplaced := [place for place in places if place.offset < 0]:
            for place in unplaced:
                place.offset = self._starts.first_offset(consumer, place.topic, place.partition)
            # Stored at once, so that the choice is made once, and so that what retention deletes shows.
            self._store(unplaced)
        for place in places:
            log.info("Reading %s[%d] from offset %d.", place.topic, place.partition, place.offset)
        self._offsets = {(place.topic, place.partition): place.offset for place in places}
        consumer.assign([TopicPartition(*place, offset) for place, offset in self._offsets.items()])

    def _committed(self, partitions: list[TopicPartition]) -> list[TopicPartition]:
        """The broker withholds an offset until the transaction that a dead process left open has timed out."""
        deadline = time.monotonic() + 2 * self._timeout + 10
        while True:
            try:
                return _checked(self._consumer.committed(partitions, 2))
            except KafkaException as error:
                if error.args[0].code() not in _NOT_YET or time.monotonic() > deadline:
                    raise
            if self._context.stop.wait(0.1):
                raise Stopped

    def _store(self, offsets: list[TopicPartition]) -> None:
        _checked(self._consumer.commit(offsets=offsets, asynchronous=False))

    def _forget(self, _: Consumer, partitions: list[TopicPartition]) -> None:
        """Records of a partition that was taken away are its next owner's to process."""
        gone = {(place.topic, place.partition) for place in partitions}
        self._offsets = {place: offset for place, offset in self._offsets.items() if place not in gone}
        self._pending = [record for record in self._pending if (record.topic(), record.partition()) not in gone]

    def _lose(self, consumer: Consumer, partitions: list[TopicPartition]) -> None:
        self.is_member = False
        self._forget(consumer, partitions)

    def _fail(self, message: Message) -> None:
        error = message.error()
        if error and error.code() == KafkaError._AUTO_OFFSET_RESET:
            with self._watchdog.expecting("moving an offset", 2 * self._timeout + 30):
                self._bring_into_range()
        raise KafkaException(error)

    def _bring_into_range(self) -> None:
        for (topic, partition), offset in self._offsets.items():
            if (usable := self._starts.offset_in_range(self._consumer, topic, partition, offset)) != offset:
                self._store([TopicPartition(topic, partition, usable)])
            if usable > offset:
                self._context.note_deleted("input", topic, partition, offset, usable)


def _checked(places: list[TopicPartition]) -> list[TopicPartition]:
    for place in places:
        if place.error:
            raise KafkaException(place.error)
    return places
