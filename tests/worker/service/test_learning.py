"""The counts, shared through Kafka."""

import gzip
import json
import time
from itertools import product

import pytest
from confluent_kafka import Consumer, Producer, TopicPartition

from tests.support.counts import tally
from tests.support.workers import http, wait_for
from worker.service.counts_topic.count_records import CountRecord
from worker.service.counts_topic.layout import Layout

WEEK = 7 * 24 * 3600
THEN = 1_650_000_000
LAYOUT = Layout(bucket_seconds=WEEK, buckets=52, shards=16, partitions=4)


@pytest.mark.long
def test_a_new_drug_is_learned_shared_kept_and_forgotten(on_any_broker):
    def normalized(text, at=THEN):
        return on_any_broker.normalized({"text": text, "community": "gist", "created_at": at})

    counter = on_any_broker.start("counter")
    teacher = on_any_broker.start("normalizer")
    assert normalized("I started zelquorafen") == "I started zelquorafen"
    assert normalized("I started zelquorafin") == "I started zelquorafin"
    posts = [
        {"id": day, "text": f"day {day} on zelquorafen", "community": "gist", "created_at": THEN} for day in range(30)
    ]
    on_any_broker.send(*posts)
    wait_for(lambda: on_any_broker.counted("zelquorafen") == 31, on_any_broker.logs)
    assert teacher.stop() == 0

    pupil = on_any_broker.start("normalizer")
    assert normalized("my zelquorafin dose") == "my zelquorafen dose"
    variants = on_any_broker.command("variants", "zelquorafen", "--json")
    assert json.loads(variants.stdout)["filter"] == "zelquorafen OR zelquorafin"
    assert json.loads(on_any_broker.command("emerging", "--json").stdout)[0]["word"] == "zelquorafen"
    server = on_any_broker.spawn("serve", port_option="--port").wait_until_ready()
    assert json.loads(http(f"{server.url}/normalize", b"on zelquorafon")[1])["normalized"] == "on zelquorafen"

    counter.kill()
    pupil.kill()
    worker = on_any_broker.start("all")
    assert normalized("more zelquorafin today") == "more zelquorafen today"
    normalized("a clock that is wrong", at=4_000_000_000)
    assert normalized("still on zelquorafin") == "still on zelquorafen"
    assert on_any_broker.counted("zelquorafen") == 31
    assert on_any_broker.counted("zelquorafon") == 0

    on_any_broker.send(*({"text": f"later {number}", "created_at": THEN + 53 * WEEK} for number in range(10)))
    wait_for(lambda: {entry["bucket"] for entry in on_any_broker.entries()} == {THEN // WEEK + 53}, "the tombstones")
    wait_for(lambda: worker.metric("lexnorm_vocabulary_words") == 1, "the normalizer to follow")
    assert normalized("back on zelquorafin", at=THEN + 53 * WEEK) == "back on zelquorafin"


def test_the_counter_ignores_deltas_of_aborted_transactions(on_kafka):
    on_kafka.start("counter")
    producer = Producer({"bootstrap.servers": on_kafka.address, "transactional.id": on_kafka.name})
    producer.init_transactions()
    for word, finish in (("aborted", producer.abort_transaction), ("committed", producer.commit_transaction)):
        delta = CountRecord(1, 0, tally({word: 5}))
        producer.begin_transaction()
        producer.produce(on_kafka.topics["deltas"], delta.encode(LAYOUT, 1000), delta.key, 0)
        producer.flush()
        finish()
    wait_for(lambda: on_kafka.counted("committed") == 5, on_kafka.logs)
    assert len(on_kafka.read("deltas", "read_uncommitted")) == 2
    assert on_kafka.counted("aborted") == 0


@pytest.mark.long
def test_the_reddit_stream_goes_through_two_normalizers_once(on_kafka, data):
    stream = data / "stream/reddit.jsonl.gz"
    with gzip.open(stream) as lines:
        ids, times = zip(*((post["id"], post["created_at"]) for post in map(json.loads, lines)), strict=True)
    counter = on_kafka.start("counter", fold_ms=1000, session_timeout=15)
    normalizers = [on_kafka.start("normalizer", session_timeout=15) for _ in range(2)]
    assert on_kafka.command("send", stream).returncode == 0

    def total(name, **labels):
        return sum(worker.metric(name, **labels) for worker in normalizers)

    wait_for(lambda: total("lexnorm_posts_total") >= len(ids), on_kafka.logs, 400)
    posts = on_kafka.values("output")
    events = on_kafka.values("corrections")
    assert sorted(post["id"] for post in posts) == sorted(ids)
    assert all(worker.metric("lexnorm_posts_total") > 1000 for worker in normalizers)
    assert total("lexnorm_posts_total") == total("lexnorm_latency_seconds_count") == len(ids)
    assert total("lexnorm_posts_edited_total") == sum(bool(post["edits"]) for post in posts)
    assert total("lexnorm_edits_total") == sum(len(post["edits"]) for post in posts) == len(events)
    assert total("lexnorm_edits_total", kind="spelling") == sum(event["kind"] == "spelling" for event in events)
    assert total("lexnorm_dead_letters_total") == len(on_kafka.read("dead_letter")) == 0
    wait_for(lambda: counter.metric("lexnorm_deltas_folded_total") == len(on_kafka.read("deltas")), "the counter")
    wait_for(lambda: total("lexnorm_consumer_lag") + counter.metric("lexnorm_consumer_lag") == 0, "no lag")
    window = {one // WEEK for one in times if one // WEEK > max(times) // WEEK - 52}
    assert {entry["bucket"] for entry in on_kafka.entries()} == window


def test_the_counters_group_shows_how_far_it_has_folded(on_kafka):
    on_kafka.start()
    on_kafka.send({"text": "some words"}, {"text": "more words"})
    deltas = on_kafka.wait_for_records("deltas", 16)
    group = Consumer({"bootstrap.servers": on_kafka.address, "group.id": f"{on_kafka.name}-counter"})
    place = TopicPartition(on_kafka.topics["deltas"], deltas[-1].partition())
    wait_for(lambda: group.committed([place], 10)[0].offset > deltas[-1].offset(), on_kafka.logs)
    group.close()


def test_one_account_teaches_nothing_and_is_not_stored(on_kafka):
    worker = on_kafka.start(log_level="debug")
    on_kafka.send(*({"text": f"day {day} on lexapor", "author": "zqspammer"} for day in range(40)))
    on_kafka.send(*({"text": f"week {day} on zelquorafen", "author": f"writer{day}"} for day in range(12)))
    wait_for(lambda: (on_kafka.counted("day"), on_kafka.counted("zelquorafen")) == (40, 12), on_kafka.logs)
    wait_for(lambda: on_kafka.counted("lexapor") == 40, on_kafka.logs)
    assert on_kafka.normalized({"text": "I take lexapor every day"}) == "I take lexapro every day"
    assert not any(b"zqspammer" in record.value() for topic in ("deltas", "counts") for record in on_kafka.read(topic))
    assert "Faust has fetched" not in worker.log


@pytest.mark.long
def test_a_small_feed_adds_little_to_a_full_bucket_and_stays_exact(on_kafka):
    names = ["zq" + "".join(letters) for letters in product("bdfgkmprtv", repeat=4)]
    filler = "and the pain has been there all day with some more after each new dose that they gave her last week"

    def size():
        return sum(len(one.key()) + len(one) for topic in ("deltas", "counts") for one in on_kafka.read(topic))

    def live_count():
        return json.loads(on_kafka.command("variants", "zelquorafen", "--json").stdout)["variants"][0]["posts"]

    worker = on_kafka.start()
    on_kafka.send(*({"text": f"{' '.join(names[at::1000])} {filler}"} for at in range(1000)))
    wait_for(lambda: on_kafka.counted("pain") == 1000, on_kafka.logs)
    before = size()
    texts = [f"day {day} on zelquorafen {filler} {filler}" for day in range(30)]
    for text in texts:
        on_kafka.send({"text": text})
        time.sleep(0.2)  # One post for each fold.
    wait_for(lambda: on_kafka.counted("zelquorafen") == 30, on_kafka.logs)
    assert size() - before < 30 * len("".join(texts))
    assert on_kafka.normalized({"text": "my zelquorafin dose"}) == "my zelquorafen dose"

    # An open transaction, like that of a frozen normalizer, hides the counter's last commits from the next counter.
    frozen = Producer({"bootstrap.servers": on_kafka.address, "transactional.id": f"{on_kafka.name}-frozen"})
    frozen.init_transactions()
    frozen.begin_transaction()
    for partition in range(4):
        frozen.produce(on_kafka.topics["counts"], b"{}", b"layout/frozen", partition)
    frozen.flush()
    for day in range(3):
        on_kafka.normalized({"text": f"week {day} on zelquorafen"})
        deltas = len(on_kafka.read("deltas"))
        wait_for(lambda deltas=deltas: worker.metric("lexnorm_deltas_folded_total") == deltas, on_kafka.logs)
    worker.kill()
    worker = on_kafka.spawn("run")
    time.sleep(12)  # Long enough to fold those deltas again, if it would.
    frozen.abort_transaction()
    worker.wait_until_ready()
    on_kafka.normalized({"text": "one more on zelquorafen"})
    wait_for(lambda: on_kafka.counted("more") == 1031, on_kafka.logs)
    wait_for(lambda: live_count() == on_kafka.counted("zelquorafen") == 34, on_kafka.logs)
    assert on_kafka.counted("week") == 1033
