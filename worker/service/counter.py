"""The counter role: a Faust agent folds deltas into a table, whose changelog the normalizers follow."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Awaitable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from faust import Stream
from faust.types import EventT

from lexnorm_core import LexnormError
from lexnorm_core.counts.folding import fold
from lexnorm_core.counts.records import CorruptRecordError, CountRecord, bucket_in
from worker.kafka.reader import TopicReader
from worker.service.context import Context
from worker.service.faust_app import build_app

log = logging.getLogger(__name__)

_MOST_DELTAS_IN_A_FOLD = 2000
# A changelog record: partition, key, and the value or a tombstone.
Change = tuple[int, bytes, bytes | None]


class CounterRole:
    name = "counter"

    def __init__(self, context: Context) -> None:
        self._context = context
        self._layout = context.layout
        self._topics = context.settings.topics
        self._pending: list[EventT[Any]] = []
        self._recovered_generation: int | None = None
        self.is_ready = False

    def run(self) -> None:
        self._check_offsets()
        asyncio.run(self._run_app())

    def _open_changelog(self) -> TopicReader:
        settings = self._context.settings
        return TopicReader(settings.broker, self._topics.counts_topic, group=settings.service.group)

    def _check_offsets(self) -> None:
        """Deltas at or below an entry's offset are skipped. Had their topic been made anew, new ones would be too."""
        with self._open_changelog() as reader:
            entries = (one for one in reader.backlog() if one.value() and bucket_in(one.key()) is not None)
            for partition, value in {entry.partition(): entry.value() for entry in entries}.items():
                entry = self._decode(value, f"{self._topics.counts_topic}[{partition}]")
                if entry and entry.offset >= reader.end_of(self._topics.deltas_topic, partition or 0):
                    raise LexnormError(
                        f"{self._topics.counts_topic} is ahead of {self._topics.deltas_topic}, which must have been "
                        "deleted and made again. The two belong together: use new names for both"
                    )

    def _read_changelog(self) -> dict[bytes | None, bytes]:
        with self._open_changelog() as reader:
            latest = {message.key(): message.value() for message in reader.backlog()}
        return {key: value for key, value in latest.items() if value}

    async def _complete_recovery(self) -> None:
        """When a partition comes back, Faust's recovery can leave an entry out, which would then restart from zero."""
        while (generation := self._table.app.consumer_generation_id) != self._recovered_generation:
            entries = await asyncio.to_thread(self._read_changelog)
            self._table.data.data = entries
            self._recovered_generation = generation

    async def _run_app(self) -> None:
        app: Any = build_app(self._context)
        partitions = self._layout.partitions
        changelog = app.topic(self._topics.counts_topic, partitions=partitions, acks=False, allow_empty=True)
        self._table: Any = app.Table("counts", partitions=partitions, changelog_topic=changelog)
        self._table.key_serializer = self._table.value_serializer = "raw"
        app.agent(app.topic(self._topics.deltas_topic, partitions=partitions), name="fold", concurrency=1)(self._agent)

        running, folding = asyncio.create_task(app.start()), asyncio.create_task(self._fold_pending())
        try:
            while not self._context.stop.is_set():
                await asyncio.sleep(0.1)
                if folding.done():
                    folding.result()
                if app.crashed or (running.done() and running.exception()):
                    raise LexnormError(f"the counter stopped: {app.crash_reason or running.exception()!r}")
                self.is_ready = running.done() and not app.rebalancing and not app.tables.recovery.in_recovery
                if self.is_ready:
                    self._context.metrics.lag.labels(self.name).set(app.consumer.backlog(self._topics.deltas_topic))
        finally:
            self.is_ready = False
            folding.cancel()
            # Faust would otherwise wait for events that will never be acknowledged.
            app.conf.stream_wait_empty = False
            await asyncio.wait([asyncio.create_task(app.stop())], timeout=10)

    async def _agent(self, stream: Stream[Any]) -> None:
        """Faust's own `take_events` can acknowledge an event that it never gave out, so they are gathered here."""
        async for event in stream.noack().events():
            self._pending.append(event)
            while len(self._pending) >= _MOST_DELTAS_IN_A_FOLD:
                await asyncio.sleep(0.01)

    async def _fold_pending(self) -> None:
        interval, app = self._context.settings.service.fold_ms / 1000, self._table.app
        while True:
            due = time.monotonic() + interval
            while time.monotonic() < due and len(self._pending) < _MOST_DELTAS_IN_A_FOLD:
                await asyncio.sleep(0.01)
            if not self._pending:
                continue
            await self._complete_recovery()
            events, self._pending = self._pending, []
            stored = [
                await app.producer.send(self._topics.counts_topic, key, value, partition, None, None)
                for partition, key, value in self._fold(events)
            ]
            await self._confirm(stored)
            for event in events:
                app.consumer.stored[event.message.tp] = event.message.offset + 1
                event.ack()
            self._context.metrics.deltas_folded.inc(len(events))

    async def _confirm(self, sent: list[Awaitable[object]]) -> None:
        await asyncio.gather(*sent)

    def _fold(self, events: Sequence[EventT[Any]]) -> list[Change]:
        by_partition: dict[int, list[CountRecord]] = defaultdict(list)
        for event in events:
            message = event.message
            where = f"{message.topic}[{message.partition}] at offset {message.offset}"
            delta = self._decode(message.value, where)
            if delta and delta.shard % self._layout.partitions != message.partition:
                self._refuse(where, "it is in the wrong partition")
            elif delta:
                by_partition[message.partition].append(replace(delta, offset=message.offset))
        return [sent for partition, deltas in by_partition.items() for sent in self._fold_partition(partition, deltas)]

    def _fold_partition(self, partition: int, deltas: list[CountRecord]) -> Iterable[Change]:
        """Each partition keeps its own window, so that its changelog alone says what has expired."""
        layout, stored = self._layout, self._table.data
        buckets = {
            key: bucket
            for key in stored.keys()  # noqa: SIM118 (Faust's store is not a dict)
            if (bucket := bucket_in(key)) is not None and int(key.partition(b"/")[2]) % layout.partitions == partition
        }
        entries = {
            key: entry
            for key in buckets.keys() & {delta.key for delta in deltas}
            if (entry := self._decode(stored[key], f"the entry {key.decode()}, which starts again from nothing"))
        }
        newest = max([*buckets.values(), *(delta.bucket for delta in deltas)])
        most_words = max(1, self._context.settings.window.bucket_words // layout.shards)
        for entry in fold(deltas, entries, newest, layout, most_words):
            stored[entry.key] = entry.encode(layout, self._context.message_limit)
            yield partition, entry.key, stored[entry.key]
        for key in [key for key, bucket in buckets.items() if layout.window.has_expired(bucket, newest)]:
            del stored[key]
            yield partition, key, None

    def _decode(self, value: bytes | None, where: str) -> CountRecord | None:
        try:
            return CountRecord.decode(value or b"", self._layout)
        except CorruptRecordError as error:
            self._refuse(where, str(error))
            return None

    def _refuse(self, where: str, cause: str) -> None:
        self._context.metrics.corrupt_records.labels(self.name).inc()
        log.error("Refused the corrupt count record in %s: %s.", where, cause)
