"""Runs the counter role. Faust assigns the partitions of the deltas topic, and a thread aggregates each one."""

import asyncio
import logging
import threading
from typing import Any

from faust import Stream
from faust.types import TP

from lexnorm_core import LexnormError
from worker.kafka.connection import TRANSIENT_ERRORS, clear_tracebacks
from worker.kafka.transactions import FencedError, RefusedError, WriteError
from worker.service.counter.aggregator import PartitionAggregator
from worker.service.counter.faust_app import build_app, commit_offsets, stop_fetching
from worker.service.limits import TopicLimits
from worker.service.role_context import RoleContext

log = logging.getLogger(__name__)

# This gives a process time to learn that it has lost a partition, before it fences the new owner in turn.
_PAUSE_SECONDS = 2.0
# Faust, and then each thread, gets this long to stop. Whatever is cut off is redone by the next owner.
_SHUTDOWN_SECONDS = 10
# Lag monitors scrape less often than this.
_REPORT_SECONDS = 5
# A rebalance causes a fencing or two. This many mean that two processes both believe that they own the partition.
_MAX_FENCINGS = 8


class PartitionThread(threading.Thread):
    """Runs the aggregator of one partition, and replaces it after a transient failure."""

    def __init__(self, context: RoleContext, partition: int) -> None:
        super().__init__(name=f"counter-{partition}", daemon=True)
        # `Thread` has a `_context` of its own.
        self._role_context = context
        self._partition = partition
        self._limits = TopicLimits(context, [context.settings.topics.counts_topic])
        self.released = threading.Event()
        self.aggregator = self._new_aggregator()
        #: How often another process has fenced this one since the last rebalance.
        self.fencings = 0
        self.failure: Exception | None = None

    def _new_aggregator(self) -> PartitionAggregator:
        return PartitionAggregator(self._role_context, self._partition, self._limits, self.released.is_set)

    def run(self) -> None:
        try:
            while not self.released.is_set():
                self._run_once()
                self.released.wait(_PAUSE_SECONDS)
                self.aggregator = self._new_aggregator()
        except Exception as error:
            self.failure = error

    def _run_once(self) -> None:
        try:
            try:
                self.aggregator.run()
            except RefusedError as refusal:
                if refusal.is_too_large:
                    self._limits.shrink(refusal)
                raise
        except (WriteError, *TRANSIENT_ERRORS) as error:
            clear_tracebacks(error)
            if isinstance(error, FencedError):
                self.fencings += 1
            self._role_context.metrics.failures.labels("count").inc()
            log.warning("Could not count partition %d: %s. Starting again from what is stored.", self._partition, error)


class CounterRole:
    """Keeps one `PartitionThread` running for each partition that the group assigns to this process."""

    name = "counter"

    def __init__(self, context: RoleContext) -> None:
        self._context = context
        self._topic = context.settings.topics.deltas_topic
        self._threads: dict[int, PartitionThread] = {}
        self._stopping: list[PartitionThread] = []
        #: None until the group's first assignment.
        self._assigned: set[int] | None = None
        self.is_ready = False

    def run(self) -> None:
        try:
            asyncio.run(self._run_app())
        finally:
            self.is_ready = False
            self._set_partitions(set())
            for thread in self._stopping:
                thread.join(_SHUTDOWN_SECONDS)

    async def _run_app(self) -> None:
        context = self._context
        app: Any = build_app(context)
        deltas = app.topic(self._topic, partitions=context.layout.partitions, acks=False)
        app.agent(deltas, name="follow")(_drain)
        app.on_partitions_assigned.connect(self._on_assigned)
        running = asyncio.create_task(app.start())
        reporting = asyncio.create_task(self._report_positions(app))
        try:
            while not context.stop.is_set():
                with context.watchdog.expecting("Faust's event loop", context.settings.service.session_timeout):
                    await asyncio.sleep(0.1)
                if app.crashed or (running.done() and running.exception()):
                    raise LexnormError(f"the counter stopped: {app.crash_reason or running.exception()!r}")
                self._supervise_threads()
        finally:
            self.is_ready = False
            reporting.cancel()
            self._set_partitions(set())
            await asyncio.wait([asyncio.create_task(app.stop())], timeout=_SHUTDOWN_SECONDS)

    async def _on_assigned(self, app: Any, assigned: set[TP], **__: Any) -> None:
        """Records the new assignment. Threads keep running through a rebalance, which fencing makes safe."""
        self._assigned = {tp.partition for tp in assigned if tp.topic == self._topic}
        for thread in self._threads.values():
            thread.fencings = 0
        await stop_fetching(app)

    async def _report_positions(self, app: Any) -> None:
        """Commits the positions for lag monitors. Faust's own commits would stop at any delta that it dropped."""
        while True:
            await asyncio.sleep(_REPORT_SECONDS)
            positions = {TP(self._topic, at): thread.aggregator.position for at, thread in self._threads.items()}
            known = {tp: position for tp, position in positions.items() if position}
            if known and not app.rebalancing:
                await commit_offsets(app, known)

    def _supervise_threads(self) -> None:
        for thread in self._threads.values():
            if thread.failure:
                raise thread.failure
            if not thread.is_alive():
                raise LexnormError(f"the thread {thread.name} has ended unexpectedly")
            if thread.fencings >= _MAX_FENCINGS:
                raise LexnormError("another process keeps taking its partitions, so one of them has lost its group")
        self._set_partitions(self._assigned or set())
        aggregators = [thread.aggregator for thread in self._threads.values()]
        self.is_ready = self._assigned == self._threads.keys() and all(aggregator.is_open for aggregator in aggregators)
        self._context.metrics.lag.labels(self.name).set(sum(aggregator.lag for aggregator in aggregators))

    def _set_partitions(self, partitions: set[int]) -> None:
        """Starts a thread for each new partition, and releases the threads of partitions that are gone."""
        for partition in self._threads.keys() - partitions:
            thread = self._threads.pop(partition)
            thread.released.set()
            self._stopping.append(thread)
        self._stopping = [thread for thread in self._stopping if thread.is_alive()]
        for partition in partitions - self._threads.keys():
            self._threads[partition] = PartitionThread(self._context, partition)
            self._threads[partition].start()


async def _drain(stream: Stream[Any]) -> None:
    """Discards the stream. The agent only makes Faust join the group: each aggregator has its own consumer."""
    async for _ in stream:
        log.debug("Faust has fetched a delta, which is not needed.")
