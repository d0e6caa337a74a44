"""A batch, with no broker."""

import gc
import json
from types import SimpleNamespace

import pytest
from confluent_kafka import Message
from hypothesis import given
from hypothesis import strategies as st

from lexnorm_core.counts.window import WEEK
from worker.correcting.corrector import Corrector
from worker.kafka.settings import BrokerSettings, RegistrySettings
from worker.posts.privacy import redact_message
from worker.service.counts_topic.layout import Layout
from worker.service.counts_topic.replica import Replica
from worker.service.limits import TopicLimits
from worker.service.metrics import Metrics
from worker.service.normalizer.batch import BatchProcessor
from worker.service.normalizer.deltas import DeltaBuilder
from worker.service.normalizer.input_records import size_of_input
from worker.service.role_context import Settings
from worker.settings.correcting import CorrectorSettings, PrivacySettings, WindowSettings
from worker.settings.inputs import FieldSettings
from worker.settings.service import ServiceSettings, TopicSettings

TOPICS = TopicSettings()
WRITTEN = [TOPICS.output_topic, TOPICS.corrections_topic, TOPICS.dead_letter_topic, TOPICS.deltas_topic]


def record(value, **parts):
    return Message(topic="posts.raw", partition=0, offset=0, value=value, **parts)


def records_alive():
    return sum(type(one) is Message for one in gc.get_objects())


@pytest.fixture(scope="module")
def processor():
    layout = Layout(bucket_seconds=WEEK, buckets=52, shards=16, partitions=1)
    settings = Settings(
        broker=BrokerSettings(),
        corrector=CorrectorSettings(),
        window=WindowSettings(),
        topics=TOPICS,
        registry=RegistrySettings(),
        fields=FieldSettings(),
        service=ServiceSettings(),
        privacy=PrivacySettings(),
        learn=True,
    )
    cluster = SimpleNamespace(partitions=dict.fromkeys(WRITTEN, 1), topic_configs={})
    context = SimpleNamespace(settings=settings, cluster=cluster, layout=layout, metrics=Metrics())
    replica = Replica(layout)
    corrector = Corrector(CorrectorSettings(), replica.table)
    deltas = DeltaBuilder(replica, context.metrics)
    return BatchProcessor(context, corrector, deltas, TopicLimits(context, WRITTEN))


@pytest.mark.parametrize(
    ("reason", "value"),
    [
        ("bad_json", b'{"text'),
        ("not_text", b"\xff\xfe"),
        ("too_large", b"a" * 600_000),
        ("output_too_large", b"thx " * 12_000),
    ],
    ids=lambda one: one if isinstance(one, str) else "",
)
def test_a_dead_letter_does_not_keep_its_batch_in_memory(processor, reason, value):
    """The collector goes by the number of objects, so hundreds of large batches could wait for it."""

    def reasons():
        outgoing = processor.process([record(b"a hedache"), record(value)]).outgoing
        return [json.loads(one.value)["reason"] for one in outgoing if one.topic == TOPICS.dead_letter_topic]

    assert reasons() == [reason]
    gc.collect()
    gc.disable()
    try:
        before = records_alive()
        reasons()
        assert records_alive() == before
    finally:
        gc.enable()


def comment(name, body, *replies):
    listing = {"kind": "Listing", "data": {"children": list(replies)}}
    return {"kind": "t1", "data": {"id": name, "subreddit": "gist", "body": body, "replies": listing}}


def written(processor, value, topic=TOPICS.output_topic):
    """Returns the values for one topic, with the id of its post for each tombstone."""
    outgoing = processor.process([record(json.dumps(value).encode(), key=b"k")]).outgoing
    of_topic = [one for one in outgoing if one.topic == topic]
    return [json.loads(one.value) if one.value else dict(one.headers)["lexnorm-post-id"] for one in of_topic]


def test_the_replies_inside_a_message_are_posts_too(processor):
    replies = [comment("b", "I had a hedache", comment("c", "I had some nausia")), comment("d", "[deleted]")]
    first, second, deleted, own = written(processor, comment("a", "it is fine for me", *replies))
    assert [first["normalized"], second["normalized"]] == ["I had a headache", "I had some nausea"]
    assert deleted == b"d"
    assert own["id"] == "a"
    assert "warning" not in own

    deleted, *others = written(processor, comment("a", "[deleted]", *replies))
    assert deleted == b"a"
    assert len(others) == 3


def test_a_message_gets_one_dead_letter_however_many_of_its_replies_are_bad(processor):
    thread = comment("a", "fine", comment("x" * 600, "one"), comment("b", "two"), comment("y" * 600, "three"))
    assert [post["id"] for post in written(processor, thread)] == ["b", "a"]
    assert len(written(processor, thread, TOPICS.dead_letter_topic)) == 1


@pytest.mark.parametrize(("versions", "tombstones"), [(4, 6), (1002, 0)])
def test_one_event_may_take_back_several_posts_but_not_a_flood(processor, versions, tombstones):
    history = [str(number) for number in range(1, versions + 1)]
    edit = {"data": {"id": history[-1], "text": "fine", "edit_history_tweet_ids": history}}
    outgoing = processor.process([record(json.dumps(edit).encode(), key=b"k")]).outgoing
    assert sum(one.value is None for one in outgoing) == tombstones
    assert any(one.topic == TOPICS.dead_letter_topic for one in outgoing) == (not tombstones)


@pytest.mark.parametrize(
    "value",
    [
        b'{"note": "write to jenrx@example.org or call 555-867-5309", "phone": 5558675309, "user": {"name": "jenrx"}}',
        b'{"author": "jenrx", "user": {"name": "jenrx"}, "text": "hi\\njenrx\\u0040example.org, call\\n555-867-5309',
        b'{"text": "see https:\\/\\/example.org\\/jenrx", "phone": 5558675309, "author": "jenrx',
        b"<?xml jenrx@example.org",
        b"\xff jenrx@example.org",
        "jenrx@example.org".encode("utf-16-le"),
        b"a " * 49_997 + b"jenrx@example.org",
    ],
    ids=range(7),
)
def test_a_redacted_dead_letter_holds_no_address(value):
    masked, _ = redact_message(value)
    assert b"jenrx" not in masked.replace(b"\0", b"")
    assert b"5309" not in masked


@given(st.text('{}[]":,\\ud8a0 \n', max_size=30))
def test_any_text_can_be_redacted_for_a_dead_letter(text):
    masked, is_whole = redact_message(text.encode())
    assert is_whole
    masked.decode()


def test_keys_and_headers_count_towards_the_size_of_a_batch():
    assert size_of_input(record(b"v" * 100, key=b"k" * 1000, headers=[("h", b"x" * 10_000)])) > 11_100
