"""Settings and records that would miscount are refused aloud."""

import json

import pytest
from confluent_kafka.admin import ConfigResource, NewPartitions

from tests.support.counts import tally
from tests.support.kafka import free_port
from tests.support.workers import Deployment, http, wait_for
from worker.service.counts_topic.count_records import CountRecord
from worker.service.counts_topic.layout import Layout

LAYOUT = Layout(bucket_seconds=604800, buckets=52, shards=16, partitions=4)
DELTA = CountRecord(1, 0, tally({"word": 1}))


def refusal(deployment, role="all", **settings):
    worker = deployment.spawn("run", "--role", role, **settings)
    assert worker.process.wait(90) == 1
    return worker.log


@pytest.mark.parametrize(
    ("role", "setting", "message"),
    [
        ("normalizer", "shards", "shards 16, not 8"),
        ("counter", "buckets", "buckets 52, not 8"),
        ("all", "bucket_seconds", "604800, not 8"),
    ],
)
def test_a_changed_layout(on_any_broker, role, setting, message):
    assert on_any_broker.start("normalizer").stop() == 0
    assert message in refusal(on_any_broker, role, **{setting: 8})


def test_added_partitions(on_kafka, admin):
    on_kafka.start("normalizer").stop()
    for done in admin.create_partitions(
        [NewPartitions(on_kafka.topics[name], 6) for name in ("deltas", "counts")]
    ).values():
        done.result()
    assert "partitions 4, not 6" in refusal(on_kafka)


@pytest.mark.parametrize("topic", ["deltas", "counts"])
@pytest.mark.long
def test_a_newer_record_ends_the_whole_process_and_is_not_passed_over(on_kafka, topic):
    worker = on_kafka.start("all")
    newer = json.loads(DELTA.encode(LAYOUT, 1000)) | {"format": 3}
    on_kafka.send(newer, topic=topic, key=DELTA.key, partition=0)
    assert worker.process.wait(60) == 1
    assert "has format 3" in worker.log
    assert "has format 3" in refusal(on_kafka)


def test_a_counter_thread_that_dies_without_an_error_fails_the_role(on_kafka, tmp_path):
    worker = on_kafka.spawn("run", "--role", "counter", module="tests.chaos.faulty_worker", faults=tmp_path)
    worker.wait_until_ready()
    (tmp_path / "counter-end-thread").touch()
    on_kafka.send(DELTA.encode(LAYOUT, 1000), topic="deltas", key=DELTA.key, partition=0)
    assert worker.process.wait(60) == 1
    assert "the counter failed: the thread counter-0 has ended unexpectedly" in worker.log


@pytest.mark.parametrize("topic", ["deltas", "counts"])
@pytest.mark.long
def test_a_corrupt_record_is_reported_and_posts_still_flow(on_kafka, topic):
    worker = on_kafka.start("all")
    on_kafka.send(b"\x00garbage", topic=topic, key=DELTA.key, partition=0)
    wait_for(lambda: worker.metric("lexnorm_corrupt_count_records_total") == 1, "the refusal")
    assert f"corrupt count record in {on_kafka.topics[topic]}[0] at offset" in worker.log
    assert worker.stop() == 0
    on_kafka.start("all")
    assert on_kafka.normalized({"text": "a hedache"}) == "a headache"
    wait_for(lambda: any(b"hedache" in (record.value() or b"") for record in on_kafka.read("counts")), "the counts")


@pytest.mark.long
def test_a_deltas_topic_that_was_made_again(on_kafka):
    worker = on_kafka.start("all")
    on_kafka.send({"id": 1, "text": "some words"})
    wait_for(lambda: on_kafka.counted("words"), "the counts")
    worker.stop()
    assert "is ahead of" in refusal(on_kafka, "counter", deltas_topic=f"{on_kafka.name}.new-deltas")


def test_topics_are_created_with_the_right_settings_unless_that_is_off(on_kafka, admin):
    assert on_kafka.topics["input"] in refusal(on_kafka, create_topics=False)
    on_kafka.start("normalizer", partitions=3)
    topics = admin.list_topics().topics
    assert {len(topics[name].partitions) for topic, name in on_kafka.topics.items() if topic != "mentions"} == {3}

    def own_settings(topic):
        (config,) = admin.describe_configs([ConfigResource("topic", on_kafka.topics[topic])]).values()
        return {name: entry.value for name, entry in config.result().items() if not entry.is_default}

    hour = 3600 * 1000
    assert own_settings("counts")["cleanup.policy"] == "compact"
    assert own_settings("counts")["delete.retention.ms"] == str(hour)
    for topic, days in {"input": 7, "output": 7, "corrections": 7, "deltas": 7, "dead_letter": 30}.items():
        assert own_settings(topic)["retention.ms"] == str(days * 24 * hour)
        assert own_settings(topic)["segment.ms"] == str(24 * hour)


def test_a_topic_limit_lowered_under_a_running_worker_does_not_stall_it(on_kafka, configure):
    on_kafka.start("normalizer")
    configure("output", "max.message.bytes", "30000")
    noise = " ".join(str(number * 7919 % 100_003) for number in range(12_000))
    on_kafka.send({"id": "large", "text": noise}, {"id": "next", "text": "fine"}, partition=0)
    assert [json.loads(record.value())["id"] for record in on_kafka.wait_for_records("output", 1)] == ["next"]
    assert [letter["reason"] for letter in on_kafka.values("dead_letter")] == ["output_too_large"]


def test_with_no_broker_a_worker_waits_unready_and_stops_when_told(tmp_path):
    with Deployment(f"127.0.0.1:{free_port()}", tmp_path) as deployment:
        worker = deployment.spawn("run")
        wait_for(lambda: "No broker answers" in worker.log, "the warning")
        assert http(f"{worker.url}/healthz")[0] == 200
        assert http(f"{worker.url}/readyz")[0] == 503
        assert worker.stop() == 0


def test_a_count_topic_whose_cleanup_would_lose_counts(on_kafka, configure):
    on_kafka.start("normalizer").stop()
    configure("deltas", "cleanup.policy", "compact")
    assert "must have cleanup.policy=delete" in refusal(on_kafka)
    configure("counts", "cleanup.policy", "delete")
    assert "must have cleanup.policy=compact" in refusal(on_kafka)


def test_a_trial_that_would_write_to_a_live_topic_or_join_the_live_group(on_kafka, write):
    on_kafka.settings["watch"] = write("watch.txt", "Eliquis\n")
    live = on_kafka.start("normalizer")
    on_kafka.send({"text": "Eliquis gave me a rash"})
    on_kafka.wait_for_records("mentions", 1)
    assert live.stop() == 0

    own = {f"{topic}_topic": f"{on_kafka.name}.trial-{topic}" for topic in ("output", "corrections", "dead_letter")}
    trial = {"learn": False, "start_from": "earliest", **own}
    assert "Give this run its own --mentions-topic" in refusal(on_kafka, group=f"{on_kafka.name}-trial", **trial)
    assert "Give it its own --group" in refusal(on_kafka, **trial)
    assert len(on_kafka.read("mentions")) == 1
    # The live service itself may stop learning.
    on_kafka.start("normalizer", learn=False)
    assert on_kafka.normalized({"text": "a hedache"}) == "a headache"
