"""librdkafka's in-process cluster. It speaks the wire protocol, and keeps a few megabytes of each partition."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from confluent_kafka import Producer


@contextmanager
def embedded_broker() -> Iterator[str]:
    """Gives its address, on loopback."""
    host = Producer({"test.mock.num.brokers": 1, "log_level": 3, "logger": logging.getLogger("kafka")})
    try:
        (broker,) = host.list_topics(timeout=10).brokers.values()
        yield f"{broker.host}:{broker.port}"
    finally:
        host.close()
