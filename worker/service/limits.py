"""What each topic will take, as far as the broker tells or has shown."""

import logging
import time

from worker.kafka.connection import connect
from worker.kafka.topics import TopicConfig, describe_topic_configs
from worker.kafka.transactions import RefusedError
from worker.service.context import Context

log = logging.getLogger(__name__)

# Room for the record's own framing.
_FRAMING_BYTES = 512
_MIN_LIMIT_BYTES = 2048
_REFRESH_SECONDS = 30


class TopicLimits:
    def __init__(self, context: Context, topics: list[str]) -> None:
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
            # A limit only falls: a running producer keeps the one that it was made with.
            self.max_bytes[topic] = min(self.max_bytes[topic], topic_configs[topic].max_bytes - _FRAMING_BYTES)

    def refresh(self) -> None:
        """Asks the broker again. A topic may have been changed since the start."""
        self._refreshed_at = time.monotonic()
        if not self._context.cluster.is_embedded:
            admin = connect(self._context.settings.broker, self._context.stop)
            with self._context.watchdog.expecting("describing the topics", _REFRESH_SECONDS):
                self._apply(describe_topic_configs(admin, list(self.max_bytes)))

    def recheck_compaction(self) -> None:
        """Cheap enough to call often. Posts with no key flow again soon after their topic stops being compacted."""
        if self.compacted and time.monotonic() - self._refreshed_at > _REFRESH_SECONDS:
            self.refresh()

    def record_refusal(self, topic: str, *, had_key: bool) -> None:
        """So that each later post with no key does not cost as many tries, even if the broker does not tell."""
        guessed = self.compacted - self._described
        self.refresh()
        self.compacted |= guessed if had_key else (guessed | {topic}) - self._described

    def shrink(self, refusal: RefusedError) -> bool:
        """After a message was too large. False if its topic's limit can go no lower."""
        topic, refused_at = refusal.topic, self.max_bytes[refusal.topic]
        self.refresh()
        if self.max_bytes[topic] >= refused_at:
            # The broker does not tell, or not truly. Halving finds a limit that holds.
            self.max_bytes[topic] = max(min(_MIN_LIMIT_BYTES, refused_at), refused_at // 2)
        log.warning("Messages to %s are now limited to %d bytes.", topic, self.max_bytes[topic])
        return self.max_bytes[topic] < refused_at
