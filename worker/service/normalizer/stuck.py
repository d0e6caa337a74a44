"""Keeps track of the inputs that cannot be read, so that the others flow and a metric names them."""

import logging
import time

from confluent_kafka import KafkaError

from worker.service.metrics import Metrics

log = logging.getLogger(__name__)

#: A topic with one of its partitions, or with None for all of them.
Input = tuple[str, int | None]

#: Each try moves every partition back to its committed offset, which throws away what was prefetched.
RETRY_SECONDS = 10
_REASONS = {
    KafkaError.TOPIC_AUTHORIZATION_FAILED: "denied",
    **dict.fromkeys((KafkaError.UNKNOWN_TOPIC_OR_PART, KafkaError.UNKNOWN_TOPIC_ID), "missing"),
    **dict.fromkeys((KafkaError._UNKNOWN_TOPIC, KafkaError._UNKNOWN_PARTITION), "missing"),
    **dict.fromkeys((KafkaError._BAD_COMPRESSION, KafkaError._BAD_MSG, KafkaError._NOT_IMPLEMENTED), "unreadable"),
    **dict.fromkeys((KafkaError.INVALID_MSG, KafkaError.UNSUPPORTED_COMPRESSION_TYPE), "unreadable"),
}


def is_confined(error: KafkaError | None) -> bool:
    """Returns whether an error concerns only one topic or partition."""
    return error is not None and error.code() in _REASONS


class StuckInputs:
    def __init__(self, metrics: Metrics) -> None:
        self._gauge = metrics.input_stuck
        #: For each: the reason, and when it last failed.
        self._stuck: dict[Input, tuple[str, float]] = {}

    def __bool__(self) -> bool:
        return bool(self._stuck)

    def topics(self) -> set[str]:
        """Returns the topics that are stuck as a whole."""
        return {topic for topic, partition in self._stuck if partition is None}

    def add(self, stuck: Input, error: KafkaError) -> None:
        reason = _REASONS[error.code()]
        known_reason, _ = self._stuck.get(stuck, (None, 0))
        if known_reason != reason:
            self.clear(stuck)
            log.error("Cannot read %s[%s]: %s. The other inputs go on.", *_labels(stuck), error.str())
        self._stuck[stuck] = reason, time.monotonic()
        self._gauge.labels(*_labels(stuck), reason).set(1)

    def clear(self, stuck: Input) -> None:
        if stuck in self._stuck:
            reason, _ = self._stuck.pop(stuck)
            self._gauge.remove(*_labels(stuck), reason)

    def clear_recovered(self) -> None:
        """Forgets the partitions that have been tried again since they failed, or are now another process's."""
        for stuck, (_, failed_at) in list(self._stuck.items()):
            if stuck[1] is not None and time.monotonic() > failed_at + 2 * RETRY_SECONDS:
                self.clear(stuck)


def _labels(stuck: Input) -> tuple[str, str]:
    topic, partition = stuck
    return topic, "all" if partition is None else str(partition)
