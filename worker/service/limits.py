"""Tracks what each output topic accepts, from its config or from the messages that the broker has refused."""

import logging
import time

from worker.kafka.connection import connect
from worker.kafka.topics import TopicConfig, describe_topic_configs
from worker.kafka.transactions import RefusedError
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

# Room for the record's own framing.
_FRAMING_BYTES = 512
# Halving a limit stops here. A topic that refuses less than this is set up wrongly.
_MIN_LIMIT_BYTES = 2048
# Describing the topics takes a new connection, so it is not done for every batch.
_REFRESH_SECONDS = 30


class TopicLimits:
    """Holds each topic's maximum message size, and which topics are compacted."""

    def __init__(self, context: RoleContext, topics: list[str]) -> None:
        self._context = context
        self.max_bytes = dict.fromkeys(topics, context.settings.service.max_message_bytes - _FRAMING_BYTES)
        #: Compacted topics refuse a message with no key.
        self.compacted: set[str] = set()
        self._described: set[str] = set()
        self._refreshed_at = time.monotonic()
        self._apply(context.cluster.topic_configs)

    def _apply(self, topic_configs: dict[str, TopicConfig]) -> None:
        self._described = topic_configs.keys() & self.max_bytes.keys()
        self.compacted = {topic for topic in self._described if "compact" in topic_configs[topic].cleanup_policy}
        for topic in self._described:
            # A limit can only fall, because a running producer keeps the limit that it was created with.
            self.max_bytes[topic] = min(self.max_bytes[topic], topic_configs[topic].max_bytes - _FRAMING_BYTES)

    def refresh(self) -> None:
        """Reads the topic configs again, since they may have changed since start-up."""
        self._refreshed_at = time.monotonic()
        if not self._context.cluster.is_embedded:
            admin = connect(self._context.settings.broker, self._context.stop)
            with self._context.watchdog.expecting("describing the topics", _REFRESH_SECONDS):
                self._apply(describe_topic_configs(admin, list(self.max_bytes)))

    def recheck_compaction(self) -> None:
        """Refreshes now and then while a topic is compacted, so that posts with no key flow once it no longer is."""
        if self.compacted and time.monotonic() - self._refreshed_at > _REFRESH_SECONDS:
            self.refresh()

    def record_refusal(self, topic: str, *, had_key: bool) -> None:
        """Refreshes after a refused message, and guesses whether a topic that cannot be described is compacted.

        If the message had no key, the topic is taken to be compacted. Later posts with no key then become dead letters
        without a failed transaction each.
        """
        guessed = self.compacted - self._described
        self.refresh()
        if not had_key:
            guessed.add(topic)
        self.compacted |= guessed - self._described

    def shrink(self, refusal: RefusedError) -> bool:
        """Lowers a topic's limit after a message was too large. Returns False if it can go no lower."""
        topic = refusal.topic
        refused_at = self.max_bytes[refusal.topic]
        self.refresh()
        if self.max_bytes[topic] >= refused_at:
            # The broker reports no limit, or a wrong one. Halving finds one that works.
            self.max_bytes[topic] = max(min(_MIN_LIMIT_BYTES, refused_at), refused_at // 2)
        log.warning("Messages to %s are now limited to %d bytes.", topic, self.max_bytes[topic])
        return self.max_bytes[topic] < refused_at
