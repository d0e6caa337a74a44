"""Keeps the start markers, which say how far each input partition is counted, so that a replay counts nothing twice."""

from collections.abc import Iterable

from confluent_kafka import Message

from lexnorm_core.internal.counts import Started, started_key
from worker.kafka.transactions import Outgoing
from worker.service.context import Context
from worker.service.follower import CountsFollower
from worker.service.normalizer.records import timestamp_of

PartitionKey = tuple[str, int]
Markers = dict[PartitionKey, Started]


class StartMarkers:
    """Kafka expires a group's offsets, but keeps these. So they also tell expired offsets from a first start."""

    def __init__(self, context: Context, follower: CountsFollower) -> None:
        self._context, self._follower = context, follower
        # The follower sees this process's own markers only after a while.
        self._written: Markers = {}

    def get(self, topic: str, partition: int) -> Started | None:
        return self._written.get((topic, partition)) or self._follower.start_markers.get(started_key(topic, partition))

    def was_counted(self, record: Message) -> bool:
        """The timestamp tells a replay from a topic that was made again, whose offsets start from 0 too."""
        marker = self.get(record.topic() or "", record.partition() or 0)
        is_before = marker is not None and (record.offset() or 0) < (marker.counted or 0)
        return is_before and (timestamp_of(record) or 0) <= (marker.timestamp if marker else 0)

    def after(self, records: list[Message]) -> Markers:
        """Returns the markers that a batch changes."""
        if not self._context.settings.learn:
            return {}
        batches: dict[PartitionKey, list[Message]] = {}
        for record in records:
            batches.setdefault((record.topic() or "", record.partition() or 0), []).append(record)
        markers: Markers = {}
        for tp, batch in batches.items():
            if not self.was_counted(batch[-1]):
                latest = max([(self.get(*tp) or Started()).timestamp, *[record.timestamp()[1] for record in batch]])
                markers[tp] = Started(self._context.settings.service.group, (batch[-1].offset() or 0) + 1, latest)
        return markers

    def missing(self, partitions: Iterable[PartitionKey]) -> Markers:
        """Returns markers for the partitions that were read before these count topics were new. Nothing is counted."""
        marker = Started(self._context.settings.service.group, 0)
        return {tp: marker for tp in partitions if self._context.settings.learn and not self.get(*tp)}

    def messages(self, markers: Markers) -> list[Outgoing]:
        topic, note = self._context.settings.topics.counts_topic, self._context.layout.note
        return [Outgoing(topic, 0, started_key(*tp), note(**marker._asdict())) for tp, marker in markers.items()]

    def record_committed(self, markers: Markers) -> None:
        self._written |= markers
