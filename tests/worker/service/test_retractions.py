"""A deletion or an edit reaches every topic that holds the post's text."""

import json
import re

import pytest

from tests.support.schemas import validate
from tests.support.workers import ROOT, wait_for

TOPICS = ("output", "corrections", "mentions")
TEXT = "Eliquis gave me a bad hedache"
LINK = "https://forum.example/users/jenrx/notes/1"


@pytest.fixture
def watching(on_kafka, write):
    on_kafka.settings["watch"] = write("watch.txt", "Eliquis\nHumira\nEnbrel\nGleevec\n")
    return on_kafka


def tweet(text, *history):
    return {"data": {"id": history[-1], "text": text, "edit_history_tweet_ids": list(history)}}


def deleted_tweet(post_id):
    return {"data": {"delete": {"tweet": {"id": post_id, "author_id": "2"}, "event_at": "2026-12-05T10:30:00Z"}}}


def tombstones(deployment, topic):
    """Each one's key, reason and post's id."""
    records = [record for record in deployment.read(topic) if record.value() is None]
    return [(one.key(), *map(dict(one.headers()).get, ("lexnorm-reason", "lexnorm-post-id"))) for one in records]


def live_posts(deployment, reverse=False):
    """Runs the manual's consumer. It is given whole partitions, one after another."""
    (source,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/messages.md").read_text(), re.DOTALL)
    records = sorted(deployment.read("output"), key=lambda record: record.partition(), reverse=reverse)
    names = {"records": records}
    exec(source, names)
    return sorted(post["text"] for posts in names["live"].values() for post in posts.values())


def settle(deployment, worker, messages):
    wait_for(lambda: worker.metric("lexnorm_latency_seconds_count") == messages, deployment.logs)


def test_deletions_reach_all_three_topics_and_spare_the_other_posts_of_their_key(watching):
    worker = watching.start("normalizer")
    watching.send({"id": "p1", "text": TEXT}, None, key="p1", partition=1, headers={"trace": "7"})
    watching.send(tweet(TEXT, "1"), tweet("Eliquis is fine", "2"), deleted_tweet("1"), key="author", partition=2)
    watching.send({"id": 3, "text": TEXT}, {"id": 4, "text": "it stays"}, key="forum", partition=3)
    watching.send(None, key="forum", partition=3, headers={"lexnorm-post-id": "3"})
    settle(watching, worker, 8)

    expected = {(b"p1", b"deleted", None), (b"author", b"deleted", b"1"), (b"forum", b"deleted", b"3")}
    for topic in TOPICS:
        assert sorted(tombstones(watching, topic)) == sorted(expected)
        first, second = (record for record in watching.read(topic) if record.partition() == 1)
        assert first.value() is not None
        assert (b"7" in dict(second.headers()).values()) == (topic == "output")
    assert live_posts(watching) == ["Eliquis is fine", "it stays"]
    assert worker.metric("lexnorm_retracted_posts_total", reason="deleted") == 3

    shown = watching.command("tail", watching.topics["mentions"])
    assert shown.stdout.splitlines().count("null") == 3
    assert "the post 1 was deleted" in shown.stderr
    assert "all with the key p1 was deleted" in shown.stderr


def test_an_edit_takes_back_the_earlier_events_first_and_each_message_has_its_version(watching):
    worker = watching.start("normalizer")
    first = {"id": "p1", "text": "Started Humera today", "url": "https://forum.example/p1"}
    watching.send(first, first | {"text": "it was Enbrel, and a hedache", "edited": True}, key="k", partition=0)
    settle(watching, worker, 2)

    old, new = watching.values("output")
    assert old["text_version"] != new["text_version"]
    assert "replaces" not in old
    assert new["replaces"] == ["p1"]
    for topic, schema in (("corrections", "correction-event"), ("mentions", "mention")):
        before, tombstone, after = watching.values(topic)
        assert tombstone is None
        assert [before["text_version"], after["text_version"]] == [old["text_version"], new["text_version"]]
        assert tombstones(watching, topic) == [(b"k", b"edited", b"p1")]
        validate(schema, [before, after])
    assert [before["term"], after["term"]] == ["Humira", "Enbrel"]
    assert after["url"] == "https://forum.example/p1"
    assert live_posts(watching) == ["it was Enbrel, and a hedache"]


def test_an_edit_on_x_finds_the_earlier_posts_under_their_own_keys(watching):
    worker = watching.start("normalizer")
    watching.send(tweet("Started Humera today", "1"), key="1", partition=1)
    watching.send(tweet("Started Humira", "1", "2"), key="2", partition=2)
    settle(watching, worker, 2)
    watching.send(tweet("it was Enbrel", "1", "2", "3"), key="3", partition=3)
    settle(watching, worker, 3)
    for topic in TOPICS:
        # This is what compaction would keep.
        last = {(record.partition(), record.key()): record.value() for record in watching.read(topic)}
        assert {key for (_, key), value in last.items() if value} <= {b"3"}
        assert set(tombstones(watching, topic)) == {(b"1", b"edited", b"1"), (b"2", b"edited", b"2")}
    assert live_posts(watching) == live_posts(watching, reverse=True) == ["it was Enbrel"]


def test_records_with_no_key_also_once_a_topic_is_compacted(watching, configure):
    worker = watching.start("normalizer")
    watching.send(tweet(TEXT, "1"), tweet("it stays", "2"), partition=0)
    watching.send(deleted_tweet("1"), None, partition=1)
    settle(watching, worker, 4)
    assert [tombstones(watching, topic) for topic in TOPICS] == [[(None, b"deleted", b"1")]] * 3
    assert live_posts(watching) == live_posts(watching, reverse=True) == ["it stays"]
    (letter,) = watching.values("dead_letter")
    assert "neither a key nor a post's id" in letter["detail"]

    configure("output", "cleanup.policy", "compact")
    watching.send(deleted_tweet("2"), partition=1)
    settle(watching, worker, 5)
    assert tombstones(watching, "output")[-1] == (b"2", b"deleted", b"2")
    assert tombstones(watching, "mentions")[-1] == (None, b"deleted", b"2")


def test_send_passes_deletions_on_and_redaction_leaves_no_address_in_a_key_or_a_header(watching, write):
    note = {"type": "Note", "id": LINK, "content": f"<p>{TEXT}</p>", "attributedTo": "https://forum.example/jenrx"}
    activities = [
        {"type": "Create", "actor": note["attributedTo"], "object": note},
        {"type": "Delete", "actor": note["attributedTo"], "object": LINK},
    ]
    worker = watching.start("normalizer", redact=True)
    sent = watching.command("send", write("posts.jsonl", [*activities, {"id": 1, "text": "it stays"}]))
    assert "Sent 2 posts and 1 deletion" in sent.stderr
    assert "Skipped" not in sent.stderr
    settle(watching, worker, 3)

    post, _ = (record for record in watching.read("mentions"))
    hashed = json.loads(post.value())["post_id"].encode()
    assert post.key() == hashed
    assert [tombstones(watching, topic) for topic in TOPICS] == [[(hashed, b"deleted", hashed)]] * 3
    assert live_posts(watching) == ["it stays"]
    written = [(one.key(), one.value(), one.headers()) for topic in TOPICS for one in watching.read(topic)]
    assert "jenrx" not in repr(written)


def test_the_platforms_own_deletions(watching, data):
    lines = (data / "exports-unread/deletions-on-kafka.jsonl").read_text().splitlines()
    worker = watching.start("normalizer")
    for row in map(json.loads, lines):
        watching.send(row["value"], key=row["key"])
    settle(watching, worker, len(lines))
    assert live_posts(watching) == []
    for topic in TOPICS:
        last = {record.key(): record.value() for record in watching.read(topic)}
        assert last == dict.fromkeys([b"x1", b"b1", b"m1", b"r1", b"p1"])
