"""An input that cannot be read holds up no other, and a metric names it."""

import json
import re
import time

import pytest
from confluent_kafka import Producer
from confluent_kafka.admin import AclBinding, AclBindingFilter

from tests.support.kafka import Kafka
from tests.support.workers import Deployment, http, wait_for

pytestmark = pytest.mark.long


@pytest.fixture
def inputs(on_kafka):
    on_kafka.topics["other"] = f"{on_kafka.name}.other"
    on_kafka.settings["input_topic"] = f"{on_kafka.topics['input']},{on_kafka.topics['other']}"
    return on_kafka


def is_stuck(worker, topic, **labels):
    return worker.metric("lexnorm_input_stuck", topic=topic, **labels) > 0


@pytest.mark.parametrize("operation", ["READ", "ALL"])
def test_a_denied_topic_also_across_a_restart(inputs, admin, operation):
    worker = inputs.start("normalizer")
    other = inputs.topics["other"]
    assert worker.stop() == 0
    inputs.send({"id": "waiting", "text": "fine"}, topic="other")
    rules = [("ALL", "ALLOW"), (operation, "DENY")]
    for done in admin.create_acls(
        [AclBinding("TOPIC", other, "LITERAL", "User:*", "*", *rule) for rule in rules]
    ).values():
        done.result()
    worker = inputs.start("normalizer")
    wait_for(lambda: is_stuck(worker, other), inputs.logs)
    assert inputs.normalized({"text": "a hedache"}) == "a headache"
    assert len(inputs.read("output")) == 1

    for done in admin.delete_acls([AclBindingFilter("TOPIC", other, "LITERAL", None, None, "ANY", "DENY")]).values():
        done.result()
    inputs.wait_for_records("output", 2)
    wait_for(lambda: not is_stuck(worker, other), inputs.logs)


def test_a_deleted_topic_also_when_a_restart_makes_it_again(inputs, admin):
    def send_week(text, timestamp):
        posts = [{"text": f"day {day} on {text}", "created_at": 1_650_000_000} for day in range(7)]
        inputs.send(*posts, topic="other", partition=0, timestamp=timestamp)
        wait_for(lambda: inputs.counted(text) == 7, inputs.logs)

    inputs.start("counter")
    worker = inputs.start("normalizer")
    other = inputs.topics["other"]
    send_week("zelquorafen", int(1000 * time.time()))
    admin.delete_topics([other])[other].result()
    wait_for(lambda: is_stuck(worker, other, reason="missing"), inputs.logs)
    assert inputs.normalized({"text": "a hedache"}) == "a headache"
    assert worker.is_ready()

    assert worker.stop() == 0
    inputs.start("normalizer")
    inputs.producer = Producer({"bootstrap.servers": inputs.address})
    send_week("velotrazib", int(1000 * time.time()) - 3_600_000)


def test_a_batch_that_cannot_be_decompressed_is_neither_skipped_nor_in_the_way(tmp_path, needs_java):
    """A broker refuses to take such a batch, so it is damaged on the broker's disk."""
    with Kafka(tmp_path) as kafka, Deployment(kafka.address, tmp_path) as deployment:
        topic = deployment.topics["input"]
        assert deployment.start("normalizer").stop() == 0
        packing = Producer({"bootstrap.servers": kafka.address, "compression.type": "gzip"})
        for number in range(3):
            packing.produce(topic, json.dumps({"id": number, "text": "fine " * 100}), partition=1)
            packing.flush()
        (segment,) = (tmp_path / kafka.node.name).glob(f"{topic}-1/*.log")
        second = [match.start() for match in re.finditer(b"\x1f\x8b\x08", segment.read_bytes())][1]
        with segment.open("r+b") as file:
            file.seek(second)
            file.write(b"\0\0")

        worker = deployment.start("normalizer")
        wait_for(lambda: is_stuck(worker, topic, partition="1", reason="unreadable"), deployment.logs)
        deployment.send({"id": "other", "text": "fine"}, partition=2)
        deployment.wait_for_records("output", 2)
        wait_for(lambda: http(f"{worker.url}/readyz")[0] == 503, "the stop to show")
        assert sorted(str(post["id"]) for post in deployment.values("output")) == ["0", "other"]
        with segment.open("r+b") as file:
            file.seek(second)
            file.write(b"\x1f\x8b")
        deployment.wait_for_records("output", 4)
        wait_for(worker.is_ready, "readiness")
