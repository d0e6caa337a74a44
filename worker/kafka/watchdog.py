"""Notices a call into a Kafka client that does not return. Nothing can interrupt one, so the process has to end."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

# Beyond a call's own timeout, for a busy machine.
_SLACK_SECONDS = 10
_MAX_TICK_SECONDS = 1.0


class Watchdog:
    """It keeps its own time, which stands still while the process is frozen: that is no fault of any call."""

    def __init__(self) -> None:
        self._clock = 0.0
        self._ticked_at = time.monotonic()
        self._deadlines: dict[object, tuple[float, str]] = {}

    @contextmanager
    def expecting(self, what: str, seconds: float) -> Iterator[None]:
        """The block should end within `seconds`."""
        call = object()
        self._deadlines[call] = self._clock + seconds + _SLACK_SECONDS, what
        try:
            yield
        finally:
            del self._deadlines[call]

    def tick(self) -> None:
        """Call it more than once a second."""
        now = time.monotonic()
        self._clock += min(now - self._ticked_at, _MAX_TICK_SECONDS)
        self._ticked_at = now

    def overdue(self, by: float = 0) -> str | None:
        """What is more than `by` seconds past its deadline, if anything is."""
        return next((what for deadline, what in self._deadlines.copy().values() if self._clock > deadline + by), None)
