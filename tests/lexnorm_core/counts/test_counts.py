import json
import random
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from lexnorm_core import Normalizer, RollingCounts, Window
from lexnorm_core.counts.folding import StoredCounts
from lexnorm_core.counts.records import CorruptRecordError, CountRecord, IncompatibleRecordError, Layout
from lexnorm_core.counts.repeats import RecentTexts
from lexnorm_core.counts.replica import Replica
from lexnorm_core.counts.rolling import CountedChunk
from lexnorm_core.counts.window import WEEK, count_post, count_posts, tally_size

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


def test_posts_counted_at_once_are_counted_as_one_by_one():
    posts = {
        "gout": [frozenset(["the", "zorblax"]), frozenset(["the", "pain", "zorblax"])],
        None: [frozenset(["the", "zqx"])],
    }
    one_by_one = {}
    for community, of_community in posts.items():
        for words in of_community:
            count_post(one_by_one, words, community)
    assert count_posts(posts) == one_by_one == {"gout": {"zorblax": 2}, "": {"the": 3, "pain": 1, "zqx": 1}}


def test_an_aborted_batch_leaves_no_text_marked_as_seen():
    recent = RecentTexts()
    assert [recent.is_new("a"), recent.is_new("a")] == [True, False]
    recent.abort()
    assert recent.is_new("a")
    recent.commit()
    recent.abort()
    assert not recent.is_new("a")


def test_a_delta_delivered_again_is_folded_once():
    def deltas(*offsets, bucket=7):
        return [CountRecord(bucket, 0, {"": Counter(pain=1)}, offset) for offset in offsets]

    stored = StoredCounts(LAYOUT, 100, pytest.fail)
    stored.fold(deltas(0, 1, 2), 1000)
    entry = CountRecord.decode(stored.fold(deltas(1, 2, 3, 4), 1000)[b"7/0"], LAYOUT)
    assert (entry.counts, entry.offset) == ({"": {"pain": 5}}, 4)
    assert stored.fold(deltas(5, bucket=7 + 52), 1000)[b"7/0"] is None
    assert stored.fold(deltas(6), 1000) == {}


def test_increments_keep_the_counts_exact_through_restarts_and_write_little():
    chance, topic, recount, replica, written = random.Random(0), [], Counter(), Replica(LAYOUT), 0
    for offset in range(300):
        if offset % 37 == 0:
            stored = StoredCounts(LAYOUT, 10_000, pytest.fail)
            for record in topic:
                stored.load(*record)
            assert stored.repairs(trusts_increments=True) == {}
        words = Counter(name(chance.randrange(3000)) for _ in range(5 if offset else 3000))
        recount += words
        # The second delivery must change nothing.
        for _ in range(2):
            for key, value in stored.fold([CountRecord(7, 0, {"": words.copy()}, offset)], 10**6).items():
                topic.append((key, value))
                replica.apply(key, value)
                written += len(value or b"")
        assert replica.table.total == recount
    late = Replica(LAYOUT)
    for key, value in dict(topic).items():
        late.apply(key, value)
    assert late.table.total == recount
    assert written < 10 * len(dict(topic)[b"7/0"])


def test_a_merge_rewrites_the_entry_and_then_deletes_its_increments():
    stored = StoredCounts(LAYOUT, 10_000, pytest.fail)
    for offset, size in enumerate([500, 1, 2]):
        stored.fold([CountRecord(7, 0, {"": Counter(map(name, range(size)))}, offset)], 10**6)
    assert stored.first_unmerged() == 1
    (key, entry), *tombstones = stored.merge_all(10**6).items()
    assert (key, tombstones) == (b"7/0", [(b"7/0/1", None), (b"7/0/2", None)])
    assert CountRecord.decode(entry, LAYOUT).counts[""].total() == 503
    assert (stored.first_unmerged(), stored.merge_all(10**6)) == (None, {})


def test_a_delta_that_is_ahead_expires_nothing():
    stored, replica = StoredCounts(LAYOUT, 100, pytest.fail), Replica(LAYOUT)
    for offset, (bucket, is_ahead, held) in enumerate([(7, False, 1), (200, True, 2), (8, False, 3), (200, False, 2)]):
        for record in stored.fold([CountRecord(bucket, 0, {"": Counter(pain=1)}, offset, is_ahead)], 1000).items():
            replica.apply(*record)
        assert replica.table.posts("pain") == held


def test_texts_that_differ_only_in_links_handles_case_or_spacing_count_once():
    counts = RollingCounts()
    for number in range(20):
        counts.add(f"Buy{' ' * number}\xa0LEXAPOR now https://shop.example/{number} @user{number} www.shop{number}.com")
        counts.add(f"day {number} on zorblax")
    assert (counts.posts("lexapor"), counts.posts("zorblax")) == (1, 20)


@pytest.mark.parametrize(("authors", "is_taught"), [(1, False), (12, True)])
def test_a_word_needs_several_writers(authors, is_taught):
    counts = RollingCounts()
    for number in range(40):
        counts.add(f"day {number} of taking sertralone", created_at=number * WEEK, author=f"writer {number % authors}")
    assert (counts.posts("sertralone"), counts.posts("taking")) == (authors, 40)
    assert (Normalizer(counts=counts).normalize("I take sertralone every morning").edits == ()) == is_taught


def test_the_window_jumps_only_when_enough_posts_agree(caplog):
    counts = RollingCounts()
    counts.add("the first post has a wrong year", created_at=2900 * WEEK)
    for number in range(200):
        counts.add(f"day {number} on zorblax", created_at=2600 * WEEK)
        if number % 10 == 9:
            counts.add(f"stray {number}", created_at=2901 * WEEK)
    assert (counts.posts("zorblax"), counts.posts("stray"), "does not move the window" in caplog.text) == (
        200,
        20,
        True,
    )
    for number in range(10):
        counts.add(f"today {number}", created_at=2901 * WEEK)
    assert (counts.posts("zorblax"), counts.posts("stray"), counts.posts("today")) == (0, 20, 10)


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


@pytest.mark.parametrize("seed", range(5))
def test_chunks_of_shuffled_years_leave_counts_that_add_up(seed):
    chance, counts = random.Random(seed), RollingCounts()
    for _ in range(10):
        chunk = CountedChunk([], {}, [])
        for _ in range(200):
            chunk.add(chance.randrange(1900, 2700), frozenset(["zelquorafen"]), None, None)
        counts.add_chunk(chunk)
    assert counts.posts("zelquorafen") == sum(tally[""]["zelquorafen"] for _, tally in counts.tallies()) > 0
