import gzip
from pathlib import Path

import pytest

from lexnorm_core import LexnormError, RollingCounts, Window

STORED = Path(__file__).parents[2] / "stored/counts-1.json"


def test_loaded_counts_go_on_rolling(tmp_path):
    counts = RollingCounts(Window(bucket_seconds=10, buckets=2))
    counts.add_standing("standing")
    counts.add("zorblax first", "gist", 100)
    counts.add("zorblax second", None, 110)
    counts.save(tmp_path / "counts")
    loaded = RollingCounts.load(tmp_path / "counts")
    assert (loaded.window, loaded.posts("zorblax"), loaded.posts("zorblax", "gist")) == (counts.window, 2, 1)
    loaded.add("third", None, 120)
    assert set(loaded.table.total) == {"standing", "zorblax", "second", "third"}


def test_format_1_still_opens():
    counts = RollingCounts.load(STORED)
    assert (counts.posts("zorblax"), counts.posts("zorblax", "gist"), counts.posts("standing")) == (9, 7, 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (STORED.read_bytes().replace(b'"format": 1', b'"format": 3'), "upgrade"),
        (STORED.read_bytes().replace(b": 7", b": -7"), "damaged"),
        (gzip.compress(STORED.read_bytes())[:-20], "damaged"),
        (b"[]", "not a file of Lexnorm's counts"),
    ],
    ids=range(4),
)
def test_a_bad_file_is_refused(write, content, cause):
    with pytest.raises(LexnormError, match=cause):
        RollingCounts.load(write("counts", content))


def test_format_2_still_opens_and_knows_its_writers():
    counts = RollingCounts.load(STORED.with_name("counts-2.json"))
    counts.add("once more on sertraleen", "gist", author="one account")
    assert counts.posts("zorblax", "gist") == 9
    assert counts.posts("sertraleen") == 1
    assert counts.posts("standing") == 1
