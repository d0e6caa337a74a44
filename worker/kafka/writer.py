"""Publishes messages outside any transaction."""

from typing import Any

from confluent_kafka import KafkaError, KafkaException, Message, Producer

from lexnorm_core import LexnormError
from worker.kafka.connection import client_config
from worker.kafka.settings import BrokerSettings


class TopicWriter:
    """Produces to one topic. Failures are collected, and `flush` reports them."""

    def __init__(self, broker: BrokerSettings, topic: str) -> None:
        self._topic = topic
        self._failures: list[KafkaError] = []
        self._producer = Producer(
            client_config(
                broker,
                enable_idempotence=True,
                compression_type=broker.compression,
                message_timeout_ms=60_000,
                message_max_bytes=2_000_000,
                batch_size=500_000,
                delivery_report_only_error=True,
            )
            | {"on_delivery": self._on_delivery}
        )

    def write(self, key: bytes | None, value: bytes | None, headers: Any = None, *, partition: int = -1) -> None:
        while True:
            try:
                self._producer.produce(self._topic, value, key, partition, headers=headers)
            except BufferError:
                self._producer.poll(0.1)
            except KafkaException as error:
                self._failures.append(error.args[0])
                return
            else:
                return

    def flush(self) -> None:
        """Waits for delivery. Raises `LexnormError` if any message was not delivered."""
        self._producer.flush()
        if self._failures:
            raise LexnormError(
                f"{len(self._failures):,} messages did not reach {self._topic}: {self._failures[0].str()}"
            )

    def _on_delivery(self, error: KafkaError | None, _: Message) -> None:
        if error:
            self._failures.append(error)
