import json
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from lexnorm_core import RollingCounts, Window
from lexnorm_core.counts.folding import fold
from lexnorm_core.counts.records import CorruptRecordError, CountRecord, IncompatibleRecordError, Layout
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.replica import Replica
from lexnorm_core.counts.window import tally_size

LAYOUT = Layout(bucket_seconds=604800, buckets=52, shards=16, partitions=4)


def name(number):
    return "zq" + "".join(chr(97 + int(digit)) for digit in f"{number:06}")


def test_a_word_counts_once_a_post_and_a_flood_once():
    counts = RollingCounts()
    for text in (
        "Zorblax zorblax 5mg @zorblax",
        "zorblax again",
        "Zorblax AGAIN ",
        "je prends du zorblax tous les jours",
    ):
        counts.add(text, "gist")
    assert (counts.posts("zorblax"), counts.posts("zorblax", "gist"), counts.posts("zorblax", "other")) == (2, 2, 0)
    assert counts.posts("5mg") == 0


def test_the_window_follows_the_posts_own_times():
    counts = RollingCounts(Window(bucket_seconds=10, buckets=3))
    counts.add_standing("standing")
    counts.add("undated")
    for text, created_at in (("first", 100), ("second", 129), ("future", time.time() + 1e6), ("late", 99)):
        counts.add(text, created_at=created_at)
    assert set(counts.table.total) == {"standing", "undated", "first", "second"}
    counts.add("third", created_at=130)
    assert set(counts.table.total) == {"standing", "second", "third"}


def test_size_is_bounded_and_a_new_term_still_gets_through():
    counts = RollingCounts(bucket_words=1000)
    for number in range(20_000):
        rising = " zorblax" if number > 15_000 and number % 20 == 0 else ""
        counts.add(name(number) + rising, f"community {number}", 0)
    assert len(counts.table.total) <= 1125
    assert len(counts.table.communities) <= 225
    assert counts.posts("zorblax") > 200


def test_an_aborted_batch_leaves_no_text_marked_as_seen():
    recent = RecentTexts()
    assert [recent.is_new("a"), recent.is_new("a")] == [True, False]
    recent.abort()
    assert recent.is_new("a")
    recent.commit()
    recent.abort()
    assert not recent.is_new("a")


def test_a_delta_delivered_again_is_folded_once():
    deltas = [CountRecord(7, 0, {"": Counter(pain=1)}, offset) for offset in range(5)]
    (entry,) = fold(deltas[:3], {}, 7, LAYOUT, 100)
    (entry,) = fold(deltas, {entry.key: entry}, 7, LAYOUT, 100)
    assert (entry.counts, entry.offset) == ({"": {"pain": 5}}, 4)
    assert fold([replace(deltas[0], offset=9)], {}, 7 + 52, LAYOUT, 100) == []


def test_a_record_too_large_drops_its_rarest_words():
    record = CountRecord(1, 0, {"": Counter({name(number): number + 1 for number in range(1000)})})
    encoded = record.encode(LAYOUT, 2000)
    kept = CountRecord.decode(encoded, LAYOUT).counts
    assert len(encoded) <= 2000
    assert min(kept[""].values()) == 1001 - tally_size(kept)


def test_an_entry_of_format_1_still_opens():
    replica = Replica(LAYOUT)
    replica.apply(b"2900/3", (Path(__file__).parents[2] / "stored" / "count-entry-1.json").read_bytes())
    assert (replica.table.posts("zorblax"), replica.table.posts("zorblax", "gist")) == (9, 7)
    assert replica.table.index.near("zorblox") == {"zorblax"}
    replica.apply(b"2900/3", None)
    assert (replica.table.total, replica.table.communities, replica.table.index.words) == ({}, {}, set())


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"format": 2}, IncompatibleRecordError),
        ({"layout": vars(replace(LAYOUT, shards=2))}, IncompatibleRecordError),
        ({"format": "x"}, CorruptRecordError),
        ({"counts": {"": {"pain": -1}}}, CorruptRecordError),
        ({"counts": {"": {"pain": "1"}}}, CorruptRecordError),
        ({"counts": {"": ["pain"]}}, CorruptRecordError),
        ({"shard": 99}, CorruptRecordError),
    ],
)
def test_records_that_would_miscount_are_refused(change, error):
    fields = json.loads(CountRecord(1, 0, {}).encode(LAYOUT, 1000)) | change
    with pytest.raises(error):
        CountRecord.decode(json.dumps(fields).encode(), LAYOUT)


def test_a_replica_never_takes_an_entry_back_to_an_older_delta():
    layout = Layout(bucket_seconds=10, buckets=3, shards=1, partitions=1)
    replica = Replica(layout)
    for offset, posts, held in ((5, 37, 37), (3, 22, 37), (6, 38, 38)):
        entry = CountRecord(1, 0, {"": Counter(word=posts)}, offset)
        replica.apply(entry.key, entry.encode(layout, 1000))
        assert replica.table.posts("word") == held
