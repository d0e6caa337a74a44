"""The service goes on exactly from the topics that each release left. `tests/stored/README.md` describes them."""

import json
from collections import Counter

import pytest
from confluent_kafka import Consumer, Producer, TopicPartition
from confluent_kafka.admin import NewTopic

from tests.support.workers import ROOT, wait_for

THEN = 1_650_000_000
SAMPLES = [
    pytest.param("topics-1-without-positions", marks=pytest.mark.long),
    pytest.param("topics-1-with-positions", marks=pytest.mark.long),
    "topics-1-with-increments",
    pytest.param("topics-2", marks=pytest.mark.long),
]


@pytest.fixture(params=SAMPLES)
def stored(request, on_kafka, admin):
    """A deployment whose topics hold a sample's records, at their offsets. Its group has no offset yet."""
    text = (ROOT / "tests/stored" / f"{request.param}.jsonl").read_text()
    text = text.replace("posts.raw", on_kafka.topics["input"]).replace(r"\"lexnorm\"", rf"\"{on_kafka.name}\"")
    rows = list(map(json.loads, text.splitlines()))
    on_kafka.settings |= {"partitions": 1, "shards": 2}
    for topic in ("input", "output", "deltas", "counts"):
        name = on_kafka.topics[topic]
        config = {"cleanup.policy": "compact" if topic == "counts" else "delete", "retention.ms": "-1"}
        admin.create_topics([NewTopic(name, 1, config=config)])[name].result()
        restore(on_kafka, topic, [row for row in rows if row["topic"] == topic])
    on_kafka.send({"id": "written before"}, topic="output")
    return on_kafka


def restore(deployment, topic, rows):
    """A gap in the offsets is the marker of a transaction, so committing one there gives the same offsets."""
    producer = Producer({"bootstrap.servers": deployment.address, "transactional.id": f"{deployment.name}-restore"})
    producer.init_transactions()
    offsets = [row["offset"] for row in rows]
    for row in rows:
        if row["offset"] - 1 not in offsets:
            producer.begin_transaction()
        producer.produce(deployment.topics[topic], row["value"], row["key"], 0, timestamp=row["timestamp"])
        if row["offset"] + 1 not in offsets:
            producer.commit_transaction()
    records = deployment.wait_for_records(topic, len(rows)) if rows else []
    assert [record.offset() for record in records] == offsets


def recount(deployment):
    texts = [post["text"] for post in deployment.values("input")]
    return Counter(word for text in texts for word in set(text.split()) if word.isalpha())


def stored_counts(deployment):
    total = Counter()
    for entry in deployment.entries():
        for words in entry["counts"].values():
            total.update(words)
    return total


def send_days(deployment, days):
    deployment.send(*({"community": "gist", "text": f"day {day} on zelquorafen", "created_at": THEN} for day in days))


def test_the_counts_go_on_exactly(stored):
    group = Consumer({"bootstrap.servers": stored.address, "group.id": f"{stored.name}-normalizer"})
    group.commit(offsets=[TopicPartition(stored.topics["input"], 0, len(stored.read("input")))], asynchronous=False)
    group.close()
    assert stored.counted("zelquorafen") == 12

    worker = stored.start()
    wait_for(lambda: stored_counts(stored) == recount(stored), stored.logs)
    send_days(stored, range(16, 20))
    assert stored.normalized({"text": "my zelquorafin dose", "created_at": THEN}) == "my zelquorafen dose"
    wait_for(lambda: stored_counts(stored) == recount(stored), stored.logs)
    assert len(stored.read("output")) == 1 + 5
    assert worker.metric("lexnorm_corrupt_count_records_total") == 0
    assert worker.metric("lexnorm_deleted_unread_total") == 0

    live = stored.live_counts()
    assert live.posts("zelquorafen") == 20
    assert {word: live.posts(word) for word in recount(stored)} == recount(stored)


@pytest.mark.long
def test_a_stale_entry_is_repaired(stored):
    """A counter of release 0.1 that was frozen could write an older entry over a newer one."""
    first = next(record for record in stored.read("counts") if record.key() == b"2728/0")
    counter = stored.start("counter")
    wait_for(lambda: stored_counts(stored) == recount(stored), stored.logs)
    # A delta this large makes the counter rewrite the entry, if it has only written increments so far.
    large = json.loads(first.value()) | {"offset": -1}
    stored.send(large, topic="deltas", key=first.key())
    expected = recount(stored) + sum(map(Counter, large["counts"].values()), Counter())
    wait_for(lambda: stored_counts(stored) == expected, stored.logs)
    assert counter.stop() == 0

    stored.send(first.value(), topic="counts", key=first.key())
    assert stored_counts(stored) != expected
    assert stored.live_counts().table.total == expected
    stored.start("counter")
    wait_for(lambda: stored_counts(stored) == expected, stored.logs)


@pytest.mark.long
def test_expired_offsets_are_noticed(stored):
    refused = stored.spawn("run", "--role", "normalizer")
    assert refused.process.wait(60) == 1
    assert "which was read before" in refused.log
    assert len(stored.read("output")) == 1
