"""Decides where a normalizer reads a partition that has no usable offset. Guessing would repeat or skip posts."""

import logging

from confluent_kafka import Consumer, KafkaError, KafkaException, TopicPartition

from lexnorm_core import LexnormError
from worker.kafka.connection import connect
from worker.kafka.reader import watermarks
from worker.service.counts_topic.follower import CountsFollower
from worker.service.normalizer.markers import StartMarkers
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

# After this the session starts again, which finds a broker that answers.
_REQUEST_SECONDS = 5
_TO_REPLAY = "To replay posts, give --no-learn, a new --group and other output topics"


class StartOffsets:
    """Applies `--start-from`. Raises `LexnormError` if a choice is needed and the option is not set."""

    def __init__(self, context: RoleContext, follower: CountsFollower, markers: StartMarkers) -> None:
        self._context = context
        self._follower = follower
        self._markers = markers
        self._start_from = context.settings.service.start_from

    def note_committed(self, topic: str, partitions: list[int]) -> None:
        self._refuse_beside_another_group(topic, partitions)
        if self._start_from is not None:
            log.warning(
                "--start-from is ignored for %s[%d], where the group has an offset. %s.",
                topic,
                partitions[0],
                _TO_REPLAY,
            )

    def first_offset(self, consumer: Consumer, topic: str, partition: int) -> int:
        """Returns the offset to start from in a partition that has no committed offset."""
        low, high = watermarks(consumer, topic, partition)
        marker = self._markers.get(topic, partition)
        # A marker that does not say how far it reaches stands for at least one record.
        if marker and high < (marker.counted or 1):
            log.warning("%s[%d] has been made again, so all of its posts are new.", topic, partition)
            self._markers.forget(topic, partition)
            return low
        if self._start_from is None:
            if self._has_lost_offsets(consumer, topic, partition):
                raise self._needs_start_from(f"the group has no offset for {topic}[{partition}], which was read before")
            return low
        offset = self._start_from_offset(consumer, topic, partition, low, high)
        if self._context.settings.learn:
            self._refuse_to_count_twice(topic, partition, is_replay=offset < high)
        log.warning("The group has no offset for %s[%d], so --start-from decides.", topic, partition)
        return offset

    def _refuse_to_count_twice(self, topic: str, partition: int, *, is_replay: bool) -> None:
        """A marker keeps a replay uncounted, unless it is too old to say how far, or another group moves it."""
        marker = self._markers.get(topic, partition)
        if marker is None:
            has_unmarked_counts = self._follower.replica.newest is not None and not self._follower.start_markers
            if is_replay and has_unmarked_counts:
                log.warning("If %s[%d] was counted before, it now counts twice. %s.", topic, partition, _TO_REPLAY)
        elif marker.counted is None and is_replay:
            raise LexnormError(f"{topic}[{partition}] was counted before, and would be again. {_TO_REPLAY}")
        self._refuse_beside_another_group(topic, [partition])

    def _refuse_beside_another_group(self, topic: str, partitions: list[int]) -> None:
        settings = self._context.settings
        if not settings.learn:
            return
        markers = [self._markers.get(topic, partition) for partition in partitions]
        groups = {marker.group for marker in markers if marker}
        for group in sorted(groups - {"", settings.service.group}):
            if self._is_running(group):
                raise LexnormError(f"the group {group} is counting {topic} already. {_TO_REPLAY}")

    def _is_running(self, group: str) -> bool:
        """A group that this user may not describe is taken to be running."""
        admin = connect(self._context.settings.broker, self._context.stop)
        name = f"{group}-normalizer"
        try:
            return bool(admin.describe_consumer_groups([name], request_timeout=_REQUEST_SECONDS)[name].result().members)
        except KafkaException as error:
            if error.args[0].code() < 0:
                raise
            return bool(error.args[0].code() != KafkaError.GROUP_ID_NOT_FOUND)

    def offset_in_range(self, consumer: Consumer, topic: str, partition: int, offset: int) -> int:
        """Returns the offset to continue from when the committed one may be out of range."""
        low, high = watermarks(consumer, topic, partition)
        if offset <= high:
            return max(offset, low)
        if self._start_from is None:
            raise self._needs_start_from(f"the group's offset for {topic}[{partition}] is past the partition's end")
        return self._start_from_offset(consumer, topic, partition, low, high)

    def _start_from_offset(self, consumer: Consumer, topic: str, partition: int, low: int, high: int) -> int:
        if self._start_from == "earliest":
            return low
        if self._start_from == "latest":
            # A partition that was added since the start holds nothing but new posts. A denied topic's were not known.
            is_added = 0 < self._context.cluster.partitions[topic] <= partition
            return low if is_added else high
        moment = TopicPartition(topic, partition, int(1000 * float(self._start_from or 0)))
        (found,) = consumer.offsets_for_times([moment], _REQUEST_SECONDS)
        if found.error:
            raise KafkaException(found.error)
        return found.offset if found.offset >= 0 else high

    def _has_lost_offsets(self, consumer: Consumer, topic: str, partition: int) -> bool:
        context = self._context
        if context.cluster.is_embedded:
            return False
        if self._follower.start_markers:
            return self._markers.get(topic, partition) is not None
        # The count topics may be older than start markers. Lost offsets then show as output and counts that exist while
        # the group has no offset at all.
        if self._follower.replica.newest is None:
            return False
        topics = context.settings.topics
        inputs = [TopicPartition(name, at) for name in topics.inputs for at in range(context.cluster.partitions[name])]
        outputs = range(context.cluster.partitions[topics.output_topic])
        if any(tp.offset >= 0 for tp in consumer.committed(inputs, _REQUEST_SECONDS)):
            return False
        return any(watermarks(consumer, topics.output_topic, at)[1] for at in outputs)

    def _needs_start_from(self, finding: str) -> LexnormError:
        return LexnormError(
            f"{finding}. Its offsets have expired, or the group or the topic is new. Going on could repeat "
            f"or skip posts: choose with --start-from earliest, latest or a time. {_TO_REPLAY} too"
        )
