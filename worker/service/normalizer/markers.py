"""Keeps the start markers, which say how far each input partition is counted, so that a replay counts nothing twice."""

import time
from collections.abc import Callable, Iterable
from functools import cache

from confluent_kafka import Message

from worker.kafka.transactions import Outgoing
from worker.service.counts_topic.follower import CountsFollower
from worker.service.counts_topic.layout import Started, started_key
from worker.service.normalizer.input_records import timestamp_of
from worker.service.role_context import RoleContext

PartitionKey = tuple[str, int]
Markers = dict[PartitionKey, Started]


class StartMarkers:
    """Kafka expires a group's offsets, but keeps these. So they also tell expired offsets from a first start."""

    def __init__(self, context: RoleContext, follower: CountsFollower) -> None:
        self._context = context
        self._follower = follower
        # The follower sees this process's own markers only after a while.
        self._written: Markers = {}
        # The stored markers of partitions that have since been made again.
        self._void: Markers = {}

    def get(self, topic: str, partition: int) -> Started | None:
        """Returns the marker that reaches furthest. Another process may have had the partition in between."""
        shared = self._follower.start_markers.get(started_key(topic, partition))
        if shared == self._void.get((topic, partition)):
            shared = None
        own = self._written.get((topic, partition))
        return max(filter(None, [own, shared]), key=lambda marker: marker.counted or 0, default=None)

    def forget(self, topic: str, partition: int) -> None:
        """Starts again for a partition that was made again."""
        self._written.pop((topic, partition), None)
        if shared := self._follower.start_markers.get(started_key(topic, partition)):
            self._void[topic, partition] = shared

    def counted_test(self) -> Callable[[Message], bool]:
        """Returns a test of whether a record has been counted before. It holds for one batch."""
        marker_of = cache(self.get)

        def was_counted(record: Message) -> bool:
            marker = marker_of(record.topic() or "", record.partition() or 0)
            if marker is None or (record.offset() or 0) >= (marker.counted or 0):
                return False
            # The timestamp tells a replay from a topic that was made again, whose offsets start from 0 too.
            return (timestamp_of(record) or 0) <= marker.timestamp

        return was_counted

    def after(self, records: list[Message]) -> Markers:
        """Returns the markers that a batch changes."""
        if not self._context.settings.learn:
            return {}
        batches: dict[PartitionKey, list[Message]] = {}
        for record in records:
            batches.setdefault((record.topic() or "", record.partition() or 0), []).append(record)
        markers: Markers = {}
        for tp, batch in batches.items():
            last = self.get(*tp) or Started(counted=0)
            end = (batch[-1].offset() or 0) + 1
            if end > (last.counted or 0):
                # A marker in format 1 may not say when its records were written. They are no later than now.
                before = int(1000 * time.time()) if last.counted is None else last.timestamp
                latest = max([before, *[record.timestamp()[1] for record in batch]])
                markers[tp] = Started(self._context.settings.service.group, end, latest)
        return markers

    def missing(self, partitions: Iterable[PartitionKey]) -> Markers:
        """Returns markers for the partitions that have none, or have that of a group which this one has replaced."""
        if not self._context.settings.learn:
            return {}
        group = self._context.settings.service.group
        markers = Markers()
        # Counts that are older than markers may include such a partition.
        has_counts = self._follower.replica.newest is not None
        unmarked = Started(group, counted=None if has_counts else 0)
        for tp in partitions:
            marker = self.get(*tp)
            if marker is None:
                markers[tp] = unmarked
            elif marker.group not in ("", group):
                markers[tp] = marker._replace(group=group)
        return markers

    def messages(self, markers: Markers) -> list[Outgoing]:
        topic = self._context.settings.topics.counts_topic
        encode = self._context.layout.encode
        return [Outgoing(topic, 0, started_key(*tp), encode(**marker._asdict())) for tp, marker in markers.items()]

    def record_committed(self, markers: Markers) -> None:
        self._written |= markers
