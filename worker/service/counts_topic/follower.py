"""Keeps a local copy of the counts by following their changelog."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from confluent_kafka import Message

from lexnorm_core import LexnormError
from worker.kafka.connection import connect
from worker.kafka.reader import TopicReader, location_of
from worker.kafka.settings import BrokerSettings
from worker.service.counts_topic.count_records import NO_OFFSET, offset_in
from worker.service.counts_topic.layout import (
    LAYOUT_KEY,
    OUTPUTS_KEY,
    STARTED_KEY,
    CorruptRecordError,
    Outputs,
    Started,
    outputs_in,
    started_in,
)
from worker.service.counts_topic.replica import Replica
from worker.service.role_context import stored_layout

log = logging.getLogger(__name__)

# Only the newest version of an entry in each poll is decoded, so large polls make recovery quick.
_MAX_POLL_MESSAGES = 2000


class CountsFollower:
    """Applies the records of the counts topic to a `Replica`."""

    def __init__(self, reader: TopicReader, replica: Replica, on_corrupt: Callable[[], None] = lambda: None) -> None:
        self.replica = replica
        #: The start markers by key. They say which input partitions have been read, and how far they are counted.
        self.start_markers: dict[bytes, Started] = {}
        #: By key, the notes of where each input's posts go.
        self.outputs: dict[bytes, Outputs | None] = {}
        self._reader = reader
        self._on_corrupt = on_corrupt
        self._written_at: float | None = None
        self._started_at = time.time()

    def age(self) -> float:
        """Returns the seconds since the newest entry was written, or since start-up if there is none."""
        return max(0.0, time.time() - (self._written_at or self._started_at))

    def catch_up(self, should_stop: Callable[[], bool] = lambda: False) -> None:
        while not self._reader.has_caught_up and not should_stop():
            self.update(0.2)

    def update(self, timeout: float = 0) -> None:
        """Polls the counts topic once, and applies what has arrived."""
        versions: dict[bytes, list[Message]] = defaultdict(list)
        for message in self._reader.poll(timeout, _MAX_POLL_MESSAGES):
            key = message.key() or b""
            if key.startswith(STARTED_KEY):
                self.start_markers[key] = started_in(message.value() or b"")
            elif key.startswith(OUTPUTS_KEY):
                self.outputs[key] = outputs_in(message.value() or b"")
            elif message.value() is None:
                versions.pop(key, None)
                self.replica.apply(key, None)
            elif not key.startswith(LAYOUT_KEY):
                versions[key].append(message)
        for messages in versions.values():
            self._apply_newest(messages)

    def _apply_newest(self, messages: list[Message]) -> None:
        """Applies the readable version with the highest offset.

        Versions with no offset are tried first, so that corrupt ones are reported.
        """
        for message in sorted(messages, key=_precedence, reverse=True):
            try:
                self.replica.apply(message.key() or b"", message.value())
            except CorruptRecordError as error:
                self._on_corrupt()
                log.error("Refused the corrupt count record in %s: %s.", location_of(message), error)
                continue
            self._written_at = max(self._written_at or 0, message.timestamp()[1] / 1000)
            if offset_in(message.value() or b"") != NO_OFFSET:
                return


def _precedence(version: Message) -> tuple[bool, int, int]:
    last_delta = offset_in(version.value() or b"")
    return last_delta == NO_OFFSET, last_delta, version.offset() or 0


@contextmanager
def follow_counts(broker: BrokerSettings, topic: str, group: str) -> Iterator[CountsFollower]:
    """Yields a follower that has caught up, for commands that only read. It accepts any layout."""
    exists = topic in connect(broker).list_topics(timeout=30).topics
    layout = stored_layout(broker, topic, group) if exists else None
    if layout is None:
        raise LexnormError(f"{topic} holds no counts yet, or may not be read: start 'lexnorm run' first")
    with TopicReader(broker, topic, group=group) as reader:
        follower = CountsFollower(reader, Replica(layout))
        follower.catch_up()
        yield follower
