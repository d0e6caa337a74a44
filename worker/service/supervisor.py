"""Runs the roles of one process, each in a thread. When one ends, all do."""

import logging
import os
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import Protocol

from lexnorm_core import LexnormError
from worker.kafka.connection import TRANSIENT_ERRORS, Stopped
from worker.kafka.probe import BrokerProbe
from worker.kafka.watchdog import Watchdog
from worker.service.memory import release_free_memory, share_one_heap
from worker.service.metrics import Metrics
from worker.service.normalizer.role import NormalizerRole
from worker.service.role_context import RoleContext, Settings, open_cluster

log = logging.getLogger(__name__)

# The roles get this long to stop, besides the time that their last transaction may take.
_SECONDS_TO_STOP = 25
# A stuck process shows as unhealthy for this long before it ends.
_SECONDS_UNHEALTHY = 5
# The watchdog's clock must be advanced several times a second.
_TICK_SECONDS = 0.1
# Giving memory back walks the whole heap, so it is done only every few seconds.
_TICKS_TO_RELEASE = 50


class Role(Protocol):
    """Describes what the supervisor needs from the normalizer and the counter."""

    name: str

    @property
    def is_ready(self) -> bool: ...

    def run(self) -> None:
        """Returns when the context's `stop` is set."""


class Supervisor:
    """Starts the roles, reports their health, and ends the process if a Kafka call hangs."""

    def __init__(self, settings: Settings, role_names: Sequence[str]) -> None:
        self.metrics = Metrics(settings.service.max_community_labels, settings.service.max_product_labels)
        self.stop = threading.Event()
        self.roles: dict[str, Role] = {}
        self._settings = settings
        self._role_names = role_names
        self._failures: list[tuple[str, BaseException]] = []
        self._watchdog = Watchdog()
        self._probe = BrokerProbe(settings.broker, settings.topics.counts_topic)
        self.metrics.broker_reachable.set_function(self._probe.is_reachable)
        for name in role_names:
            self.metrics.ready.labels(name).set_function(lambda name=name: self._is_role_ready(name))  # type: ignore[misc]

    def is_healthy(self) -> bool:
        return not (self._failures or self._watchdog.overdue())

    def is_ready(self) -> bool:
        return not self.stop.is_set() and all(map(self._is_role_ready, self._role_names))

    def run(self) -> None:
        """Runs the roles until `stop` is set. Raises `LexnormError` if one of them failed."""
        share_one_heap()
        with ThreadPoolExecutor(1, "start") as starter:
            opening = starter.submit(self._open_context)
            while not wait([opening], _TICK_SECONDS).done:
                self._check_watchdog()
        try:
            context = opening.result()
        except Stopped:
            return
        self._probe.record_response()
        probing = threading.Thread(target=self._probe.run, args=(self.stop,), name="probe", daemon=True)
        probing.start()
        threads = [
            threading.Thread(target=self._run_role, args=(name, context), name=name, daemon=True)
            for name in self._role_names
        ]
        for thread in threads:
            thread.start()
        ticks = count(1)
        while not self.stop.wait(_TICK_SECONDS):
            self._check_watchdog()
            if next(ticks) % _TICKS_TO_RELEASE == 0:
                release_free_memory()
        deadline = time.monotonic() + _SECONDS_TO_STOP + 2 * self._settings.service.session_timeout
        for thread in (*threads, probing):
            while thread.is_alive() and time.monotonic() < deadline:
                thread.join(_TICK_SECONDS)
                self._check_watchdog()
            if thread.is_alive():
                self._failures.append(
                    (thread.name, LexnormError("it did not stop in time; its last batch will be redone"))
                )
        for name, failure in self._failures:
            cause = str(failure) if isinstance(failure, LexnormError) else repr(failure)
            raise LexnormError(f"the {name} failed: {cause}")
        log.info("Stopped.")

    def _open_context(self) -> RoleContext:
        while True:
            try:
                cluster, layout = open_cluster(self._settings, self.stop, self._watchdog)
            except TRANSIENT_ERRORS as error:
                log.warning("Could not prepare the topics: %s. Still trying.", error)
                if self.stop.wait(1):
                    raise Stopped from None
            else:
                return RoleContext(
                    self._settings, cluster, layout, self.metrics, self.stop, self._watchdog, self._probe
                )

    def _check_watchdog(self) -> None:
        self._watchdog.tick()
        if stuck := self._watchdog.overdue(_SECONDS_UNHEALTHY):
            log.error("Ending the process: %s has outlived its deadline. A restart loses and repeats nothing.", stuck)
            # An orderly exit would wait for the stuck client.
            os._exit(1)

    def _is_role_ready(self, name: str) -> bool:
        is_working = name in self.roles and self.roles[name].is_ready
        return is_working and self._probe.is_reachable() and not self._watchdog.overdue()

    def _run_role(self, name: str, context: RoleContext) -> None:
        try:
            self.roles[name] = _build_role(name, context)
            self.roles[name].run()
        except Stopped:
            pass
        except BaseException as error:  # The client can raise `KafkaError`, which is not an `Exception`.
            if not isinstance(error, LexnormError):
                log.exception("The %s failed.", name)
            self._failures.append((name, error))
        finally:
            self.stop.set()


def _build_role(name: str, context: RoleContext) -> Role:
    if name == "normalizer":
        return NormalizerRole(context)
    # Faust takes most of a second to import, which a normalizer should not wait for.
    from worker.service.counter.role import CounterRole

    return CounterRole(context)
