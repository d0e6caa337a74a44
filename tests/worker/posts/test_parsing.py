import json
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from worker.posts import json_codec
from worker.posts.parsing import MAX_MESSAGE_BYTES, parse_message, parse_record, parse_single
from worker.posts.platforms.markup import html_to_text
from worker.posts.platforms.pages import flattened
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.settings.inputs import FieldSettings
from worker.util.times import format_time, parse_time, time_zone

WHEN = 1767607200  # 2026-01-05T10:00:00Z
ISO = "2026-01-05T10:00:00.000Z"
TWEET = {"id": 1, "id_str": "1876", "created_at": "Mon Jan 05 10:00:00 +0000 2026", "text": "cut sh…"}
TOOT = {"id": "11", "created_at": ISO, "uri": "https://health.example/s/11", "account": {}, "spoiler_text": ""}
SKEET = {"did": "did:plc:a", "time_us": WHEN * 10**6, "kind": "commit"}
COMMIT = {"operation": "create", "collection": "app.bsky.feed.post", "rkey": "3k", "record": {"text": "whole"}}
RETWEET = {"id": "7", "text": "RT @jo: wh…", "created_at": ISO, "referenced_tweets": [{"type": "retweeted", "id": "6"}]}


def parse(payload, **paths):
    return parse_message(
        payload if isinstance(payload, bytes) else json.dumps(payload).encode(), FieldSettings(**paths)
    )


@pytest.mark.parametrize(
    ("payload", "expected"),
    [
        (TWEET | {"extended_tweet": {"full_text": "whole"}}, ("1876", "whole", "twitter", False)),
        (
            TWEET | {"text": "RT @jo: wh…", "retweeted_status": {"full_text": "whole"}},
            ("1876", "RT @jo: whole", "twitter", True),
        ),
        (
            {"data": {"id": "7", "text": "wh…", "note_tweet": {"text": "whole"}, "created_at": ISO}},
            ("7", "whole", "twitter", False),
        ),
        (
            {"data": RETWEET, "includes": {"tweets": [{"id": "6", "text": "whole"}]}},
            ("7", "RT @jo: whole", "twitter", True),
        ),
        (
            {"id": "a", "title": "Title", "selftext": "**body**", "subreddit": "gout", "created_utc": WHEN},
            ("a", "Title\n\n**body**", "gout", False),
        ),
        (
            {"id": "a", "title": "Title", "selftext": "[removed]", "subreddit": "gout", "created_utc": str(WHEN)},
            ("a", "Title", "gout", False),
        ),
        (
            {"kind": "t1", "data": {"id": "c", "body": "whole", "subreddit": "gout", "created_utc": WHEN + 0.0}},
            ("c", "whole", "gout", False),
        ),
        (
            TOOT | {"content": "<p>1 &lt; 2<br>so</p><p><a href='x'>#<span>gout</span></a></p>"},
            ("11", "1 < 2\nso\n\n#gout", "health.example", False),
        ),
        (TOOT | {"content": "", "reblog": {"content": "<p>whole</p>"}}, ("11", "whole", "health.example", True)),
        (SKEET | {"commit": COMMIT}, ("at://did:plc:a/app.bsky.feed.post/3k", "whole", "bluesky", False)),
        ({"ID": 5, "Body": "whole", "Forum": "gout", "Created At": ISO}, (5, "whole", "gout", False)),
    ],
)
def test_platforms_give_whole_text_id_time_and_community(payload, expected):
    post = parse(payload)
    assert (post.id, post.text, post.community, post.is_repost) == expected
    assert post.created_at == WHEN


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (SKEET | {"commit": COMMIT | {"collection": "app.bsky.graph.follow"}}, "not_a_post"),
        (SKEET | {"commit": COMMIT | {"operation": "delete"}}, "deleted"),
        (SKEET | {"kind": "identity"}, "not_a_post"),
        ({"id": "c", "body": "[deleted]", "subreddit": "gout"}, "deleted"),
        ({"id": "c", "body": "[ Removed by Reddit ]", "subreddit": "gout"}, "deleted"),
        ({"event": "filters_changed"}, "not_a_post"),
        ({"actor": "a", "type": "Like", "object": "b"}, "not_a_post"),
        ({"delete": {"status": {"id": 1}}}, "deleted"),
    ],
)
def test_events_that_are_no_posts_are_skipped(payload, reason):
    assert parse(payload) == Skipped(reason)


def test_dotted_paths():
    payload = {"text": "other", "a": {"b": [{"c": "whole"}]}, "meta": {"key": 9, "at": WHEN * 1000, "board": "gout"}}
    post = parse(payload, text_field="a.b.0.c", id_field="meta.key", time_field="meta.at", community_field="meta.board")
    assert (post.id, post.text, post.community, post.created_at) == (9, "whole", "gout", WHEN)
    assert post.fields["source_text"] == "other"


def test_a_time_in_the_future_is_kept_with_a_warning():
    post = parse({"text": "x", "created_at": "2090-01-01"})
    assert (format_time(post.created_at), bool(post.time_problem)) == ("2090-01-01T00:00:00Z", True)


def test_the_users_zone_settles_its_own_short_name():
    post = parse({"text": "x", "created_at": "5 Jan 2026 15:30 IST"}, timezone=time_zone("Asia/Kolkata"))
    assert post.created_at == WHEN


def test_ids_are_stable_and_exact():
    assert parse(b"[Serious] plain text").id == parse({"text": "[Serious] plain text"}).id != parse(b"other").id
    for number in (2**53 + 1, 2**64 + 1, 10**30):
        assert json_codec.encode(parse({"id": number, "text": ""}).id) == str(number).encode()


def test_half_an_emoji_does_not_cost_the_post():
    assert json.loads(json_codec.encode(parse(b'{"text": "cut \\ud83d"}').text)) == "cut \ud83d"


@pytest.mark.parametrize(
    "value",
    [
        "5 Jan 2026 10.00am",
        "5 Jan 2026 10.30 +00:30",
        "2026-01-05 11:00 Europe/Paris",
        "Jan 5, 2026 5.00 AM ET",
        WHEN,
        WHEN * 1000,
        WHEN * 10**6,
        str(WHEN),
        ISO,
        "2026-01-05 11:00:00+01:00",
        "2026-01-05T10:00",
        "Mon Jan 05 05:00:00 -0500 2026",
        "January 5, 2026 at 2:00 am PST",
        "5 Jan 2026 9:00 PM AEDT",
        "Mon Jan 05 2026 15:30:00 GMT+0530 (India Standard Time)",
        "202601051000",
        46027 + 10 / 24,
    ],
)
def test_times(value):
    assert format_time(parse_time(value)) == "2026-01-05T10:00:00Z"


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("01/02/2024", "day or the month"),
        ("soon", "no known form"),
        (-5, "range"),
        (True, "neither"),
        (2024, "year alone"),
        (123456, "range"),
        ("0001-01-02", "range"),
        ("March 2024", "lacks a day"),
        ("5 Jan 2026 10:00 IST", "--timezone"),
    ],
)
def test_an_unreadable_time_is_named_and_the_post_kept_uncounted(value, cause):
    post = parse({"text": "x", "created_at": value})
    assert cause in post.time_problem
    assert (post.created_at, post.fields) == (None, {"source_created_at": value})


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (b"x" * (MAX_MESSAGE_BYTES + 1), "too_large"),
        (b'{"text": "", "a": ' + b"[" * 70 + b"]" * 70 + b"}", "too_deep"),
        (b'{"a":' * 100_000, "too_deep"),
        (b"\x00\x01avro", "not_text"),
        (b"", "no_text"),
        (b"[1, 2]", "no_text"),
        (b"null", "no_text"),
        (b'{"text": "x", "id": {}}', "bad_field"),
        (b'{"text": "x", "id": ' + b"9" * 5000 + b"}", "bad_json"),
    ],
    ids=range(9),
)
def test_refusals(payload, reason):
    with pytest.raises(InvalidPostError) as raised:
        parse(payload)
    assert raised.value.reason == reason


NAMES = """text id data kind did commit time_us content account reblog event payload body title selftext subreddit
id_str tweet retweeted_status full_text includes tweets referenced_tweets type note_tweet created_at community uri
delete children record post feed thread replies cooked snippet facets value actor object notFound $type orderedItems
latest_posts grouped_search_result ancestors descendants items meta errors op after source schema resto no action
date_unixtime comment rest_id post_type deleted_at operation"""
VALUES = ["t3", "more", "update", "delete", "Listing", "<p>x", "https://", "at://", "identity", "Like", "service", "d"]
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.text(max_size=5)
    | st.sampled_from([*VALUES, "app.bsky.feed.defs#notFoundPost"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(NAMES.split()), inner, max_size=6),
)


@given(payload=st.dictionaries(st.sampled_from(NAMES.split()), JSON, max_size=8) | st.binary())
def test_any_message_is_a_post_or_skipped_or_refused(payload):
    try:
        outcome = parse(payload)
    except InvalidPostError as error:
        outcome = error
    assert isinstance(outcome, Skipped | InvalidPostError) or (
        isinstance(outcome, Post) and isinstance(outcome.text, str)
    )


READABLE = [
    {"id": 1, "text": "whole"},
    {"event": "reply_added", "payload": json.dumps({"id": 2, "text": "whole"})},
    {"event": "delete", "payload": json.dumps({"id": 2, "text": "whole"})},
    {"id": 3, "actor": "u1", "verb": "share", "object": "post:9", "content": "whole"},
    {"did": "did:plc:x", "time_us": 1, "message": "whole"},
    {"body": "whole", "data": {}, "ancestors": [], "no": 1},
    {"data": {"id": "7", "text": "whole"}},
    {"kind": "t1", "data": {"id": "c", "body": "whole", "subreddit": "gout"}},
    {"post": {"id": 1, "post_number": 2, "cooked": "<p>whole</p>"}},
    {"uri": "at://a", "record": {"text": "whole"}},
    {"actor": "a", "object": {"content": "whole"}},
    TOOT | {"content": "<p>whole</p>"},
    SKEET | {"commit": COMMIT},
]


@pytest.mark.parametrize("record", READABLE, ids=range(len(READABLE)))
@given(value=JSON)
@example(value=True)
@example(value=[])
@settings(max_examples=40)
def test_no_one_more_field_makes_a_post_skipped(record, value):
    assert parse(record).text == "whole"
    for name in set(NAMES.split()) - record.keys():
        for added in (record | {name: one} for one in (value, VALUES[len(str(value)) % len(VALUES)])):
            with suppress(InvalidPostError):
                assert isinstance(parse(added), Post), added
            assert not isinstance(next(flattened(added)), Skipped), added


def test_youtubes_plain_text_is_not_read_as_html():
    texts = {"under <5 mg & <b>fine": "under <5 mg & <b>fine", "I&#39;m<br>fine": "I'm\nfine"}
    assert {text: parse({"id": "y", "snippet": {"textDisplay": text}}).text for text in texts} == texts


def test_broken_html_keeps_its_text():
    assert html_to_text("<p>a < b <![x <p>c")[0] == "a < b <![x \n\nc"


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("now<s>10</s>15 mg", "now ~~10~~ 15 mg"),
        ("<b>not</b><i>ice</i> <b>no</b>thing 20<!-- -->40", "not ice nothing 20 40"),
        ("<table><tr><td>5</td><td>no</td></tr></table>rash", "5\nno\nrash"),
        ("2<sup>1</sup>&frasl;<sub>2</sub> or <sup>3</sup>/<sub>4</sub> tabs", "2 1⁄2 or 3/4 tabs"),
        ("<b>no</b><i>fever</i>, <b>un</b>able, 2<span>5</span>, 10<sup>9</sup>", "no fever, unable, 2 5, 10^9"),
        ('<a href="https://a.example/xy"><span>https://</span><span>a.exa</span>mple/xy</a>', "https://a.example/xy"),
    ],
)
def test_html_never_joins_words_or_numbers(html, text):
    assert html_to_text(html)[0] == text


def test_replies_in_one_message_are_never_passed_over_in_silence():
    assert parse({"text": "x", "replies": [{"text": "y"}]}).has_replies
    with pytest.raises(InvalidPostError, match="several posts"):
        parse({"posts": [{"text": "x"}, {"text": "y"}]})


@pytest.mark.parametrize(
    "zone", ["__init__/x", "a/" * 400 + "b", "../x", "zone.tab", "America", "a\0"], ids=lambda one: repr(one[:12])
)
def test_a_zone_that_is_none_is_passed_over(zone):
    assert parse({"text": "hi", "created_at": "2026-01-05 10:00", "timezone": zone}).created_at == WHEN


@pytest.mark.parametrize("zone", ["America/Argentina/Buenos_Aires", "America/Port-au-Prince", "Etc/GMT+5", "EST5EDT"])
def test_zones_with_unusual_names_are_found(zone):
    assert time_zone(zone).key == zone


def test_a_character_reference_of_endless_digits_stays_text():
    endless = "&#" + "1" * 5000 + ";"
    assert html_to_text(f"<p>no &#114;ash {endless}</p>")[0] == f"no rash {endless}"


@pytest.mark.parametrize(("unfinished", "end"), [(1, "no rash"), (20, "no rash"), (21, "<b>no</b> rash")])
def test_tags_that_do_not_end_are_text_and_after_many_so_is_the_rest(unfinished, end):
    broken = "<!-- x> " * unfinished
    assert html_to_text(f"<p>before</p>{broken}<b>no</b> rash")[0] == f"before\n\n{broken}{end}"


def test_a_facet_longer_than_any_address_is_no_link():
    def links(dots):
        facet = {"index": {"byteStart": 0, "byteEnd": 3 + dots}, "features": [{"uri": "https://a.b"}]}
        return parse({"$type": "app.bsky.feed.post", "text": "a.b" + "." * dots, "facets": [facet]}).links

    assert (links(3), links(3000)) == (("a.b...",), ())


@pytest.mark.parametrize(
    "more", [{}, {"id": 7.0, "community": " gout "}, {"created_at": "soon"}, {"created_at": 1767607200}]
)
def test_the_short_way_for_native_messages_gives_the_same_post(more):
    record = {"text": "RT @a: hello", **more}
    assert parse_single(record, FieldSettings()) == replace(parse_record(record, FieldSettings()), source="")
