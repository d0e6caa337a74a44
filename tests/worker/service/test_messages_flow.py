"""What a normalizer does with each kind of message, on both brokers."""

import base64
import json
import time

from tests.support.schemas import validate
from tests.support.workers import http, wait_for


def test_posts_keep_their_key_headers_order_and_other_fields(on_any_broker):
    worker = on_any_broker.start()
    for number in range(30):
        post = {"id": number, "community": "gist", "text": f"day {number} with nausia", "likes": [number]}
        on_any_broker.send(
            post, key=f"k{number % 7}", partition=2, headers=[("trace", b"\x00%d" % number), ("empty", None)]
        )

    records = on_any_broker.wait_for_records("output", 30)
    posts = [json.loads(record.value()) for record in records]
    assert [post["id"] for post in posts] == list(range(30))
    assert {record.partition() for record in records} == {2}
    assert records[9].key() == b"k2"
    assert records[9].headers() == [("trace", b"\x009"), ("empty", None)]
    assert posts[9]["normalized"] == "day 9 with nausea"
    assert posts[9]["likes"] == [9]
    # With no time of its own, a post has the record's.
    assert posts[9]["created_at"].startswith(time.strftime("%Y-", time.gmtime()))

    events = on_any_broker.values("corrections")
    assert [(event["post_id"], event["replacement"]) for event in events] == [
        (number, "nausea") for number in range(30)
    ]
    assert len({event["event_id"] for event in events}) == 30
    assert events[0]["evidence"]["distance"] == 1
    validate("normalized-post", posts)
    validate("correction-event", events)

    wait_for(lambda: worker.metric("lexnorm_vocabulary_words") == 3, "the counts to come back")
    wait_for(lambda: on_any_broker.counted("nausia") == 30, "the counts of every batch")
    assert worker.metric("lexnorm_posts_total", community="gist") == 30
    assert worker.metric("lexnorm_edits_total", kind="spelling") == 30
    assert worker.metric("lexnorm_unknown_words_total", stage="before") == 30
    assert worker.metric("lexnorm_unknown_words_total", stage="after") == 0
    assert "nausia" not in http(f"{worker.url}/metrics")[1] + worker.log
    assert http(f"{worker.url}/healthz")[0] == 200
    assert worker.stop() == 0


def test_unusable_messages_become_dead_letters_and_the_rest_go_on(on_any_broker):
    worker = on_any_broker.start("normalizer")
    bad = {
        b'{"id": 1, "text": ': "bad_json",
        b"\xff\xfe\x00caf\xe9": "not_text",
        b'{"id": 2}': "no_text",
        b'{"id": 3, "text": ["a"]}': "bad_field",
        b"[" * 5000: "too_deep",
    }
    like = {"did": "did:plc:x", "time_us": 1, "commit": {"collection": "app.bsky.feed.like", "operation": "create"}}
    on_any_broker.send(*bad, like, None, b"plain hedache", key=b"k", partition=0)

    tombstone, post = on_any_broker.wait_for_records("output", 2)
    assert tombstone.key() == b"k"
    assert tombstone.value() is None
    assert json.loads(post.value())["normalized"] == "plain headache"
    letters = on_any_broker.values("dead_letter")
    validate("dead-letter", letters)
    decode = {"base64": base64.b64decode, "utf-8": str.encode}
    assert {decode[letter["encoding"]](letter["value"]): letter["reason"] for letter in letters} == bad
    assert letters[2]["origin"] == {"topic": on_any_broker.topics["input"], "partition": 0, "offset": 2}
    wait_for(lambda: worker.metric("lexnorm_dead_letters_total") == len(bad), "the metrics")
    assert worker.metric("lexnorm_skipped_events_total", reason="not_a_post") == 1
    assert worker.metric("lexnorm_tombstones_total") == 1


def test_an_output_too_large_for_the_broker_becomes_a_dead_letter_that_fits(on_any_broker):
    on_any_broker.start("normalizer", max_message_bytes=20_000)
    on_any_broker.send({"id": "large", "text": "pls " * 9000}, {"id": "next", "text": "fine"}, partition=0)

    assert json.loads(on_any_broker.wait_for_records("output", 1)[0].value())["id"] == "next"
    (letter,) = on_any_broker.read("dead_letter")
    assert len(letter.value()) < 20_000
    assert {"reason": "output_too_large", "truncated": True}.items() <= json.loads(letter.value()).items()
    assert on_any_broker.read("corrections") == []


def test_floods_reposts_other_languages_and_future_posts_are_not_counted(on_any_broker):
    on_any_broker.start()
    on_any_broker.send(
        *({"id": number, "text": "buy glorbex today"} for number in range(20)),
        {"id": "repost", "text": "RT @someone: glorbex is here"},
        {"id": "spanish", "text": "me duele mucho la cabeza desde que tomo glorbex por la noche"},
        {"id": "future", "text": "glorbex from the future", "created_at": "2099-01-01T00:00:00Z"},
        {"id": "last", "text": "the marker"},
        partition=0,
    )
    wait_for(lambda: on_any_broker.counted("marker") and on_any_broker.counted("glorbex"), "the counts")
    assert on_any_broker.counted("glorbex") == 1
    assert len(on_any_broker.read("output")) == 24


def test_prose_that_is_not_read_is_named_by_its_field(on_kafka):
    worker = on_kafka.start("normalizer")
    prose = "I had a rash after zorbaxitol"
    on_kafka.send(*[{"text": "fine", "notes": prose, "replies": [{"text": prose}]}] * 3, partition=0)
    wait_for(lambda: worker.metric("lexnorm_unread_fields_total", field="notes") == 3, on_kafka.logs)
    assert worker.metric("lexnorm_unread_fields_total") == 3
    assert worker.log.count("neither corrected nor searched, in: notes.") == 1
    assert "zorbaxitol" not in worker.log


def test_a_running_worker_picks_up_a_veto(on_any_broker, write):
    vetoes = write("protected.txt", "# none yet\n")
    worker = on_any_broker.start("normalizer", protected_words=vetoes)
    assert on_any_broker.normalized({"text": "such a hedache"}) == "such a headache"
    vetoes.write_text("Hedache\n")
    wait_for(lambda: "Reloaded the word files" in worker.log, "the reload")
    assert on_any_broker.normalized({"text": "such a hedache"}) == "such a hedache"


def test_redaction_reaches_every_topic(on_any_broker):
    worker = on_any_broker.start(redact=True, log_level="debug")
    on_any_broker.send(
        b'{"text": "ask jenrx@example.org or call 555-867-5309',
        {"id": 1, "text": "hedache, ask @jenrx at jenrx@example.org", "note": "https://example.org/jenrx"},
        headers={"from": "jenrx@example.org"},
        partition=0,
    )
    wait_for(lambda: on_any_broker.counted("hedache"), "the counts")
    written = [
        record.value()
        for topic in ("output", "corrections", "dead_letter", "deltas", "counts")
        for record in on_any_broker.read(topic)
    ]
    assert b"headache, ask -USER- at -EMAIL-" in written[0]
    assert on_any_broker.read("output")[0].headers() == [("from", b"-EMAIL-")]
    assert b"jenrx" not in b"".join(written) + worker.log.encode()
    (record,) = on_any_broker.read("dead_letter")
    letter = json.loads(record.value())
    validate("dead-letter", [letter])
    assert letter["value"] == '{"text": "ask -EMAIL- or call -PHONE-'
    assert letter["redacted"]
    assert record.headers() == [("from", b"-EMAIL-")]


def test_send_and_tail(on_any_broker, write):
    on_any_broker.start("normalizer")
    sent = on_any_broker.command("send", write("posts.csv", "id,text\na,dizy today\nb,too,many\nc,fine\n"))
    assert sent.returncode == 1
    assert "line 3" in sent.stderr
    assert "Sent 2 posts" in sent.stderr
    on_any_broker.wait_for_records("output", 2)
    lines = on_any_broker.command("tail").stdout.splitlines()
    assert sorted(json.loads(line)["normalized"] for line in lines) == ["dizzy today", "fine"]
    assert len(on_any_broker.command("tail", "--limit", 1, "--follow").stdout.splitlines()) == 1
