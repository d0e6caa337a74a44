"""A Faust app set up as the counter needs it."""

import logging
from typing import Any

import aiokafka
import faust
from aiokafka.structs import TopicPartition
from faust.transport.drivers import aiokafka as driver
from faust.types import TP

from worker.kafka.connection import ssl_context
from worker.service.context import Context

# Faust logs each step of a service under the module of its class.
logging.getLogger(__name__).setLevel(logging.WARNING)


class _CommittedThread(driver.AIOKafkaConsumerThread):
    def _create_worker_consumer(self, transport: Any) -> aiokafka.AIOKafkaConsumer:
        """Faust's at-least-once consumer reads uncommitted, and so would count the deltas of aborted batches."""
        consumer = super()._create_worker_consumer(transport)
        if consumer._isolation_level != "read_uncommitted":
            raise RuntimeError("this release of aiokafka or Faust is not the one that the counter was written for")
        consumer._isolation_level = "read_committed"
        consumer._fetch_max_wait_ms = 200
        return consumer


class _CommittedConsumer(driver.Consumer):
    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        #: By partition, the offset after the last delta whose entries the broker has stored.
        self.stored: dict[TP, int] = {}

    def _new_offset(self, tp: TP) -> int | None:
        """Faust acknowledges an event even when its agent raises or is cancelled. Only what is stored is committed."""
        super()._new_offset(tp)
        return self.stored.get(tp)

    def _new_consumer_thread(self) -> _CommittedThread:
        return _CommittedThread(self, loop=self.loop, beacon=self.beacon)

    def backlog(self, topic: str) -> int:
        """Committed messages not yet fetched, in this process's partitions of `topic`."""
        consumer = self._thread._consumer
        assignment: Any = (
            consumer and consumer._subscription.subscription and consumer._subscription.subscription.assignment
        )
        places: list[TopicPartition] = [place for place in assignment.tps if place.topic == topic] if assignment else []
        states = [assignment.state_value(place) for place in places]
        return sum(max(0, (state.lso or 0) - state.position) for state in states if state.has_valid_position)


class _CommittedTransport(driver.Transport):
    Consumer = _CommittedConsumer


class CounterApp(faust.App):
    def _new_transport(self) -> _CommittedTransport:
        return _CommittedTransport(self.conf.broker_consumer, self, loop=self.loop)

    def _create_directories(self) -> None:
        """The table is in memory, and the root file system may be read-only."""


def build_app(context: Context) -> CounterApp:
    broker, service = context.settings.broker, context.settings.service
    tls = ssl_context(broker)
    credentials: Any = faust.SSLCredentials(tls) if tls else None
    if broker.sasl_password:
        credentials = faust.SASLCredentials(
            username=broker.sasl_username,
            password=broker.sasl_password.reveal(),
            mechanism=broker.sasl_mechanism,
            ssl_context=tls,
        )
    return CounterApp(
        f"{service.group}-counter",
        broker=[f"kafka://{address.strip().rpartition('://')[2]}" for address in (broker.brokers or "").split(",")],
        broker_credentials=credentials,
        # The embedded broker writes transaction markers with a wrong checksum.
        broker_check_crcs=not context.cluster.is_embedded,
        broker_session_timeout=service.session_timeout,
        broker_rebalance_timeout=2 * service.session_timeout,
        broker_request_timeout=3 * service.session_timeout,
        broker_heartbeat_interval=1,
        broker_commit_interval=2,
        consumer_auto_offset_reset="earliest",
        producer_max_request_size=context.message_limit + 512,
        producer_compression_type=None,
        key_serializer="raw",
        value_serializer="raw",
        store="memory://",
        table_standby_replicas=0,
        stream_buffer_maxsize=512,
        stream_recovery_delay=0,
        topic_allow_declare=False,
        topic_disable_leader=True,
        web_enabled=False,
    )
