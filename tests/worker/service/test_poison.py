"""No one record stops the stream."""

import json

import pytest

from tests.support.schemas import validate
from tests.support.topics import send_with_a_bad_header
from tests.support.workers import wait_for

pytestmark = pytest.mark.long


def ids(records):
    return [json.loads(record.value())["id"] for record in records]


@pytest.mark.parametrize("earlier", [0, 200])
def test_a_header_name_that_is_not_utf_8(on_kafka, earlier):
    """The interpreter makes a call in another way once it has made it often."""
    on_kafka.start("normalizer")
    on_kafka.send(*[{"id": 0, "text": "earlier"}] * earlier, partition=0)
    send_with_a_bad_header(on_kafka, b'{"id": 1, "text": "a"}')
    on_kafka.send({"id": 2, "text": "second"}, partition=0)
    assert ids(on_kafka.wait_for_records("output", earlier + 1)) == [0] * earlier + [2]
    (letter,) = on_kafka.values("dead_letter")
    assert letter["reason"] == "bad_field"
    assert json.loads(letter["value"])["id"] == 1


@pytest.mark.parametrize("compacted", [["output"], ["corrections", "dead_letter"]], ids="+".join)
def test_posts_with_no_key_for_a_compacted_topic(on_kafka, configure, compacted):
    """The worker first learns of it from the broker's refusal, and after a restart from the topic's settings."""
    worker = on_kafka.start()
    for topic in compacted:
        configure(topic, "cleanup.policy", "compact")
    for first in (0, 12):
        for number in range(first, first + 12):
            post = json.dumps({"id": number, "text": f"nausia on day {number}"})
            on_kafka.producer.produce(on_kafka.topics["input"], post, None if number % 4 == 1 else "key", 0)
        wait_for(
            lambda first=first: not on_kafka.producer.flush(1) and on_kafka.counted("nausia") >= (first + 12) * 3 // 4,
            on_kafka.logs,
        )
        assert worker.metric("lexnorm_failures_total") == 0
        assert worker.stop() == 0
        worker = on_kafka.start()

    assert ids(on_kafka.read("output")) == [number for number in range(24) if number % 4 != 1]
    letters = on_kafka.values("dead_letter")
    validate("dead-letter", letters)
    assert [(one["reason"], json.loads(one["value"])["id"]) for one in letters] == [
        ("bad_field", at) for at in range(1, 24, 4)
    ]
    assert on_kafka.counted("nausia") == len(on_kafka.read("corrections")) == 18


def test_each_topic_has_its_own_size_limit(on_kafka, configure):
    on_kafka.start("normalizer").stop()
    configure("corrections", "max.message.bytes", "5000")
    configure("dead_letter", "max.message.bytes", "5000")
    on_kafka.start("normalizer")
    on_kafka.send({"id": 1, "text": "a hedache " + "and more words " * 2000}, b"{" + b" " * 30_000, partition=0)
    assert ids(on_kafka.wait_for_records("output", 1)) == [1]
    (letter,) = on_kafka.wait_for_records("dead_letter", 1)
    assert 4000 < len(letter.value()) < 5000


def test_of_two_workers_with_one_instance_id_the_fenced_one_ends(on_kafka):
    first = on_kafka.start("normalizer", instance_id="same")
    second = on_kafka.start("normalizer", instance_id="same")
    for partition in range(4):
        on_kafka.send({"id": partition, "text": "some words"}, partition=partition)
    wait_for(lambda: on_kafka.send({"id": "more", "text": "more"}) or first.process.poll() is not None, on_kafka.logs)
    assert first.process.returncode == 1
    assert "--instance-id same" in first.log
    wait_for(lambda: set(range(4)) <= set(ids(on_kafka.read("output"))), on_kafka.logs)
    assert second.is_ready()


def test_a_key_that_every_event_would_repeat_cannot_fill_a_transaction(on_kafka):
    on_kafka.start("normalizer")
    on_kafka.send({"id": 1, "text": "a hedache and " * 100}, key=b"k" * 500_000, partition=0)
    on_kafka.send({"id": 2, "text": "second"}, partition=0)
    assert ids(on_kafka.wait_for_records("output", 1)) == [2]
    (letter,) = on_kafka.values("dead_letter")
    assert letter["reason"] == "output_too_large"
    assert json.loads(letter["value"])["id"] == 1


def test_a_batch_that_fails_for_its_size_is_tried_in_smaller_ones(on_kafka, tmp_path):
    on_kafka.start("normalizer").stop()
    on_kafka.send(*({"id": number, "text": "fine"} for number in range(80)), partition=0)
    settings = {"batch_size": 100, "most_in_a_transaction": 70, "faults": tmp_path}
    worker = on_kafka.spawn("run", "--role", "normalizer", module="tests.chaos.faulty_worker", **settings)
    assert ids(on_kafka.wait_for_records("output", 80)) == list(range(80))
    assert worker.metric("lexnorm_failures_total", stage="produce") > 0
