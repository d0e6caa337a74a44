"""The counter role: Faust shares out the partitions of the deltas, and a ledger folds each of ours."""

import asyncio
import logging
import threading
from typing import Any

from faust import Stream
from faust.types import TP

from lexnorm_core import LexnormError
from worker.kafka.connection import PASSING_FAILURES, let_go
from worker.kafka.transactions import FencedError, RefusedError, WriteError
from worker.service.context import Context
from worker.service.counter.faust_app import build_app, commit_offsets
from worker.service.counter.ledger import Ledger
from worker.service.limits import Limits

log = logging.getLogger(__name__)

# Long enough for a process that has lost a partition to learn so, before it fences the new owner in turn.
_PAUSE_SECONDS = 2.0
_SECONDS_TO_LEAVE = 10
_REPORT_SECONDS = 5
_MOST_FENCINGS = 8


class Owner(threading.Thread):
    """Keeps the ledger of one partition, through any failure that may pass."""

    def __init__(self, context: Context, partition: int) -> None:
        super().__init__(name=f"counter-{partition}", daemon=True)
        self._context, self._partition = context, partition
        self._limits = Limits(context, [context.settings.topics.counts_topic])
        self.released = threading.Event()
        self.ledger = self._new_ledger()
        #: Times that another process has taken the partition since the group last gave it to this one.
        self.fencings = 0
        self.failure: Exception | None = None

    def _new_ledger(self) -> Ledger:
        return Ledger(self._context, self._partition, self._limits, self.released.is_set)

    def run(self) -> None:
        try:
            while not self.released.is_set():
                self._keep_once()
                self.released.wait(_PAUSE_SECONDS)
                self.ledger = self._new_ledger()
        except Exception as error:
            self.failure = error

    def _keep_once(self) -> None:
        try:
            try:
                self.ledger.keep()
            except RefusedError as refusal:
                if refusal.is_too_large:
                    self._limits.shrink(refusal)
                raise
        except (WriteError, *PASSING_FAILURES) as error:
            let_go(error)
            self.fencings += isinstance(error, FencedError)
            self._context.metrics.failures.labels("count").inc()
            log.warning("Could not count partition %d: %s. Starting again from what is stored.", self._partition, error)


class CounterRole:
    name = "counter"

    def __init__(self, context: Context) -> None:
        self._context = context
        self._topic = context.settings.topics.deltas_topic
        self._owners: dict[int, Owner] = {}
        self._leaving: list[Owner] = []
        #: None until the group has first given this process its share.
        self._assigned: set[int] | None = None
        self.is_ready = False

    def run(self) -> None:
        try:
            asyncio.run(self._run_app())
        finally:
            self.is_ready = False
            self._hold(set())
            for owner in self._leaving:
                owner.join(_SECONDS_TO_LEAVE)

    async def _run_app(self) -> None:
        context = self._context
        app: Any = build_app(context)
        app.agent(app.topic(self._topic, partitions=context.layout.partitions, acks=False), name="follow")(_drain)
        app.on_partitions_assigned.connect(self._on_assigned)
        running, reporting = asyncio.create_task(app.start()), asyncio.create_task(self._report_positions(app))
        try:
            while not context.stop.is_set():
                with context.watchdog.expecting("Faust's event loop", context.settings.service.session_timeout):
                    await asyncio.sleep(0.1)
                if app.crashed or (running.done() and running.exception()):
                    raise LexnormError(f"the counter stopped: {app.crash_reason or running.exception()!r}")
                self._look_after_owners()
        finally:
            self.is_ready = False
            reporting.cancel()
            self._hold(set())
            await asyncio.wait([asyncio.create_task(app.stop())], timeout=_SECONDS_TO_LEAVE)

    async def _on_assigned(self, _: Any, assigned: set[TP], **__: Any) -> None:
        """Partitions are kept through a rebalance. Fencing makes that safe, and most of them stay."""
        self._assigned = {place.partition for place in assigned if place.topic == self._topic}
        for owner in self._owners.values():
            owner.fencings = 0

    async def _report_positions(self, app: Any) -> None:
        """For tools that watch the group's lag. Faust's own commits would stop at any delta that it dropped."""
        while True:
            await asyncio.sleep(_REPORT_SECONDS)
            positions = {TP(self._topic, at): owner.ledger.position for at, owner in self._owners.items()}
            if (known := {place: at for place, at in positions.items() if at}) and not app.rebalancing:
                await commit_offsets(app, known)

    def _look_after_owners(self) -> None:
        for owner in self._owners.values():
            if owner.failure:
                raise owner.failure
            if owner.fencings >= _MOST_FENCINGS:
                raise LexnormError("another process keeps taking its partitions, so one of them has lost its group")
        self._hold(self._assigned or set())
        ledgers = [owner.ledger for owner in self._owners.values()]
        self.is_ready = self._assigned == self._owners.keys() and all(ledger.is_open for ledger in ledgers)
        self._context.metrics.lag.labels(self.name).set(sum(ledger.lag for ledger in ledgers))

    def _hold(self, partitions: set[int]) -> None:
        for partition in self._owners.keys() - partitions:
            self._leaving.append(self._owners.pop(partition))
            self._leaving[-1].released.set()
        self._leaving = [owner for owner in self._leaving if owner.is_alive()]
        for partition in partitions - self._owners.keys():
            self._owners[partition] = Owner(self._context, partition)
            self._owners[partition].start()


async def _drain(stream: Stream[Any]) -> None:
    """Faust joins a group for the topics of its agents. The ledgers read for themselves."""
    async for _ in stream:
        pass
