"""Runs the whole service inside this process, on the embedded broker."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from lexnorm_core import LexnormError
from worker.kafka.embedded import embedded_broker
from worker.kafka.reader import TopicReader
from worker.kafka.settings import BrokerSettings, RegistrySettings
from worker.kafka.writer import TopicWriter
from worker.posts import json_codec
from worker.service.normalizer.role import NormalizerRole
from worker.service.role_context import Settings
from worker.service.supervisor import Supervisor
from worker.settings.inputs import FieldSettings
from worker.settings.service import ServiceSettings, TopicSettings

# The embedded broker keeps only a few megabytes of a partition, so little may be in flight at once.
_POSTS_IN_FLIGHT = 400
# The same bound, for long posts. A normalized post is several times the size of its input.
_BYTES_IN_FLIGHT = 200_000
# Far longer than any batch takes, even on a busy machine.
_TIMEOUT_SECONDS = 120
# A count that has stayed the same for two of the demo's counting intervals is final.
_SETTLING_SECONDS = 0.7


class DemoService:
    """Runs the embedded broker, a normalizer and a counter. Use it in a `with` block."""

    def __init__(self, **groups: Any) -> None:
        self._groups = groups
        self._stack = ExitStack()
        self._failure: Exception | None = None
        self.dead_letters: list[str] = []

    def __enter__(self) -> "DemoService":
        logging.getLogger("worker").setLevel(max(logging.WARNING, logging.getLogger("worker").level))
        with ExitStack() as stack:
            broker = BrokerSettings(brokers=stack.enter_context(embedded_broker()))
            topics = TopicSettings()
            service = ServiceSettings(linger_ms=10, fold_ms=300)
            settings = Settings(
                broker=broker,
                topics=topics,
                service=service,
                fields=FieldSettings(),
                registry=RegistrySettings(),
                **self._groups,
            )
            self._supervisor = Supervisor(settings, ["normalizer", "counter"])
            thread = threading.Thread(target=self._run, daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(self._supervisor.stop.set)
            self._wait_for(self._supervisor.is_ready)
            self._writer = TopicWriter(broker, topics.inputs[0])
            self._output = stack.enter_context(TopicReader(broker, topics.output_topic))
            self._dead = stack.enter_context(TopicReader(broker, topics.dead_letter_topic))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def round_trip(self, messages: Iterable[tuple[bytes, bytes]]) -> Iterator[bytes]:
        """Sends messages and yields their normalized posts. It uses one partition, so they keep their order."""
        posts = 0
        size = 0
        for key, value in messages:
            self._writer.write(key, value, partition=0)
            posts += 1
            size += len(value)
            if posts >= _POSTS_IN_FLIGHT or size >= _BYTES_IN_FLIGHT:
                yield from self._collect(posts)
                posts = 0
                size = 0
        yield from self._collect(posts)

    def normalize_text(self, text: str) -> str:
        (value,) = self.round_trip([(b"try", text.encode())])
        return str(json_codec.decode(value.decode())["normalized"])

    def wait_until_counted(self, word: str) -> int:
        """Waits until the normalizer's count of a word stops rising, and returns that count."""
        role = self._supervisor.roles["normalizer"]
        assert isinstance(role, NormalizerRole)
        self._wait_for(lambda: role.replica.table.posts(word) > 0)
        while True:
            posts = role.replica.table.posts(word)
            time.sleep(_SETTLING_SECONDS)
            if role.replica.table.posts(word) == posts:
                return posts

    def _collect(self, expected: int) -> list[bytes]:
        self._writer.flush()
        arrived: list[bytes] = []
        expected += len(self.dead_letters)

        def has_all() -> bool:
            # An edit with a new id comes with tombstones.
            arrived.extend(filter(None, [message.value() for message in self._output.poll(0.05)]))
            self.dead_letters += [
                json_codec.decode((message.value() or b"").decode())["detail"] for message in self._dead.poll(0)
            ]
            return len(arrived) + len(self.dead_letters) >= expected

        self._wait_for(has_all)
        return arrived

    def _run(self) -> None:
        try:
            self._supervisor.run()
        except Exception as error:
            self._failure = error

    def _wait_for(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        while not condition():
            if self._failure:
                raise self._failure
            if time.monotonic() > deadline:
                raise LexnormError(f"the embedded service made no progress for {_TIMEOUT_SECONDS} seconds")
            time.sleep(0.01)
