"""The span of time that the counts cover."""

from dataclasses import dataclass
from typing import Final

from lexnorm_core.errors import LexnormError

WEEK = 7 * 24 * 3600
#: The most counts that a bucket holds, unless the user says otherwise.
DEFAULT_BUCKET_WORDS = 32_000

#: The bucket of the posts that never expire.
STANDING: Final = "standing"
#: A dated bucket's number, or `STANDING`. None holds the undated posts that came before any dated one.
Bucket = int | str | None

# A wrong time zone puts a post up to this far ahead. It counts as written now.
_CLOCK_ERROR_SECONDS = 24 * 3600


@dataclass(frozen=True, kw_only=True)
class Window:
    """The newest `buckets` spans of `bucket_seconds` each, by the posts' own times."""

    bucket_seconds: int = WEEK
    buckets: int = 52

    def __post_init__(self) -> None:
        if self.bucket_seconds < 1 or self.buckets < 1:
            raise LexnormError("a window needs at least one bucket, of at least one second")

    def bucket_of(self, written_at: float, now: float) -> int | None:
        """Returns None for a time in the future, which must not move the window."""
        if written_at > now + _CLOCK_ERROR_SECONDS:
            return None
        return int(min(written_at, now) // self.bucket_seconds)

    def has_expired(self, bucket: int, newest: int | None) -> bool:
        return newest is not None and bucket <= newest - self.buckets
