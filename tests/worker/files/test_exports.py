"""Files as platforms and tools save them give every post, with its id and time, and say what was done."""

import json

import pytest

WHEN = "2026-01-05T10:00:00Z"


def comment(name, *replies):
    listing = {"kind": "Listing", "data": {"children": list(replies)}} if replies else ""
    fields = {"id": name, "body": "a hedache", "subreddit": "gout", "created_utc": 1767607200, "replies": listing}
    return {"kind": "t1", "data": fields}


def skeet(name):
    record = {"$type": "app.bsky.feed.post", "text": "a hedache", "createdAt": WHEN}
    return {"uri": f"at://{name}", "record": record}


def toot(name):
    return {"id": name, "created_at": WHEN, "account": {}, "content": "<p>a hedache</p>"}


def on_youtube(name):
    return {"id": name, "snippet": {"textDisplay": "a <b>hedache</b>", "publishedAt": WHEN}}


def on_telegram(name):
    text = ["a ", {"type": "bold", "text": "hedache"}]
    return {"id": name, "type": "message", "date": "2026-01-05T11:00:00", "date_unixtime": "1767607200", "text": text}


def plain(name, **more):
    return {"id": name, "text": "a hedache", "created_at": WHEN, **more}


THREAD = {"snippet": {"topLevelComment": on_youtube("1")}, "replies": {"comments": [on_youtube("2")]}}
EXPORTS = {
    "reddit.json": comment("1", comment("2"), {"kind": "more", "data": {"children": ["9"]}}),
    "stream.txt": "".join(f"event: update\ndata: {json.dumps(toot(name))}\n  \n" for name in "12"),
    "reddit-more.json": {"json": {"errors": [], "data": {"things": [comment("1"), comment("2")]}}},
    "takeout.csv": "Comment ID,Comment Create Timestamp,Comment Text\n"
    + "".join(f'{name},{WHEN},"{{""text"":""a ""}},{{""text"":""hedache""}}"\n' for name in "12"),
    "zoned.csv": f"Record ID,Text,Date of Post (UTC-05:00)\n1,a hedache,2026-01-05 05:00\n2,a hedache,{WHEN}\n",
    "eastern.csv": "cid,Text,Date (ET)\n1,a hedache,2026-01-05 05:00\n2,a hedache,5 Jan 2026 5am\n",
    "pushshift.json": {"data": [comment("1")["data"], comment("2")["data"]]},
    "bluesky-thread.json": {"thread": {"post": skeet("2"), "parent": {"post": skeet("1")}, "replies": []}},
    "bluesky-feed.json": {"feed": [{"post": skeet("1")}, {"post": skeet("2")}], "cursor": "x"},
    "mastodon-search.json": {"accounts": [{"id": "7"}], "hashtags": [], "statuses": [toot("1"), toot("2")]},
    "mastodon.txt": "".join(f"event: update\ndata: {json.dumps(toot(name))}\n\n:thump\n" for name in "12"),
    "youtube.json": {"kind": "youtube#commentThreadListResponse", "items": [THREAD]},
    "discourse.json": {
        "latest_posts": [{"id": name, "cooked": "<p>a hedache</p>", "created_at": WHEN} for name in "12"]
    },
    "discourse-search.json": {
        "posts": [{"id": name, "blurb": "a hedache", "post_number": 2, "created_at": WHEN} for name in "12"],
        "topics": [{"id": 7, "title": "Gout"}],
        "grouped_search_result": {"term": "hedache"},
    },
    "x-page.json": {"data": [plain("1"), plain("2")], "meta": {"result_count": 2}},
    "own-thread.json": plain("1", comments=[plain("2")]),
    "wrapped-thread.json": plain("1", replies={"data": [plain("2")]}),
    "titled-thread.json": {"id": "1", "title": "a hedache", "created_at": WHEN, "posts": [plain("2")]},
    "bluesky-gap.json": {"thread": {"post": skeet("1"), "replies": [{"notFound": True}, {"post": skeet("2")}]}},
    "listening.csv": (
        "Mention Id,Full Text,Date,Time,Timezone\n1,a hedache,2026-01-05,11:00,+0100\n2,a hedache,2026-01-05,10:00,\n"
    ),
    "telegram.json": {
        "chats": {"list": [{"id": 9, "type": "public_group", "name": "Gout", "messages": list(map(on_telegram, "12"))}]}
    },
    "discord.json": [
        {"id": name, "content": "a hedache", "timestamp": WHEN, "channel_id": "9", "mention_everyone": False}
        for name in "12"
    ],
    "slack.json": [
        {"type": "message", "user": "U1", "text": "a hedache", "ts": "1767607200.000000", "client_msg_id": name}
        for name in "12"
    ],
    "graphql.json": {"data": {"board": {"threads": {"edges": [{"node": plain(name)} for name in "12"]}}}},
    "status.json": {"message": "success", "data": [plain("1"), plain("2")]},
    "scraped.json": {
        "place": "x",
        "found": [{"userId": 7, "noteId": name, "text": "a hedache", "at": WHEN} for name in "12"],
    },
    "debezium.jsonl": "".join(
        json.dumps({"schema": {}, "payload": {"op": "c", "source": {}, "after": plain(name)}}) + "\n" for name in "12"
    ),
    "product.json": {"id": 7, "reviews": [plain("1"), plain("2")]},
    "mongo.json": [{"_id": {"$oid": name}, "text": "a hedache", "createdAt": {"$date": WHEN}} for name in "12"],
    "kcat.json": [{"topic": "t", "partition": 0, "offset": 0, "payload": json.dumps(plain(name))} for name in "12"],
    "long-tweets.json": [plain(name, text="a…", fullText="a hedache") for name in "12"],
    "short-tweets.json": [plain("1", fullText=None), plain("2", fullText="")],
    "received.json": [
        {"id": name, "text": "a hedache", "received_at": "2026-06-01", "published_at": WHEN} for name in "12"
    ],
    "wordpress.json": [{"id": name, "date_gmt": WHEN, "content": {"rendered": "<p>a hedache</p>"}} for name in "12"],
    "wordpress.xml": f"<rss><channel><item><guid>1</guid><pubDate>{WHEN}</pubDate><description>a hedache</description>"
    f"<comment><comment_id>2</comment_id><comment_date>{WHEN}</comment_date>"
    "<comment_content>a hedache</comment_content></comment></item></channel></rss>",
    "teams.json": [
        {
            "id": name,
            "messageType": "message",
            "createdDateTime": WHEN,
            "body": {"contentType": "html", "content": "a hedache"},
        }
        for name in "12"
    ],
    "forwarded.json": [
        {
            "id": name,
            "content": "",
            "timestamp": WHEN,
            "isPinned": False,
            "author": {"isBot": False},
            "forwardedMessage": {"content": "a hedache"},
        }
        for name in "12"
    ],
    "scraped-later.json": [
        {"id": name, "text": "a hedache", "timestamp": "2026-06-01", "date_posted": WHEN} for name in "12"
    ],
    "video.json": [{"cid": name, "comment": "a hedache", "title": "It gave me a rash", "date": WHEN} for name in "12"],
    "app.csv": "reviewId,content,appVersion,at\n" + "".join(f"{name},a hedache,5.14.20,{WHEN}\n" for name in "12"),
    "joined.csv": "id,created_utc,selftext,comment\n"
    + "".join(f"{name},1767607200,[removed],a hedache\n" for name in "12"),
    "qualtrics.csv": "StartDate,EndDate,Status,RecordedDate,ResponseId,Text\n"
    "Start Date,End Date,Response Type,a,b,Tell us\n"
    + ",".join(['"{""ImportId"":""x""}"'] * 6)
    + "".join(f"\n,,,{WHEN},{name},a hedache" for name in "12"),
    "wrapped-replies.json": {"schema": {}, "payload": plain("1", replies=[plain("2")])},
    "feed.xml": "<rss><channel><title>Gout</title>"
    + "".join(
        f"<item><guid>{name}</guid><description>a &lt;b>hedache&lt;/b></description><pubDate>{WHEN}</pubDate></item>"
        for name in "12"
    )
    + "</channel></rss>",
    "rows.txt": "<posts>\n"
    + "".join(f"<post id='{name}'><body>a hedache</body><date>{WHEN}</date></post>\n" for name in "12")
    + "</posts>",
    "reviews.csv": ",review,review_date\n1,a hedache,5 Jan 2026 10:00\n2,a hedache,Jan 5 2026 5:00 AM EST\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_its_two_posts(cli, write, name):
    content = EXPORTS[name]
    result = cli("normalize", write(name, content if isinstance(content, str) else json.dumps(content)))
    found = [(post["id"][-1], post["normalized"], post["created_at"]) for post in result.posts]
    assert (found, result.exit_code) == ([("1", "a headache", WHEN), ("2", "a headache", WHEN)], 0)


def test_a_thread_may_be_deeper_than_a_post(cli, write):
    thread = comment("0")
    for depth in range(1, 60):
        thread = comment(str(depth), thread)
    assert len(cli("normalize", write("thread.json", json.dumps([thread]))).posts) == 60


def test_a_title_column_is_part_of_the_post_and_the_last_line_says_so(cli, write):
    rows = "Review ID,Title,Review,Forum\n4,No relief,a hedache,gout\n5,a hed...,a hedache,gout\n"
    result = cli("normalize", write("reviews.csv", rows))
    assert [post["normalized"] for post in result.posts] == ["No relief\n\na headache", "a headache"]
    used = "text in title and review, id in review_id, no time, community in forum"
    assert result.stderr == f"Read 2 posts (CSV: {used}). Skipped nothing.\n"


def test_the_platforms_language_and_links_are_used(cli, write):
    facet = {"index": {"byteStart": 5, "byteEnd": 23}, "features": [{"uri": "https://my.site/nausia-log-1"}]}
    worded = {"index": {"byteStart": 24, "byteEnd": 33}, "features": [{"uri": "https://my.site/"}]}
    records = [
        {"text": "🤒 my.site/nausia-... no relief", "facets": [facet, worded]},
        {"text": "diarrea", "langs": ["es"]},
    ]
    result = cli("normalize", write("posts.jsonl", [{"uri": "at://a", "record": record} for record in records]))
    assert [post["normalized"] for post in result.posts] == ["🤒 -URL- no relief", "diarrea"]


@pytest.mark.parametrize("option", ["--id-field", "--time-field", "--community-field", "--text-field"])
def test_a_field_that_no_record_has_is_an_error(cli, write, option):
    result = cli("normalize", write("posts.jsonl", [plain("1")]), option, "nowhere")
    assert (result.exit_code, f"{option} 'nowhere' matches no record" in result.stderr) == (1, True)


def dates(cli, write, written, *options):
    result = cli("normalize", write("a.csv", "text,date\n" + "".join(f"ok,{date}\n" for date in written)), *options)
    return [post["created_at"] and post["created_at"][:13] for post in result.posts], result


def test_a_later_date_settles_the_order_of_day_and_month(cli, write):
    assert dates(cli, write, ["4/3/25", "13/3/25"])[0] == ["2025-03-04T00", "2025-03-13T00"]
    assert dates(cli, write, ["4/3/25", "3/13/25"])[0] == ["2025-04-03T00", "2025-03-13T00"]
    options = "--date-order", "mdy", "--timezone", "America/New_York"
    assert dates(cli, write, ["4/3/25", "1/3/25"], *options)[0] == ["2025-04-03T04", "2025-01-03T05"]


def test_dates_with_the_year_first_are_not_misread_in_silence(cli, write):
    written = ["24/03/09", "24/03/10", "24/03/11"]
    result = dates(cli, write, written)[1]
    assert (result.exit_code, "--date-order ymd" in result.stderr) == (1, True)
    assert dates(cli, write, written, "--date-order", "ymd")[0][0] == "2024-03-09T00"
    assert dates(cli, write, ["24/03/09", "25/03/10", "26/03/11"])[1].exit_code == 0


def test_a_time_of_day_in_a_column_of_its_own_is_joined_to_the_date(cli, write):
    rows = ["2026-01-05 00:00:00,18:00,", "20260105,1800,", "2026-01-05,18.00,", "5 Jan 2026,6 PM,", "2026-01-05,0.75,"]
    rows += ["2026-01-05,1899-12-30T18:00:00,", "2026-01-05,23:30,530", "2026-01-05 18:00,09:00,"]
    rows += ["46027,18:00,", "46027.75,0.75,", "1767636000,1800,", "2026-01-05,18:00,330"]
    result = cli("normalize", write("a.csv", "text,date,time,timezone\n" + "".join(f"ok,{row}\n" for row in rows)))
    assert [post["created_at"] for post in result.posts] == ["2026-01-05T18:00:00Z"] * len(rows)


def test_what_stays_ambiguous_is_said_once(cli, write):
    found, result = dates(cli, write, ["4/3/25"] * 50)
    assert (found, result.stderr.count("--date-order"), result.exit_code) == ([None] * 50, 1, 1)
    assert "50 posts: kept, but not counted" in result.stderr
    assert "some dates have the day first" in dates(cli, write, ["13/3/25", "3/13/25"])[1].stderr


def test_the_public_exports_give_their_posts(cli, data):
    results = {path.name: cli("normalize", path) for path in (data / "exports").iterdir() if path.suffix != ".md"}
    assert [name for name, result in results.items() if result.exit_code] == ["times.jsonl"]
    assert [name for name, result in results.items() if not result.posts] == ["x-v2-compliance.jsonl"]
    assert sum(len(result.posts) for result in results.values()) == 80


def test_a_title_is_left_out_only_where_the_text_repeats_it(cli, write):
    posts = cli("normalize", write("a.csv", "title,body\nitch,a stitch\nNo,Nothing new\nDay 2,Day 2 is fine\n")).posts
    assert [post["text"] for post in posts] == ["itch\n\na stitch", "No\n\nNothing new", "Day 2 is fine"]


# For each file: how each post's id ends and how its text ends, and how many events are skipped.
MORE_EXPORTS = {
    "4chan-thread.json": ({"901": "No side effects", "902": "couldn't sleep on it"}, 1),
    "apify-instagram-posts.json": ({"201": "new pen", "202": "hives", "203": "effects here"}, 0),
    "apify-tiktok-comments.csv": ({"101": "worse", "102": "day ten"}, 0),
    "bluesky-jetstream-v2.jsonl": ({"1501": "new pills", "1502": "second shot"}, 2),
    "bluesky-odd-records.jsonl": ({"1301": "a burn", "1302": "itched"}, 0),
    "discord-chat-exporter.json": ({"701": "all week", "702": "no appetite"}, 1),
    "discourse-webhooks.jsonl": ({"1601": "Not for me.", "1602": "My ankle today"}, 2),
    "forum-feed.atom": ({"411": "ramipril\n\nIt began in week two.", "412": "went up."}, 0),
    "forum-feed.rss": ({"401": "No fever.", "402": "ankles\n\nSince the amlodipine went up."}, 0),
    "kafka-envelopes.jsonl": (dict.fromkeys(("1101", "1102", "1103"), "Monday"), 1),
    "lemmy-comments.json": ({"311": "too.", "312": "a month."}, 0),
    "lemmy-outbox.json": ({"301": "tingle", "302": "valproate\n\nHas anyone else had this?", "303": "overnight."}, 0),
    "meta-graph-comments.json": ({"1401": "the switch", "1402": "a week"}, 0),
    "stackexchange-api.json": ({"511": "cramps?\n\nMy legs ache at night.", "512": "was cut."}, 0),
    "stackexchange-posts.xml": ({"501": "cramps?\n\nMy legs ache at night.", "502": "was cut."}, 0),
    "telegram-result.json": ({"601": "second dose", "602": "I had no rash at all"}, 2),
    "vaers-data.csv": ({"0991001": "two days.", "0991002": "room.", "0991003": "room."}, 0),
    "x-post-names.jsonl": ({"401": "I fainted", "402": "I fainted"}, 1),
    "zeeschuimer-tiktok.ndjson": ({"801": "#weekone"}, 0),
    "zeeschuimer-x.ndjson": ({"811": "shake", "812": "I fainted"}, 0),
}


@pytest.mark.parametrize("name", MORE_EXPORTS)
def test_more_public_exports_give_their_ids_times_and_texts(cli, data, name):
    (posts, skipped) = MORE_EXPORTS[name]
    result = cli("normalize", data / "exports-more" / name)
    for post, (post_id, text) in zip(result.posts, posts.items(), strict=True):
        assert (str(post["id"]).endswith(post_id), post["text"].endswith(text)) == (True, True), post
        assert post["created_at"].startswith(("2026-01-05T1", "2026-01-06T10:30", "2026-01-25", "2026-02-03"))
        assert (post["community"] == "twitter") == ("x" in name.replace(".", "-").split("-"))
    assert (result.exit_code, f"Skipped {skipped or 'nothing'}" in result.stderr) == (0, True)


def test_columns_that_no_name_points_to_are_found_by_their_values(cli, write):
    rows = "Ticket Ref,Born,DrugId,Condition,Wording,Logged\n"
    rows += "".join(f"T{at},1990-05-0{at},{at},gout,it gave me {at} bad nights,2026-01-0{at}\n" for at in (1, 2))
    for result in (
        cli("normalize", write("a.csv", rows.replace("Born", "Birth"))),
        cli("normalize", input=rows.replace("Born", "Birth")),
    ):
        found = [(post["id"], post["text"], post["created_at"][:10]) for post in result.posts]
        assert found == [(f"T{at}", f"it gave me {at} bad nights", f"2026-01-0{at}") for at in (1, 2)]


def test_an_id_that_posts_share_is_none(cli, write):
    posts = cli("normalize", write("a.csv", "post_id,text\n7,one\n7,two\n")).posts
    assert (len({post["id"] for post in posts}), posts[0]["post_id"]) == (2, "7")


def test_a_chat_gives_whole_messages(cli, write):
    android = '1/25/26, 10:29 - Jo created group "Gout: help"\n1/25/26, 10:30 - Jo: So far:\nno rash\n'
    iphone = "[25/01/2026, 10:29:00] Jo: \u200eimage omitted\n[25/01/2026, 10:30:00\u202fAM] Jo: So far:\nno rash\n"
    for chat in (android, iphone):
        result = cli("normalize", write("chat.txt", chat))
        assert [(post["text"], post["created_at"]) for post in result.posts] == [
            ("So far:\nno rash", "2026-01-25T10:30:00Z")
        ]
        assert "Skipped 1 event" in result.stderr


def test_a_diary_inside_a_chat_message_is_kept(cli, write):
    diary = "my diary\n24/01/2026 08:00 - took 10 mg and fainted\n24/01/2026 09:00 - added 5 mg"
    diary += "\n24/01/2026 12:00 - Doctor added Lexapro\n24.1.26, 18:00 - Headache left"
    chat = f"25/01/2026, 10:30 - Ann: {diary}\n25/01/2026, 10:31 - Ann added Bo\n25/01/2026, 10:32 - Bo: ok\n"
    assert [post["text"] for post in cli("normalize", write("chat.txt", chat)).posts] == [diary, "ok"]


@pytest.mark.parametrize("empty", ["", " ", None])
def test_an_empty_text_field_does_not_hide_a_full_one(cli, write, empty):
    records = [{"id": 1, "text": empty, "body": "my ankles swelled"}, {"id": 2, "text": "a rash", "body": "<b>"}]
    assert [post["text"] for post in cli("normalize", write("in.jsonl", records)).posts] == [
        "my ankles swelled",
        "a rash",
    ]


def test_telegrams_struck_out_text_keeps_its_marks(cli, write):
    post = on_telegram("1") | {"text": ["I had ", {"type": "strikethrough", "text": "no"}, " rash"]}
    assert cli("normalize", write("in.jsonl", [post])).posts[0]["text"] == "I had ~~no~~ rash"


def test_prose_beside_a_text_column_that_has_none_is_named(cli, write):
    table = write("in.csv", "comment,effects\nok,my ankles swelled up\nn/a,it gave me a rash\n")
    assert "prose in effects (2 records)" in cli("normalize", table).stderr
