"""Runs the roles of one process, each in a thread. When one ends, all do."""

import logging
import threading
from collections.abc import Sequence
from typing import Protocol

from confluent_kafka import KafkaException

from lexnorm_core import LexnormError
from worker.kafka.connection import Stopped
from worker.service.context import Context, Settings, open_context
from worker.service.metrics import Metrics
from worker.service.normalizer import NormalizerRole

log = logging.getLogger(__name__)

_SECONDS_TO_STOP = 25


class Role(Protocol):
    name: str
    is_ready: bool

    def run(self) -> None:
        """Returns when the context's `stop` is set."""


class Supervisor:
    def __init__(self, settings: Settings, role_names: Sequence[str]) -> None:
        self.metrics = Metrics(settings.service.max_community_labels)
        self.stop = threading.Event()
        self.roles: dict[str, Role] = {}
        self._settings = settings
        self._role_names = role_names
        self._failures: list[tuple[str, Exception]] = []
        for name in role_names:
            self.metrics.ready.labels(name).set_function(lambda name=name: self._is_role_ready(name))  # type: ignore[misc]

    def is_healthy(self) -> bool:
        return not self._failures

    def is_ready(self) -> bool:
        return not self.stop.is_set() and all(map(self._is_role_ready, self._role_names))

    def run(self) -> None:
        """Until `stop` is set. Raises if a role failed."""
        try:
            context = open_context(self._settings, self.metrics, self.stop)
        except Stopped:
            return
        except KafkaException as error:
            raise LexnormError(f"the broker failed while the topics were prepared: {error.args[0].str()}") from None
        threads = [
            threading.Thread(target=self._run_role, args=(name, context), name=name, daemon=True)
            for name in self._role_names
        ]
        for thread in threads:
            thread.start()
        while not self.stop.wait(0.5):
            pass
        for thread in threads:
            thread.join(_SECONDS_TO_STOP)
            if thread.is_alive():
                self._failures.append(
                    (thread.name, LexnormError("it did not stop in time; its last batch will be redone"))
                )
        for name, failure in self._failures:
            cause = str(failure) if isinstance(failure, LexnormError) else repr(failure)
            raise LexnormError(f"the {name} failed: {cause}")
        log.info("Stopped.")

    def _is_role_ready(self, name: str) -> bool:
        return name in self.roles and self.roles[name].is_ready

    def _run_role(self, name: str, context: Context) -> None:
        try:
            self.roles[name] = _build_role(name, context)
            self.roles[name].run()
        except Exception as error:
            if not isinstance(error, LexnormError):
                log.exception("The %s failed.", name)
            self._failures.append((name, error))
        finally:
            self.stop.set()


def _build_role(name: str, context: Context) -> Role:
    if name == "normalizer":
        return NormalizerRole(context)
    # Faust takes most of a second to import, which a normalizer should not wait for.
    from worker.service.counter import CounterRole

    return CounterRole(context)
