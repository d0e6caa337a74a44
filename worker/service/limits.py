"""What each topic will take, as far as the broker tells or has shown."""

import logging
import time

from worker.kafka.connection import connect
from worker.kafka.topics import TopicRules, describe_rules
from worker.kafka.transactions import RefusedError
from worker.service.context import Context

log = logging.getLogger(__name__)

# Room for the record's own framing.
_FRAMING_BYTES = 512
_SMALLEST_LIMIT = 2048
_RENEW_SECONDS = 30


class Limits:
    def __init__(self, context: Context, topics: list[str]) -> None:
        self._context = context
        self.most_bytes = dict.fromkeys(topics, context.settings.service.max_message_bytes - _FRAMING_BYTES)
        #: Compacted topics refuse a message with no key.
        self.keyed: set[str] = set()
        self._described: set[str] = set()
        self._renewed_at = time.monotonic()
        self._follow(context.cluster.rules)

    def _follow(self, rules: dict[str, TopicRules]) -> None:
        self._described = rules.keys() & self.most_bytes.keys()
        self.keyed = {topic for topic in self._described if "compact" in rules[topic].cleanup_policy}
        for topic in self._described:
            # A limit only falls: a running producer keeps the one that it was made with.
            self.most_bytes[topic] = min(self.most_bytes[topic], rules[topic].most_bytes - _FRAMING_BYTES)

    def renew(self) -> None:
        """Asks the broker again. A topic may have been changed since the start."""
        self._renewed_at = time.monotonic()
        if not self._context.cluster.is_embedded:
            admin = connect(self._context.settings.broker, self._context.stop)
            with self._context.watchdog.expecting("describing the topics", _RENEW_SECONDS):
                self._follow(describe_rules(admin, list(self.most_bytes)))

    def recheck_keys(self) -> None:
        """Cheap enough to call often. Posts with no key flow again soon after their topic stops being compacted."""
        if self.keyed and time.monotonic() - self._renewed_at > _RENEW_SECONDS:
            self.renew()

    def note_refusal(self, topic: str, *, had_key: bool) -> None:
        """So that each later post with no key does not cost as many tries, even if the broker does not tell."""
        guessed = self.keyed - self._described
        self.renew()
        self.keyed |= guessed if had_key else (guessed | {topic}) - self._described

    def shrink(self, refusal: RefusedError) -> bool:
        """After a message was too large. False if its topic's limit can go no lower."""
        topic, refused_at = refusal.topic, self.most_bytes[refusal.topic]
        self.renew()
        if self.most_bytes[topic] >= refused_at:
            # The broker does not tell, or not truly. Halving finds a limit that holds.
            self.most_bytes[topic] = max(min(_SMALLEST_LIMIT, refused_at), refused_at // 2)
        log.warning("Messages to %s are now limited to %d bytes.", topic, self.most_bytes[topic])
        return self.most_bytes[topic] < refused_at
