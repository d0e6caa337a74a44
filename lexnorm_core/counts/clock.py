"""Says where the window ends. One post with a wrong time must not move it far."""

from collections import deque
from collections.abc import Iterable

from lexnorm_core.counts.window import Window

#: A jump takes this many posts, of twice as many in a row.
QUORUM = 10
# One post may move the window by this share of it: four weeks of a year.
_STEP_SHARE = 1 / 13
# However short the window, a feed may pass over one empty bucket.
_MIN_STEP = 2


class WindowClock:
    def __init__(self, window: Window) -> None:
        #: The window's last bucket. It is None until two posts agree. Later buckets are counted, but expire nothing.
        self.newest: int | None = None
        self._step = step_of(window)
        self._recent: deque[int] = deque(maxlen=2 * QUORUM)
        #: The bucket of the post before the last, if that was far ahead and the last was not. Its time is suspect.
        self.outlier: int | None = None

    def observe(self, bucket: int) -> None:
        """Takes in the bucket of one post."""
        previous = self._recent[-1] if self._recent else bucket
        self._recent.append(bucket)
        self.outlier = None
        if bucket != self.newest:
            self._move_towards(bucket)
        if self.newest is not None and bucket <= self.newest < previous - self._step:
            self.outlier = previous

    def _move_towards(self, bucket: int) -> None:
        if self.newest is None:
            earlier = list(self._recent)[:-1]
            agreeing = [other for other in earlier if abs(bucket - other) <= self._step]
            self.newest = max(agreeing, default=None)
        if self.newest is not None and bucket <= self.newest + self._step:
            self.advance(bucket)
        elif len(self._recent) >= QUORUM:
            self.advance(sorted(self._recent)[-QUORUM])

    def advance(self, bucket: int | None) -> None:
        if bucket is not None and self.is_ahead(bucket):
            self.newest = bucket

    def is_ahead(self, bucket: int) -> bool:
        return self.newest is None or bucket > self.newest


def step_of(window: Window) -> int:
    """Returns by how many buckets one post may move the window."""
    return max(_MIN_STEP, int(window.buckets * _STEP_SHARE))


def surplus_outliers(ahead: Iterable[int], window: Window) -> list[int]:
    """Returns the buckets to drop of those past the window's end, which may be no more than the window's own."""
    return sorted(ahead)[max(window.buckets, QUORUM) :]
