"""For keeping the word counts, in a process or on Kafka."""

from lexnorm_core.counts.folding import fold
from lexnorm_core.counts.records import (
    LAYOUT_KEY,
    STARTED_KEY,
    CorruptRecordError,
    CountRecord,
    Layout,
    bucket_in,
    layout_in,
    offset_in,
    position_in,
    position_key,
    started_key,
)
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.replica import Replica
from lexnorm_core.counts.rolling import CountedPost
from lexnorm_core.counts.table import Counts, Tally
from lexnorm_core.counts.view import CountLog
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, WEEK, count_post

__all__ = [
    "DEFAULT_BUCKET_WORDS",
    "LAYOUT_KEY",
    "STARTED_KEY",
    "WEEK",
    "CorruptRecordError",
    "CountLog",
    "CountRecord",
    "CountedPost",
    "Counts",
    "Layout",
    "RecentTexts",
    "Replica",
    "Tally",
    "bucket_in",
    "count_post",
    "fold",
    "layout_in",
    "offset_in",
    "position_in",
    "position_key",
    "started_key",
]
