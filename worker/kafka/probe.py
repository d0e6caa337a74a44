"""Checks that a broker still answers. An idle client gives no sign that it has lost all its brokers."""

import logging
import threading
import time
from contextlib import suppress

from confluent_kafka.admin import AdminClient

from lexnorm_core import LexnormError
from worker.kafka.connection import TRANSIENT_ERRORS, client_config
from worker.kafka.settings import BrokerSettings

log = logging.getLogger(__name__)

# One small request this often costs the broker nothing.
_INTERVAL_SECONDS = 2
# A broker that takes longer is taken to be frozen, and another is asked.
_REQUEST_SECONDS = 3
# This leaves time to try several brokers.
_UNREACHABLE_AFTER_SECONDS = 15


class BrokerProbe:
    """Requests a topic's metadata every few seconds, and remembers when a broker last answered."""

    def __init__(self, broker: BrokerSettings, topic: str) -> None:
        self._broker = broker
        self._topic = topic
        self._answered_at: float | None = None

    def record_response(self) -> None:
        self._answered_at = time.monotonic()

    def is_reachable(self) -> bool:
        return self._answered_at is not None and time.monotonic() - self._answered_at < _UNREACHABLE_AFTER_SECONDS

    def run(self, stop: threading.Event) -> None:
        has_warned = False
        while not stop.is_set():
            # A client may keep asking one frozen broker, so each failure is followed by a new client.
            with suppress(LexnormError, *TRANSIENT_ERRORS):
                admin = AdminClient({**client_config(self._broker), "log_level": 0})
                while not stop.is_set():
                    admin.list_topics(self._topic, timeout=_REQUEST_SECONDS)
                    admin.poll(0)
                    self.record_response()
                    has_warned = False
                    stop.wait(_INTERVAL_SECONDS)
            if not (has_warned or self.is_reachable() or stop.is_set()):
                log.warning("No broker answers at %s. Still trying.", self._broker.brokers)
                has_warned = True
            stop.wait(0.5)
