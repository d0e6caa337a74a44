"""For keeping the word counts, in a process or on Kafka."""

from lexnorm_core.counts.clock import WindowClock
from lexnorm_core.counts.folding import Changes, StoredCounts
from lexnorm_core.counts.records import (
    LAYOUT_KEY,
    STARTED_KEY,
    CorruptRecordError,
    CountRecord,
    Layout,
    Position,
    Started,
    layout_in,
    offset_in,
    position_in,
    position_key,
    started_in,
    started_key,
)
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.replica import Replica
from lexnorm_core.counts.rolling import CountedChunk, CountedPost
from lexnorm_core.counts.table import Counts, Tally
from lexnorm_core.counts.view import CountLog
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, WEEK, count_posts

__all__ = [
    "DEFAULT_BUCKET_WORDS",
    "LAYOUT_KEY",
    "STARTED_KEY",
    "WEEK",
    "Changes",
    "CorruptRecordError",
    "CountLog",
    "CountRecord",
    "CountedChunk",
    "CountedPost",
    "Counts",
    "Layout",
    "Position",
    "RecentTexts",
    "Replica",
    "Started",
    "StoredCounts",
    "Tally",
    "WindowClock",
    "count_posts",
    "layout_in",
    "offset_in",
    "position_in",
    "position_key",
    "started_in",
    "started_key",
]
