import json
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import orjson
import pytest

from lexnorm_core.counts.tally import Tally
from lexnorm_core.counts.writers import mark_of
from tests.lexnorm_core.counts.test_counts import name
from worker.service.counts_topic.count_records import CountRecord, Timing
from worker.service.counts_topic.folding import Folder
from worker.service.counts_topic.layout import CorruptRecordError, IncompatibleRecordError, Layout
from worker.service.counts_topic.replica import Replica

LAYOUT = Layout(bucket_seconds=604800, buckets=52, shards=16, partitions=4)
STORED = Path(__file__).parents[3] / "stored"
DATED = Timing()
UNDATED = Timing(is_undated=True)


def test_a_delta_delivered_again_is_folded_once():
    def deltas(*offsets, bucket=7):
        return [CountRecord(bucket, 0, Tally({"": Counter(pain=1)}), offset) for offset in offsets]

    stored = Folder(LAYOUT, 100, pytest.fail)
    stored.fold(deltas(0, 1, 2), 1000)
    entry = CountRecord.decode(stored.fold(deltas(1, 2, 3, 4), 1000)[b"7/0"], LAYOUT)
    assert entry.tally.posts == {"": {"pain": 5}}
    assert entry.offset == 4
    assert stored.fold(deltas(5, bucket=7 + 52), 1000)[b"7/0"] is None
    assert stored.fold(deltas(6), 1000) == {}


def test_increments_keep_the_counts_exact_through_restarts_and_write_little():
    chance = random.Random(0)
    topic = []
    recount = Counter()
    replica = Replica(LAYOUT)
    written = 0
    for offset in range(300):
        if offset % 37 == 0:
            stored = Folder(LAYOUT, 10_000, pytest.fail)
            for record in topic:
                stored.load(*record)
            assert stored.repairs() == {}
        size = 5 if offset else 3000
        words = Counter(name(chance.randrange(3000)) for _ in range(size))
        recount += words
        # The second delivery must change nothing.
        for _ in range(2):
            for key, value in stored.fold([CountRecord(7, 0, Tally({"": words.copy()}), offset)], 10**6).items():
                topic.append((key, value))
                replica.apply(key, value)
                written += len(value or b"")
        assert replica.table.total == recount
    late = Replica(LAYOUT)
    for key, value in dict(topic).items():
        late.apply(key, value)
    assert late.table.total == recount
    assert written < 10 * len(dict(topic)[b"7/0"])


def test_a_delta_that_is_ahead_expires_nothing():
    stored = Folder(LAYOUT, 100, pytest.fail)
    replica = Replica(LAYOUT)
    for offset, (bucket, is_ahead, held) in enumerate([(7, False, 1), (200, True, 2), (8, False, 3), (200, False, 2)]):
        delta = CountRecord(bucket, 0, Tally({"": Counter(pain=1)}), offset, Timing(is_ahead=is_ahead))
        for record in stored.fold([delta], 1000).items():
            replica.apply(*record)
        assert replica.table.posts("pain") == held


def test_a_record_too_large_drops_its_rarest_words():
    record = CountRecord(1, 0, Tally({"": Counter({name(number): number + 1 for number in range(1000)})}))
    encoded = record.encode(LAYOUT, 2000)
    kept = CountRecord.decode(encoded, LAYOUT).tally
    assert len(encoded) <= 2000
    assert min(kept.posts[""].values()) == 1001 - len(kept)


def test_an_entry_of_format_1_still_opens():
    replica = Replica(LAYOUT)
    replica.apply(b"2900/3", (STORED / "count-entry-1.json").read_bytes())
    assert replica.table.posts("zorblax") == 9
    assert replica.table.posts("zorblax", "gist") == 7
    assert replica.table.index.near("zorblox") == {"zorblax"}
    replica.apply(b"2900/3", None)
    assert replica.table.total == {}
    assert replica.table.communities == {}
    assert replica.table.index.words == set()


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"format": 3}, IncompatibleRecordError),
        ({"layout": replace(LAYOUT, shards=2).numbers}, IncompatibleRecordError),
        ({"format": "x"}, CorruptRecordError),
        ({"counts": {"": {"pain": -1}}}, CorruptRecordError),
        ({"counts": {"": {"pain": "1"}}}, CorruptRecordError),
        ({"counts": {"": ["pain"]}}, CorruptRecordError),
        ({"shard": 99}, CorruptRecordError),
    ],
)
def test_records_that_would_miscount_are_refused(change, error):
    fields = json.loads(CountRecord(1, 0, Tally()).encode(LAYOUT, 1000)) | change
    with pytest.raises(error):
        CountRecord.decode(json.dumps(fields).encode(), LAYOUT)


def test_a_replica_never_takes_an_entry_back_to_an_older_delta():
    layout = Layout(bucket_seconds=10, buckets=3, shards=1, partitions=1)
    replica = Replica(layout)
    for offset, posts, held in ((5, 37, 37), (3, 22, 37), (6, 38, 38)):
        entry = CountRecord(1, 0, Tally({"": Counter(word=posts)}), offset)
        replica.apply(entry.key, entry.encode(layout, 1000))
        assert replica.table.posts("word") == held


def topic_after(deltas, stored=()):
    """Adds each delta alone to some stored records, and returns all the records of the counts topic."""
    topic = list(stored)
    folder = Folder(LAYOUT, 1000, pytest.fail)
    for record in stored:
        folder.load(*record)
    for offset, delta in enumerate(deltas, len(stored)):
        topic += folder.fold([replace(delta, offset=offset)], 10**6).items()
    return topic


def replica_of(topic):
    replica = Replica(LAYOUT)
    for key, value in topic:
        replica.apply(key, value)
    return replica


def replica_after(deltas):
    return replica_of(topic_after(deltas))


def pain(bucket, timing=DATED, other_words=0):
    return CountRecord(bucket, 0, Tally({"": Counter(["pain", *map(name, range(other_words))])}), timing=timing)


def in_format_1(buckets, ahead=()):
    """Returns an entry for each bucket. Those in `ahead` were past the window's end."""
    sample = json.loads((STORED / "count-entry-1.json").read_bytes())
    del sample["offset"]
    records = []
    for offset, bucket in enumerate([*buckets, *ahead]):
        fields = sample | {"bucket": bucket, "shard": 0, "counts": {"": {"stored": 1}}}
        if bucket in ahead:
            fields["is_ahead"] = True
        records.append((b"%d/0" % bucket, orjson.dumps(fields | {"offset": offset})))
    return records


def test_a_feed_with_no_dates_goes_on_rolling_from_format_1():
    stored = in_format_1(range(100, 152))
    for weeks, left in ((1, 52), (11, 42), (53, 0)):
        deltas = [pain(151 + week, UNDATED) for week in range(weeks)]
        assert replica_of(topic_after(deltas, stored)).table.posts("stored") == left


def test_undated_posts_expire_nothing_of_a_backfill_in_format_1():
    stored = in_format_1(range(100, 152), ahead=[900])
    assert replica_of(topic_after([pain(900, UNDATED), pain(901, UNDATED)], stored)).table.posts("stored") == 53


def test_a_late_reader_keeps_a_large_undated_bucket_that_a_dated_post_has_joined():
    topic = topic_after([pain(7, UNDATED, other_words=200), pain(7), pain(200, UNDATED)])
    # Another partition may tell it of the window's end first.
    assert replica_of([topic[-1], *topic[:-1]]).table.posts("pain") == 3


@pytest.mark.parametrize("timing", [DATED, UNDATED])
def test_a_slow_reader_stays_right_when_compaction_has_dropped_the_tombstones(timing):
    deltas = []
    for bucket in range(0, 120, 10):
        deltas += [pain(bucket, timing, other_words=200), *(pain(bucket, timing) for _ in range(15))]
    topic = topic_after(deltas)
    last_of_key = {key: at for at, (key, _) in enumerate(topic)}
    assert {key.count(b"/") for key, value in topic if value is None} == {1, 2}
    for read in range(0, len(topic), 17):
        compacted = [topic[at] for at in sorted(last_of_key.values()) if at >= read and topic[at][1]]
        assert replica_of(topic[:read] + compacted).table.posts("pain") == 6 * 16


@pytest.mark.parametrize(
    ("buckets", "posts"),
    [
        ([(7, DATED), (200, UNDATED), (8, DATED)], 3),
        ([(200, UNDATED), (7, DATED), (8, DATED)], 3),
        ([(7, UNDATED), (200, UNDATED)], 1),
        ([(7, UNDATED), (200, DATED)], 1),
        ([(7, DATED), (200, UNDATED), (200, Timing(is_ahead=True))], 3),
    ],
)
def test_undated_posts_expire_only_their_own_kind(buckets, posts):
    deltas = [pain(bucket, timing) for bucket, timing in buckets]
    assert replica_after(deltas).table.posts("pain") == posts


@pytest.mark.parametrize("writers", [1, 8])
def test_the_writers_of_a_word_add_up_over_deltas_and_buckets(writers):
    deltas = []
    for number in range(8):
        marks = {"sertraleen": mark_of("sertraleen", f"writer {number % writers}")}
        deltas.append(CountRecord(7 + number // 3, 0, Tally({"": Counter(sertraleen=1)}, marks)))
    assert replica_after(deltas).table.posts("sertraleen") == writers
