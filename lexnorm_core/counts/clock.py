"""Says where the window ends. One post with a wrong time must not move it far."""

from collections import deque
from collections.abc import Iterable

from lexnorm_core.counts.window import Window

# A jump takes this many posts, of twice as many in a row.
QUORUM = 10
# One post may move the window by this share of it, or by two buckets.
_STEP_SHARE, _MIN_STEP = 1 / 13, 2


class WindowClock:
    def __init__(self, window: Window, newest: int | None = None) -> None:
        #: The window's last bucket. It is None until two posts agree. Later buckets are counted, but expire nothing.
        self.newest = newest
        self.step = max(_MIN_STEP, int(window.buckets * _STEP_SHARE))
        self._recent: deque[int] = deque(maxlen=2 * QUORUM)

    def observe(self, bucket: int) -> None:
        """Takes in the bucket of one post."""
        if bucket == self.newest:
            self._recent.append(bucket)
            return
        if self.newest is None:
            self.newest = max(
                (max(bucket, one) for one in self._recent if abs(bucket - one) <= self.step), default=None
            )
        self._recent.append(bucket)
        if self.newest is not None and bucket <= self.newest + self.step:
            self.advance(bucket)
        elif len(self._recent) >= QUORUM:
            self.advance(sorted(self._recent)[-QUORUM])

    def advance(self, bucket: int | None) -> None:
        if bucket is not None and self.is_ahead(bucket):
            self.newest = bucket

    def is_ahead(self, bucket: int) -> bool:
        return self.newest is None or bucket > self.newest

    def is_outlier(self, bucket: int) -> bool:
        """Returns whether a post that was just observed is far ahead of a window that is in use."""
        return self.newest is not None and bucket > self.newest and len(self._recent) >= QUORUM


def surplus_outliers(ahead: Iterable[int], window: Window) -> list[int]:
    """Returns the buckets to drop of those past the window's end, which may be no more than the window's own."""
    return sorted(ahead)[max(window.buckets, QUORUM) :]
