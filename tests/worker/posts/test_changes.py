"""A deletion or an edit names its post by the id that the post itself gets."""

import json

import pytest

from worker.posts.parsing import parse_message
from worker.posts.post import Skipped
from worker.settings.inputs import FieldSettings

TEXT = "Humira gave me a rash"
WHEN = "2026-01-05T10:00:00Z"
TWEET = {"data": {"id": "7", "text": TEXT, "edit_history_tweet_ids": ["7"]}}
TOOT = {"id": "11", "spoiler_text": "", "content": f"<p>{TEXT}</p>", "url": "https://m.example/@jo/11"}
NOTE = {"type": "Note", "id": "https://m.example/s/1", "attributedTo": "https://m.example/jo", "content": TEXT}
SUBMISSION = {"id": "a", "subreddit": "gout", "title": "Humira", "selftext": TEXT, "permalink": "/r/gout/comments/a/"}
DISCOURSE = {"id": 91, "post_number": 2, "version": 1, "cooked": TEXT}
SLACK = {"type": "message", "user": "U1", "text": TEXT, "ts": "1767607200.000100", "client_msg_id": "m1"}
SLACK_EVENT = {"type": "message", "ts": "1767607999.000100", "previous_message": SLACK}
LEMMY = {"id": 3, "ap_id": "https://l.example/comment/3", "content": TEXT}
HACKER_NEWS = {"id": 8, "time": 1767607200, "type": "comment", "parent": 2}
TEAMS = {"id": "4", "messageType": "message", "body": {"contentType": "html", "content": TEXT}}
ROW = {"post_id": 7, "body": TEXT}


def commit(operation, collection="app.bsky.feed.post"):
    fields = {"operation": operation, "collection": collection, "rkey": "k"}
    if operation != "delete":
        fields["record"] = {"text": TEXT}
    return {"did": "did:plc:a", "kind": "commit", "commit": fields}


def activity(kind, inside):
    return {"type": kind, "actor": "https://m.example/jo", "object": inside}


def change(op, before=None, after=None):
    return {"op": op, "source": {"connector": "postgresql"}, "before": before, "after": after}


def kcat(payload):
    return {"topic": "posts", "partition": 0, "offset": 4, "key": "p1", "payload": payload}


def parse(record, **settings):
    return parse_message(json.dumps(record).encode(), FieldSettings(**settings))


DELETIONS = {
    "X v1.1": ({"id": 7, "id_str": "7", "text": TEXT}, {"delete": {"status": {"id": 7, "id_str": "7"}}}),
    "X compliance": (TWEET, {"data": {"delete": {"tweet": {"id": "7"}, "event_at": WHEN}}}),
    "X batch": (TWEET, {"id": "7", "action": "delete", "reason": "deleted"}),
    "X activity": (TWEET, {"data": {"event_type": "post.delete", "payload": {"id": "7"}}}),
    "Jetstream": (commit("create"), commit("delete")),
    "Mastodon": ({"event": "update", "payload": json.dumps(TOOT)}, {"event": "delete", "payload": "11"}),
    "ActivityPub": (activity("Create", NOTE), activity("Delete", {"type": "Tombstone", "id": NOTE["id"]})),
    "a group": (NOTE, activity("Announce", activity("Delete", NOTE["id"]))),
    "Debezium": (change("c", after=ROW), change("d", before={"post_id": 7, "body": None})),
    "Connect": ({"schema": {}, "payload": change("c", after=ROW)}, {"schema": {}, "payload": change("d", ROW)}),
    "flattened": (ROW | {"__deleted": "false"}, ROW | {"__deleted": "true"}),
    "flattened in Connect": (ROW, {"schema": {}, "payload": {"post_id": 7, "body": None, "__deleted": "true"}}),
    "kcat": (kcat(json.dumps({"id": "p1", "text": TEXT})), kcat(None)),
    "Discourse": ({"post": DISCOURSE}, {"post": DISCOURSE | {"deleted_at": WHEN}}),
    "Slack": (SLACK, SLACK_EVENT | {"subtype": "message_deleted", "deleted_ts": SLACK["ts"]}),
    "Slack thread": (SLACK, SLACK_EVENT | {"subtype": "message_changed", "message": {"subtype": "tombstone"}}),
    "Reddit": (SUBMISSION, SUBMISSION | {"selftext": "[deleted]"}),
    "Reddit link": (SUBMISSION, SUBMISSION | {"selftext": "", "removed_by_category": "deleted"}),
    "Lemmy": ({"comment": LEMMY}, {"comment": LEMMY | {"deleted": True}}),
    "Hacker News": (HACKER_NEWS | {"by": "jo", "text": TEXT}, HACKER_NEWS | {"deleted": True}),
    "Teams": (TEAMS, TEAMS | {"deletedDateTime": WHEN}),
}


@pytest.mark.parametrize("name", DELETIONS)
def test_a_deletion_has_the_id_of_its_post(name):
    post, deletion = map(parse, DELETIONS[name])
    assert post.text.endswith(TEXT)
    assert not post.is_edit
    assert deletion.reason == "deleted"
    assert deletion.post_ids == (post.id,)


def test_a_deletion_is_seen_where_the_user_names_the_fields():
    row = {"key": 7, "id": 1, "wording": TEXT}
    assert parse(change("d", row), text_field="after.wording", id_field="after.key").post_ids == (7,)
    assert parse(row | {"__deleted": True}, text_field="wording", id_field="key").post_ids == (7,)
    assert parse(SUBMISSION | {"selftext": "[deleted]"}, text_field="title").post_ids == ("a",)


@pytest.mark.parametrize("record", [{"schema": {"type": "struct"}, "payload": None}, change("t")])
def test_a_deletion_may_name_no_post(record):
    deletion = parse(record)
    assert deletion.reason == "deleted"
    assert deletion.post_ids == ()


@pytest.mark.parametrize(
    "record",
    [
        commit("delete", "app.bsky.feed.like"),
        {"delete": {"favorite": {"tweet_id_str": "7"}}},
        activity("Delete", "https://m.example/jo"),
        activity("Undo", activity("Delete", NOTE["id"])),
    ],
)
def test_a_deleted_like_or_account_is_no_deleted_post(record):
    assert parse(record) == Skipped("not_a_post")


EDITS = {
    "Jetstream": (commit("create"), commit("update")),
    "Mastodon": (TOOT | {"edited_at": None}, TOOT | {"edited_at": WHEN}),
    "Mastodon's stream": (TOOT, {"event": "status.update", "payload": json.dumps(TOOT)}),
    "ActivityPub": (activity("Create", NOTE), activity("Update", NOTE)),
    "Reddit": (SUBMISSION | {"edited": "False"}, SUBMISSION | {"edited": 1767607200.0}),
    "Discourse": (DISCOURSE, DISCOURSE | {"version": 2}),
    "Slack": (SLACK, SLACK_EVENT | {"subtype": "message_changed", "message": SLACK}),
    "Debezium": (change("r", after=ROW), change("u", ROW, ROW)),
    "flattened": (ROW | {"__op": "c"}, ROW | {"__op": "u"}),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_marked_and_keeps_its_id(name):
    post, edit = map(parse, EDITS[name])
    assert not post.is_edit
    assert edit.is_edit
    assert edit.id == post.id


def test_an_edit_on_x_replaces_only_the_earlier_ids():
    edit = parse({"id": "8", "text": TEXT, "edit_history_tweet_ids": ["7", "8", "9"]})
    assert edit.is_edit
    assert edit.replaces == ("7",)


@pytest.mark.parametrize(
    ("record", "url"),
    [
        (TWEET, "https://x.com/i/status/7"),
        (TOOT, "https://m.example/@jo/11"),
        (commit("create"), "https://bsky.app/profile/did:plc:a/post/k"),
        (SUBMISSION | {"url": "https://news.example/story"}, "https://www.reddit.com/r/gout/comments/a/"),
        (SUBMISSION | {"permalink": None, "url": "https://news.example/story"}, None),
        (ROW | {"Link": "https://forum.example/7"}, "https://forum.example/7"),
        (ROW | {"url": "javascript:alert(1)"}, None),
    ],
)
def test_a_post_has_its_own_address(record, url):
    assert parse(record).url == url
