"""Detects a Kafka client call that does not return. Such a call cannot be interrupted, so the process has to end."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

# Added to each call's own timeout, in case the machine is busy.
_SLACK_SECONDS = 10
# A longer gap between two ticks means that the whole process was frozen.
_MAX_TICK_SECONDS = 1.0


class Watchdog:
    """Tracks the deadlines of calls. Its clock stops while the process is frozen, since no call is to blame then."""

    def __init__(self) -> None:
        self._clock = 0.0
        self._ticked_at = time.monotonic()
        self._deadlines: dict[object, tuple[float, str]] = {}

    @contextmanager
    def expecting(self, what: str, seconds: float) -> Iterator[None]:
        """Gives the block a deadline of `seconds` plus some slack. `what` names the block in the log."""
        call = object()
        self._deadlines[call] = self._clock + seconds + _SLACK_SECONDS, what
        try:
            yield
        finally:
            del self._deadlines[call]

    def tick(self) -> None:
        """Advances the clock. Call it more than once a second."""
        now = time.monotonic()
        self._clock += min(now - self._ticked_at, _MAX_TICK_SECONDS)
        self._ticked_at = now

    def overdue(self, by: float = 0) -> str | None:
        """Returns the name of a block that is more than `by` seconds past its deadline, or None."""
        return next((what for deadline, what in self._deadlines.copy().values() if self._clock > deadline + by), None)
