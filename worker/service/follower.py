"""Keeps a local copy of the counts by following their changelog."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lexnorm_core import LexnormError
from lexnorm_core.counts.records import LAYOUT_KEY, CorruptRecordError
from lexnorm_core.counts.replica import Replica
from worker.kafka.connection import connect
from worker.kafka.reader import TopicReader
from worker.service.context import stored_layout
from worker.settings import BrokerSettings

log = logging.getLogger(__name__)

# Of an entry's versions in one read only the last is decoded, so a long read makes recovery quick.
_READ_AT_ONCE = 2000


class Follower:
    def __init__(self, reader: TopicReader, replica: Replica, on_corrupt: Callable[[], None] = lambda: None) -> None:
        self.replica = replica
        self._reader = reader
        self._on_corrupt = on_corrupt
        self._written_at: float | None = None
        self._started_at = time.time()

    def age(self) -> float:
        """Seconds since the newest entry was written or, before there is one, since the start."""
        return max(0.0, time.time() - (self._written_at or self._started_at))

    def catch_up(self, should_stop: Callable[[], bool] = lambda: False) -> None:
        while not self._reader.has_caught_up and not should_stop():
            self.update(0.2)

    def update(self, timeout: float = 0) -> None:
        settled: set[bytes | None] = set()
        for message in reversed(self._reader.poll(timeout, _READ_AT_ONCE)):
            key = message.key()
            if key in settled or (key or b"").startswith(LAYOUT_KEY):
                continue
            try:
                self.replica.apply(key, message.value())
            except CorruptRecordError as error:
                self._on_corrupt()
                where = f"{message.topic()}[{message.partition()}] at offset {message.offset()}"
                log.error("Refused the corrupt count record in %s: %s.", where, error)
            else:
                settled.add(key)
                self._written_at = max(self._written_at or 0, message.timestamp()[1] / 1000)


@contextmanager
def follow_counts(broker: BrokerSettings, topic: str) -> Iterator[Follower]:
    """For commands that only read. It takes whatever layout the topic has, and is caught up when it is given."""
    connect(broker)
    if (layout := stored_layout(broker, topic)) is None:
        raise LexnormError(f"{topic} holds no counts yet: start 'lexnorm run' first")
    with TopicReader(broker, topic) as reader:
        follower = Follower(reader, Replica(layout))
        follower.catch_up()
        yield follower
