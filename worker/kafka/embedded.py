"""Runs librdkafka's in-process mock cluster, which speaks the wire protocol and keeps a few megabytes a partition."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from confluent_kafka import Producer


@contextmanager
def embedded_broker() -> Iterator[str]:
    """Starts the broker and yields its loopback address."""
    host = Producer({"test.mock.num.brokers": 1, "log_level": 3, "logger": logging.getLogger("kafka")})
    try:
        (broker,) = host.list_topics(timeout=10).brokers.values()
        yield f"{broker.host}:{broker.port}"
    finally:
        host.close()
