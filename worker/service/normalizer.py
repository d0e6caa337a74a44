"""The normalizer role: posts in, one transaction a batch out."""

import logging
import time
import uuid

from confluent_kafka import KafkaException, Message

from lexnorm_core.counts.replica import Replica
from worker.kafka.reader import TopicReader
from worker.posts.corrector import Corrector
from worker.service.batch import BatchProcessor
from worker.service.context import Context
from worker.service.deltas import DeltaBuilder
from worker.service.follower import Follower
from worker.service.session import Session, SessionError

log = logging.getLogger(__name__)

_LONGEST_PAUSE = 10.0
_SMALLEST_LIMIT = 2048


class NormalizerRole:
    name = "normalizer"

    def __init__(self, context: Context) -> None:
        self._context = context
        self._metrics = context.metrics
        self.is_ready = False
        self.replica = Replica(context.layout)
        settings = context.settings
        self._corrector = Corrector(settings.corrector, self.replica.table, redact=settings.privacy.redact)
        self._deltas = DeltaBuilder(self.replica)
        self._processor = BatchProcessor(context, self._corrector, self._deltas)
        self._transactional_id = f"{settings.service.group}-{settings.service.instance_id or uuid.uuid4()}"
        self._failures_in_a_row = 0

    def run(self) -> None:
        settings, stop = self._context.settings, self._context.stop
        with TopicReader(settings.broker, settings.topics.counts_topic, group=settings.service.group) as reader:
            follower = Follower(reader, self.replica, self._metrics.corrupt_records.labels(self.name).inc)
            self._metrics.counts_age.set_function(follower.age)
            self._metrics.vocabulary.set_function(lambda: len(self.replica.table.total))
            follower.catch_up(stop.is_set)
            log.info("The normalizer has the counts of %d words.", len(self.replica.table.total))
            while not stop.is_set():
                self._run_session(follower)

    def _run_session(self, follower: Follower) -> None:
        session = Session(self._context, self._transactional_id, self._processor.message_limit)
        try:
            session.open()
            self.is_ready = True
            while not self._context.stop.is_set():
                records = session.gather()
                follower.update()
                self._corrector.reload_protected_words()
                self._metrics.lag.labels(self.name).set(session.lag() + len(records))
                if records:
                    self._handle(session, records)
        except SessionError as error:
            self._recover(error)
        except KafkaException as error:
            self._recover(SessionError("consume", error.args[0]))
        finally:
            self.is_ready = False
            session.close()
        self._context.stop.wait(min(_LONGEST_PAUSE, 0.1 * 2**self._failures_in_a_row))

    def _handle(self, session: Session, records: list[Message]) -> None:
        started = time.monotonic()
        batch = self._processor.process(records)
        session.commit(records, batch.outgoing)
        self._deltas.commit()
        self._failures_in_a_row = 0
        batch.record_metrics()
        self._metrics.batch_seconds.observe(time.monotonic() - started)
        now, observe = time.time(), self._metrics.latency.observe
        for record in records:
            observe(max(0.0, now - record.timestamp()[1] / 1000))

    def _recover(self, error: SessionError) -> None:
        self._deltas.abort()
        self._failures_in_a_row = min(self._failures_in_a_row + 1, 10)
        self._metrics.failures.labels(error.stage).inc()
        log.warning("Could not %s: %s. Starting again from the committed offsets.", error.stage, error)
        if error.is_too_large:
            # The topic's limit is lower than we were told. Halving finds one under which the post is a dead letter.
            self._processor.message_limit = max(_SMALLEST_LIMIT, self._processor.message_limit // 2)
            self._failures_in_a_row = 0
            log.warning("Messages are now limited to %d bytes. Set --max-message-bytes.", self._processor.message_limit)
