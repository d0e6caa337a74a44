"""The tables of docs/performance.md: `python -m benchmarks.speed DATA [TABLE]...`. It needs Java and Maven."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks import in_process, interfaces, over_http, review_page, small_feed, through_kafka
from rebuild.data.datasets import Datasets

TABLES = (
    in_process.words,
    in_process.watching,
    in_process.against_release,
    in_process.careful,
    interfaces.interfaces,
    in_process.jobs,
    in_process.long_posts,
    in_process.slowest_post,
    through_kafka.stream,
    through_kafka.short_posts,
    through_kafka.full_window,
    small_feed.small_feed,
    over_http.serve,
    review_page.review_page,
)

if __name__ == "__main__":
    # Otherwise each side would be timed while compiling its own modules.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # Idle BLAS threads spin, and would count as processor time.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    root, *chosen = sys.argv[1:]
    for table in TABLES:
        if not chosen or table.__name__ in chosen:
            with tempfile.TemporaryDirectory() as folder:
                table(Datasets(Path(root).resolve()), Path(folder))
