"""Builds the Faust app through which a counter joins its consumer group."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

import faust
from aiokafka.abc import AbstractTokenProvider
from aiokafka.errors import KafkaError
from aiokafka.structs import TopicPartition
from faust.auth import OAuthCredentials
from faust.types import TP

from worker.kafka.connection import ssl_context
from worker.kafka.oauth import TokenUnavailableError, extensions, token_source
from worker.kafka.settings import BrokerSettings
from worker.service.role_context import RoleContext

# Faust logs each step of a service under the module of its class.
logging.getLogger(__name__).setLevel(logging.WARNING)


class CounterApp(faust.App):
    async def on_first_start(self) -> None:
        """Stops Faust from creating its data folders. It needs none, and the file system may be read-only."""


class _TokenProvider(AbstractTokenProvider):  # type: ignore[misc]
    def __init__(self, broker: BrokerSettings) -> None:
        self._broker = broker

    async def token(self) -> str:
        try:
            return (await asyncio.to_thread(token_source(self._broker).token)).value.reveal()
        except TokenUnavailableError as error:
            raise ConnectionError(str(error)) from None  # aiokafka retries after this error.

    def extensions(self) -> dict[str, str]:
        return extensions(self._broker)


def _credentials(broker: BrokerSettings) -> Any:
    tls = ssl_context(broker)
    if broker.uses_tokens:
        return OAuthCredentials(oauth_cb=_TokenProvider(broker), ssl_context=tls)
    if broker.sasl_password:
        return faust.SASLCredentials(
            username=broker.sasl_username,
            password=broker.sasl_password.reveal(),
            mechanism=broker.sasl_mechanism,
            ssl_context=tls,
        )
    return faust.SSLCredentials(tls) if tls else None


def build_app(context: RoleContext) -> CounterApp:
    broker = context.settings.broker
    service = context.settings.service
    return CounterApp(
        f"{service.group}-counter",
        # By default Faust lets environment variables such as BROKER_URL override these settings.
        env={},
        broker=[f"kafka://{address.strip().rpartition('://')[2]}" for address in (broker.brokers or "").split(",")],
        broker_credentials=_credentials(broker),
        broker_client_id=broker.passed_through().get("client.id", "lexnorm"),
        # The embedded broker writes transaction markers with a wrong checksum.
        broker_check_crcs=not context.cluster.is_embedded,
        broker_session_timeout=service.session_timeout,
        broker_rebalance_timeout=service.session_timeout,
        broker_request_timeout=service.session_timeout + 5,
        broker_heartbeat_interval=1,
        consumer_auto_offset_reset="earliest",
        consumer_metadata_max_age_ms=10_000,
        key_serializer="raw",
        value_serializer="raw",
        store="memory://",
        table_standby_replicas=0,
        stream_buffer_maxsize=512,
        stream_recovery_delay=0,
        stream_wait_empty=False,
        topic_allow_declare=False,
        topic_disable_leader=True,
        web_enabled=False,
    )


async def commit_offsets(app: Any, offsets: dict[TP, int]) -> None:
    """Commits the group's offsets and ignores a failure, since only lag monitors read them.

    It uses Faust's private consumer: no public call takes offsets, and Faust's own commit ends the app if it fails.
    """
    thread = app.consumer._thread

    async def commit() -> None:
        with suppress(KafkaError):
            await thread._consumer.commit({TopicPartition(*tp): offset for tp, offset in offsets.items()})

    await thread.call_thread(commit)


async def stop_fetching(app: Any) -> None:
    """Pauses Faust's consumer, which only has to be assigned partitions. Faust's own pause ends at each recovery."""
    thread = app.consumer._thread
    # After five minutes, this check would log the paused partitions as stuck, every few seconds.
    thread.verify_event_path = lambda _now, _partition: None

    async def pause() -> None:
        thread._consumer.pause(*thread._consumer.assignment())

    await thread.call_thread(pause)
