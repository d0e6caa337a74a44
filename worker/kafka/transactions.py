"""Wraps the transactional producer that both roles use, and classifies its errors."""

import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from confluent_kafka import KafkaError, KafkaException, Message, Producer, TopicPartition

from worker.kafka.connection import client_config, make_client
from worker.kafka.settings import BrokerSettings
from worker.kafka.watchdog import Watchdog

# The second attempt learns the result of a first that timed out.
_COMMIT_ATTEMPTS = 2
# Aborting only saves the readers a wait, so it gets little time.
_ABORT_SECONDS = 2
_OFFSETS_THREAD = "offsets"
# Each abandoned thread holds a producer with its connections.
_MAX_ABANDONED_THREADS = 2
_TOO_LARGE = {KafkaError.MSG_SIZE_TOO_LARGE, KafkaError.RECORD_LIST_TOO_LARGE}
# The broker would refuse the same message again. Other errors are transient, or are not caused by the message.
_PERMANENT = _TOO_LARGE | {KafkaError.INVALID_RECORD, KafkaError._INVALID_DIFFERENT_RECORD, KafkaError.POLICY_VIOLATION}
_FENCED = {KafkaError._FENCED, KafkaError.PRODUCER_FENCED, KafkaError.INVALID_PRODUCER_EPOCH}
_PURGED = {KafkaError._PURGE_QUEUE, KafkaError._PURGE_INFLIGHT}


class Outgoing(NamedTuple):
    """Holds a message to be produced."""

    topic: str
    partition: int
    key: bytes | None
    value: bytes | None
    headers: Any = None


class WriteError(Exception):
    """A transaction failed, and may or may not have committed. A new producer with the same id resolves it."""


class FencedError(WriteError):
    """Another producer has taken the transactional id. A transaction that may have timed out raises `WriteError`."""


class RefusedError(WriteError):
    """The broker or the client will never accept one of the messages. Nothing was committed."""

    def __init__(self, error: KafkaError, topic: str) -> None:
        super().__init__(error.str())
        self.topic = topic
        self.is_too_large = error.code() in _TOO_LARGE


class TransactionalWriter:
    """Writes batches of messages in Kafka transactions. After a `WriteError`, close it and create a new one."""

    def __init__(
        self, broker: BrokerSettings, transactional_id: str, limits: Iterable[int], timeout: int, watchdog: Watchdog
    ) -> None:
        """Creates the producer. `limits` holds the maximum message size of each topic that it writes to."""
        self._timeout = timeout
        self._watchdog = watchdog
        self._refusals: list[tuple[KafkaError, str]] = []
        sizes = sorted(limits)
        refusals = self._refusals

        def on_delivery(error: KafkaError | None, message: Message) -> None:
            if error and error.code() not in _PURGED:
                refusals.append((error, message.topic() or ""))

        config = client_config(
            broker,
            transactional_id=transactional_id,
            transaction_timeout_ms=1000 * timeout,
            compression_type=broker.compression,
            linger_ms=5,
            message_max_bytes=sizes[-1] + 256,
            batch_size=sizes[0],
            delivery_report_only_error=True,
            # The broker asks for a retry while it closes the previous transaction, which takes milliseconds.
            retry_backoff_ms=10,
            # Rebootstrapping drops the brokers that a pending request depends on. After a failure we create a new
            # producer, which bootstraps anyway.
            metadata_recovery_strategy="none",
        )
        # A call that waits for the group coordinator retries only when a connection opens or closes. On a recovered
        # cluster none would, and the call would hang. The user's value applies to the other clients.
        config["connections.max.idle.ms"] = 1000 * timeout
        self._producer = make_client(Producer, broker, config | {"on_delivery": on_delivery})

    def open(self) -> None:
        """Fences every earlier producer with this id, and resolves the transaction that it left open."""
        try:
            with self._watchdog.expecting("starting transactions", self._timeout):
                self._producer.init_transactions(self._timeout)
        except KafkaException as error:
            raise WriteError(error.args[0].str()) from None

    def commit(self, outgoing: list[Outgoing], offsets: list[TopicPartition] | None = None, group: Any = None) -> None:
        """Commits the messages and the group's offsets in one transaction. Raises `WriteError` if that fails."""
        began = time.monotonic()
        self._refusals.clear()
        try:
            with self._watchdog.expecting("beginning a transaction", self._timeout):
                self._producer.begin_transaction()
            self._write(outgoing)
            if offsets:
                self._send_offsets(offsets, group)
            self._commit_with_retry()
        except KafkaException as error:
            raise self._to_write_error(error.args[0], time.monotonic() - began) from None

    def poll(self) -> None:
        """Serves the producer's callbacks, which log and renew its token."""
        try:
            with self._watchdog.expecting("serving a producer", self._timeout):
                self._producer.poll(0)
        except KafkaException as error:
            raise WriteError(error.args[0].str()) from None

    def close(self) -> None:
        with self._watchdog.expecting("closing a producer", self._timeout):
            with suppress(KafkaException):
                self._producer.abort_transaction(_ABORT_SECONDS)
            with suppress(KafkaException):
                self._producer.purge(blocking=False)
            # `Producer.close` would wait for a broker to abort the transaction. Deleting it ends its threads at once.
            del self._producer

    def _write(self, outgoing: list[Outgoing]) -> None:
        produce = self._producer.produce
        # A full queue empties within the timeout: its messages are delivered, or they fail.
        with self._watchdog.expecting("queueing messages", 2 * self._timeout):
            for topic, partition, key, value, headers in outgoing:
                while True:
                    try:
                        produce(topic, value, key, partition, headers=headers)
                        break
                    except BufferError:
                        self._producer.poll(0.1)
                    except KafkaException as error:
                        self._refusals.append((error.args[0], topic))
                        raise

    def _send_offsets(self, offsets: list[TopicPartition], group: Any) -> None:
        """Adds the offsets to the transaction. The broker refuses them if this process has lost its partitions.

        librdkafka ignores this call's timeout while the group coordinator is down. So the call runs in a thread, which
        is abandoned if it takes too long. Its transaction can never commit. The thread and its producer end when the
        call returns: at the latest when the coordinator is back and an idle connection closes.
        """
        outcome: list[KafkaError | None] = []
        arguments = outcome, self._producer, offsets, group, self._timeout
        thread = threading.Thread(target=_offsets_call, args=arguments, name=_OFFSETS_THREAD, daemon=True)
        # More abandoned threads would be a leak, so then we wait and let the watchdog end the process.
        may_abandon = sum(other.name == _OFFSETS_THREAD for other in threading.enumerate()) < _MAX_ABANDONED_THREADS
        thread.start()
        with self._watchdog.expecting("adding offsets to a transaction", self._timeout):
            thread.join(self._timeout if may_abandon else None)
        if not outcome:
            raise WriteError("the group's coordinator did not take the offsets in time")
        if outcome[0] is not None:
            raise KafkaException(outcome[0])

    def _commit_with_retry(self) -> None:
        """Commits the transaction. A commit that timed out is retried, which is the only way to learn its result."""
        for attempts_left in reversed(range(_COMMIT_ATTEMPTS)):
            try:
                with self._watchdog.expecting("committing a transaction", self._timeout):
                    self._producer.commit_transaction(self._timeout)
            except KafkaException as error:
                if not (attempts_left and error.args[0].retriable()):
                    raise
            else:
                return

    def _to_write_error(self, error: KafkaError, seconds_open: float) -> WriteError:
        with suppress(WriteError):
            self.poll()  # A delivery error says more than the failed commit does.
        for refusal, topic in self._refusals:
            if refusal.code() in _PERMANENT:
                return RefusedError(refusal, topic)
        causes = [*(refusal for refusal, _ in self._refusals), error]
        # The broker also fences a producer whose transaction outlives its timeout.
        if seconds_open < self._timeout and any(cause.code() in _FENCED for cause in causes):
            return FencedError(error.str())
        return WriteError(causes[0].str())


def _offsets_call(outcome: list[KafkaError | None], producer: Producer, *arguments: Any) -> None:
    try:
        producer.send_offsets_to_transaction(*arguments)
    except KafkaException as error:
        outcome.append(error.args[0])
    else:
        outcome.append(None)
