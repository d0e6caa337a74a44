"""Runs the normalizer role: it consumes posts, and writes the output of each batch in one transaction."""

import gc
import logging
import time
import uuid

import numpy as np
from confluent_kafka import KafkaException, Message

from lexnorm_core import LexnormError, RollingCounts
from worker.correcting.corrector import Corrector
from worker.correcting.run_settings import run_settings
from worker.kafka.connection import TRANSIENT_ERRORS, Stopped, clear_tracebacks
from worker.kafka.reader import TopicReader
from worker.kafka.schema_registry import RegistryUnavailableError
from worker.kafka.transactions import FencedError, RefusedError, WriteError
from worker.service.counts_topic.follower import CountsFollower
from worker.service.counts_topic.replica import Replica
from worker.service.limits import TopicLimits
from worker.service.normalizer.batch import Batch, BatchProcessor
from worker.service.normalizer.deltas import DeltaBuilder
from worker.service.normalizer.session import Session
from worker.service.normalizer.stuck import StuckInputs
from worker.service.normalizer.trials import refuse_to_disturb_live
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

# The pause between two sessions doubles with each failure, starting from this.
_MIN_BACKOFF_SECONDS = 0.1
# So posts flow again soon after the cause is gone.
_MAX_BACKOFF_SECONDS = 5.0
# More doublings than this are past the longest pause anyway.
_MAX_DOUBLINGS = 10
# This is one post, with the default batch size.
_MIN_BATCH_FRACTION = 1 / 2000
# A batch grows back slowly, so that one which is too large fails only now and then.
_BATCH_GROWTH = 1.1


class NormalizerRole:
    """Catches up with the counts, then runs one `Session` after another until it is stopped."""

    name = "normalizer"

    def __init__(self, context: RoleContext) -> None:
        self._context = context
        self._metrics = context.metrics
        self._is_reading = False
        #: Since when posts have waited with no commit.
        self._waiting_since: float | None = None
        self._stuck = StuckInputs(context.metrics)
        self.replica = Replica(context.layout)
        settings = context.settings
        topics = context.settings.topics
        if settings.counts:
            RollingCounts.load(settings.counts).add_to(self.replica.table)
        run = run_settings(settings.privacy, settings.fields, filter(None, [settings.counts]), settings.window)
        self._corrector = Corrector(settings.corrector, self.replica.table, run)
        self._corrector.log_manifest()
        self._metrics.watch(self._corrector.options.watched)
        self._deltas = DeltaBuilder(self.replica, self._metrics)
        self._limits = TopicLimits(context, [*settings.post_topics, topics.deltas_topic])
        self._processor = BatchProcessor(context, self._corrector, self._deltas, self._limits)
        self._transactional_id = f"{settings.service.group}-{settings.service.instance_id or uuid.uuid4()}"
        self._failures_in_a_row = 0
        #: The fraction of the full batch size to poll. A failure halves it, in case the batch was too large or slow.
        self._batch_fraction = 1.0

    @property
    def is_ready(self) -> bool:
        since = self._waiting_since
        patience = 2 * self._context.settings.service.session_timeout
        return self._is_reading and (since is None or time.monotonic() < since + patience)

    def run(self) -> None:
        settings = self._context.settings
        stop = self._context.stop
        topic = settings.topics.counts_topic
        partitions = range(self._context.layout.partitions)
        group = settings.service.group
        watchdog = self._context.watchdog
        with TopicReader(settings.broker, topic, partitions=partitions, group=group, watchdog=watchdog) as reader:
            follower = CountsFollower(reader, self.replica, self._metrics.corrupt_records.labels(self.name).inc)
            self._metrics.counts_age.set_function(follower.age)
            self._metrics.vocabulary.set_function(lambda: len(self.replica.table.total))
            follower.catch_up(stop.is_set)
            log.info("The normalizer has the counts of %d words.", len(self.replica.table.total))
            while not stop.is_set():
                # Joining the live group would already disturb it.
                refuse_to_disturb_live(settings, follower)
                self._run_session(follower)
                # A session and its clients refer to each other, and hold its last batch.
                gc.collect()
                stop.wait(min(_MAX_BACKOFF_SECONDS, _MIN_BACKOFF_SECONDS * 2**self._failures_in_a_row))

    def _run_session(self, follower: CountsFollower) -> None:
        context = self._context
        try:
            with Session(context, follower, self._stuck, self._limits, self._transactional_id) as session:
                try:
                    self._consume(session, follower)
                finally:
                    self._is_reading = False
        except FencedError as error:
            if instance_id := context.settings.service.instance_id:
                raise LexnormError(
                    f"another process has taken over with --instance-id {instance_id}. Give each its own"
                ) from None
            self._record_failure("produce", error)
        except WriteError as error:
            self._record_failure("produce", error)
        except (RegistryUnavailableError, *TRANSIENT_ERRORS) as error:
            self._record_failure("consume", error)

    def _consume(self, session: Session, follower: CountsFollower) -> None:
        started = time.monotonic()
        while not self._context.stop.is_set():
            records = session.consumer.poll_batch(self._batch_fraction)
            self._is_reading = session.consumer.is_member and session.consumer.has_input
            follower.update()
            session.writer.poll()
            refuse_to_disturb_live(self._context.settings, follower)
            session.note_outputs()
            session.write_start_markers()
            if outcome := self._corrector.reload():
                self._metrics.count_reload(outcome)
                self._metrics.watch(self._corrector.options.watched)
            self._note_lag(session.consumer.lag() + len(records), started)
            if any(record.key() is None for record in records):
                self._limits.recheck_compaction()
            if records:
                self._handle(session, records)

    def _note_lag(self, lag: int, session_started: float) -> None:
        self._metrics.lag.labels(self.name).set(lag)
        # A session that follows a failure does not know its lag at once.
        is_settled = time.monotonic() > session_started + self._context.settings.service.session_timeout
        is_lag_known = is_settled or not self._failures_in_a_row
        if lag:
            self._waiting_since = self._waiting_since or time.monotonic()
        elif is_lag_known:
            self._waiting_since = None

    def _handle(self, session: Session, records: list[Message]) -> None:
        started = time.monotonic()
        try:
            batch = self._processor.process(records, session.markers.counted_test())
            self._commit(session, records, batch, started)
        except RefusedError as refusal:
            clear_tracebacks(refusal)
            self._deltas.abort()
            self._handle_refusal(session, records, refusal)

    def _handle_refusal(self, session: Session, records: list[Message], refusal: RefusedError) -> None:
        """Retries a refused batch with a lower size limit, or else in halves until the post at fault is found.

        One bad message fails the whole transaction. The post that caused it becomes a dead letter.
        """
        topics = self._context.settings.topics
        limits = self._limits
        has_new_limit = refusal.is_too_large and refusal.topic in limits.max_bytes and limits.shrink(refusal)
        # No single post can cause counts to be refused, so their topic must be set up wrongly.
        if refusal.topic in (topics.deltas_topic, topics.counts_topic) and not has_new_limit:
            raise refusal
        if self._context.stop.is_set():
            raise Stopped
        session.replace_writer()
        if has_new_limit:
            self._handle(session, records)
            return
        if len(records) > 1:
            self._handle(session, records[: len(records) // 2])
            self._handle(session, records[len(records) // 2 :])
            return
        (record,) = records
        was_compacted = refusal.topic in limits.compacted
        limits.record_refusal(refusal.topic, had_key=record.key() is not None or refusal.is_too_large)
        if refusal.topic in limits.compacted and not was_compacted:
            # A deletion with no key can get through after all, under its post's id.
            self._handle(session, records)
            return
        try:
            self._commit(session, records, self._processor.process_refused(record, refusal), time.monotonic())
        except RefusedError as second_refusal:
            clear_tracebacks(second_refusal)
            session.replace_writer()
            minimal = self._processor.process_refused(record, refusal, minimal=True)
            self._commit(session, records, minimal, time.monotonic())

    def _commit(self, session: Session, records: list[Message], batch: Batch, started: float) -> None:
        session.commit(records, batch.outgoing)
        self._deltas.commit()
        self._context.probe.record_response()
        self._failures_in_a_row = 0
        self._waiting_since = None
        self._batch_fraction = min(1.0, self._batch_fraction * _BATCH_GROWTH)
        batch.totals.record(self._metrics)
        self._metrics.batch_seconds.observe(time.monotonic() - started)
        milliseconds = np.array([record.timestamp()[1] for record in records])
        self._metrics.latency.observe(np.maximum(0, time.time() - milliseconds / 1000))

    def _record_failure(self, stage: str, error: Exception) -> None:
        clear_tracebacks(error)
        cause = error.args[0].str() if isinstance(error, KafkaException) else error
        self._deltas.abort()
        self._failures_in_a_row = min(self._failures_in_a_row + 1, _MAX_DOUBLINGS)
        self._batch_fraction = max(_MIN_BATCH_FRACTION, self._batch_fraction / 2)
        self._metrics.failures.labels(stage).inc()
        log.warning("Could not %s: %s. Starting again from the committed offsets.", stage, cause)
