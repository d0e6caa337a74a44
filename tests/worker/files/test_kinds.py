"""What is no post does not come out as one, and what is a post is not lost."""

import io
import json
import zipfile

import pyarrow
import pyarrow.parquet
import pytest

from tests.worker.files.test_formats import workbook

TEXT = "Humira gave me a rash"
WHEN = "2026-01-05T10:00:00Z"
JETSTREAM = "network.bsky.jetstream.subscribeEvents"
PROFILE = {"$type": "app.bsky.actor.profile", "description": TEXT}
PERSON = {"type": "Person", "id": "https://m.example/jo", "summary": TEXT}
TEAMS = {
    "id": "1",
    "messageType": "message",
    "body": {"contentType": "html", "content": "<attachment id='1'></attachment>"},
}
DISCORD = {"id": "1", "type": 0, "channel_id": "2", "mention_everyone": False, "content": "", "embeds": []}
TELEGRAM = {"id": 1, "type": "message", "date_unixtime": "1767607200", "text": ""}
KCAT = {"topic": "posts", "partition": 0, "offset": 1}
LEMMY = {"post": {"id": 5, "ap_id": "https://l.example/post/5", "name": TEXT}}
NAMESPACES = 'xmlns:m="http://search.yahoo.com/mrss/" xmlns:wp="http://wordpress.org/export/1.2/"'


def feed(*items):
    return f"<rss {NAMESPACES}><channel>{''.join(f'<item>{item}</item>' for item in items)}</channel></rss>"


def chat(*lines):
    return "".join(f"25/01/2026, 10:{minute:02} - {line}\n" for minute, line in enumerate(lines))


@pytest.mark.parametrize(
    "record",
    [
        PROFILE,
        {"uri": "at://did:plc:a/app.bsky.actor.profile/self", "value": PROFILE},
        {"did": "did:plc:a", "handle": "jo.example", "indexedAt": WHEN, "description": TEXT},
        {"$type": "message", "payload": {"$type": f"{JETSTREAM}#commit", "collection": "a.b", "record": PROFILE}},
        {"$type": "message", "payload": {"$type": f"{JETSTREAM}#info", "message": "the cursor was too old"}},
        {"$type": "error", "error": "ConsumerTooSlow", "message": "this consumer is too slow"},
        {"type": "Update", "actor": PERSON["id"], "object": PERSON},
        {"id_str": "2", "screen_name": "jo", "default_profile": True, "description": TEXT},
        {"kind": "t5", "data": {"title": "Gout", "description": TEXT}},
        {"id": "a", "title": TEXT, "body": "[deleted]"},
        {"acct": "jo", "username": "jo", "note": TEXT},
        {"name": "Jo", "type": "personal_chat", "id": 1, "messages": []},
        TEAMS,
        DISCORD | {"attachments": [{"id": "3"}]},
        {"comments": []},
        {"took": 3, "hits": {"total": {"value": 0}, "hits": []}},
        {"@odata.count": 0, "value": []},
    ],
    ids=range(17),
)
def test_profiles_notices_and_empty_pages_are_skipped(cli, write, record):
    result = cli("normalize", write("a.jsonl", [record]))
    assert result.posts == []
    assert result.exit_code == 0
    assert "Skipped 1 event" in result.stderr


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"message": "You are being rate limited.", "retry_after": 1.5}, "error reply"),
        ({"message": "Unknown Channel", "code": 10003}, "error reply"),
        ({"error": {"code": "NOT_FOUND", "message": "No matches found!"}}, "error reply"),
        ({"errors": [{"message": "Rate limit exceeded", "code": 88}]}, "error reply"),
        (DISCORD, "message content intent"),
        ({"creation_date": 1767607200, "answer_id": 2, "question_id": 1}, "filter=withbody"),
        ({"text": "#NAME?"}, "formula"),
    ],
    ids=range(7),
)
def test_a_record_that_stands_for_missing_posts_is_a_bad_line(cli, write, record, cause):
    result = cli("normalize", write("a.jsonl", [record]))
    assert result.posts == []
    assert result.exit_code == 1
    assert cause in result.stderr


PLAIN = "Rash began <a day after it, fever >38 <sigh>"
POSTS = {
    "title.json": ([{"title": TEXT, "content": None, "comments": [{"content": "me too"}]}], [TEXT, "me too"]),
    "link.json": ([{"title": TEXT, "comments": [{"content": "me too"}]}], [TEXT, "me too"]),
    "handles.csv": (f"did,handle,description,wording\na,jo,,{TEXT}\n", [TEXT]),
    "poll.json": (
        [TELEGRAM | {"poll": {"question": "Which?", "answers": [{"text": "Nurtec", "voters": 1}, {"text": "none"}]}}],
        ["Which?\n\nNurtec\nnone"],
    ),
    "teams.json": ([TEAMS | {"body": {"contentType": "text", "content": "a <b>c"}}], ["a <b>c"]),
    "youtube.json": ([{"snippet": {"textDisplay": "it hurt <a little> now"}}], ["it hurt <a little> now"]),
    "4chan.json": ([{"no": 1, "resto": 0, "time": 1767607200, "com": "hydro<wbr>chlorid"}], ["hydrochlorid"]),
    "lemmy.json": ([{"post_view": LEMMY, "cross_posts": [{"post": LEMMY["post"] | {"name": "other"}}]}], [TEXT]),
    "strings.json": ([KCAT | {"payload": TEXT}, {"specversion": "1.0", "data_base64": "aGk="}], [TEXT, "hi"]),
    "slack.json": (
        [{"type": "event_callback", "event": {"type": "message", "user": "U", "ts": "1767607200", "text": TEXT}}],
        [TEXT],
    ),
    "web.json": (
        [
            {
                "tweet": {
                    "rest_id": "6",
                    "legacy": {
                        "full_text": "RT @jo: Humira…",
                        "retweeted_status_result": {"result": {"legacy": {"full_text": TEXT}}},
                    },
                }
            }
        ],
        [f"RT @jo: {TEXT}"],
    ),
    "codes.csv": (f"code,message,error\nA1,{TEXT},\n", [TEXT]),
    "writers.csv": (f"id_str,screen_name,default_profile,tweet\n1,jo,True,{TEXT}\n", [TEXT]),
    "questions.csv": (f"question_id,creation_date,content\n1,2026-01-05,{TEXT}\n", [TEXT]),
    "comments.csv": (f"title,body\nComment,{TEXT}\nComment,[removed]\nRash,[removed]\n", [TEXT, "Rash"]),
    "survey.csv": (
        f"StartDate,EndDate,ResponseId,Name,Q2\nDébut,Fin,ID,Nom de la personne,Dites nous tout\n{WHEN},,R_1,,{TEXT}\n",
        [TEXT],
    ),
    "plain.rss": (feed(f"<description><![CDATA[{PLAIN}]]></description>"), [PLAIN]),
    "picture.rss": (
        feed(
            f"<m:title>a.jpg</m:title><description>{TEXT}</description><m:content><m:rating>no</m:rating></m:content>"
        ),
        [TEXT],
    ),
    "wordpress.xml": (
        feed(
            f"<title>{TEXT}</title><wp:comment><wp:comment_content>oh</wp:comment_content>"
            "<wp:comment_approved>trash</wp:comment_approved></wp:comment>",
            "<title>binned</title><wp:status>trash</wp:status>",
            "<title>IMG_1</title><wp:post_type>attachment</wp:post_type>",
        ),
        [TEXT],
    ),
    "android.txt": (
        chat(
            'Jo "JJ" Lee: one <This message was edited>',
            "Al 6'2\": two",
            "Jo: null",
            "Jo: a.jpg (file attached)\nthree",
        ),
        ["one", "two", "three"],
    ),
    "iphone.txt": (
        chat("Gout: \u200eJo added Al", "Jo: \u200eMissed voice call", "Jo: \u200eI left it \u200e<attached: a.jpg>"),
        ["\u200eI left it"],
    ),
}


@pytest.mark.parametrize("name", POSTS)
def test_each_post_comes_out_whole_and_nothing_else(cli, write, name):
    content, texts = POSTS[name]
    result = cli("normalize", write(name, content))
    assert [post["text"] for post in result.posts] == texts
    assert result.exit_code == 0


def test_a_table_that_joins_posts_to_comments_is_refused_with_both_names(cli, write):
    result = cli("normalize", write("a.csv", f"post_body,comment\n{TEXT},Please ring your doctor\n"))
    assert "could be in post_body or comment" in result.stderr


def test_a_table_with_no_header_gets_a_warning(cli):
    assert "looks like a table" in cli("normalize", input=f"17|{WHEN}|{TEXT}\n18|{WHEN}|{TEXT}\n").stderr
    assert "looks like a table" not in cli("normalize", input="Day 1, no rash\nDay 2, a rash\n").stderr


@pytest.mark.parametrize(
    "record",
    [
        {"text": TEXT, "time": "2 months ago", "time_parsed": 1767607200},
        {"text": TEXT, "timestamp": "2026-01-05 12:00", "created": 1767607200},
        {"_index": "posts", "_source": {"text": TEXT, "@timestamp": WHEN}},
    ],
)
def test_the_time_of_writing_is_found(cli, write, record):
    assert cli("normalize", write("a.jsonl", [record])).posts[0]["created_at"] == WHEN


def rewritten(saved, old, new):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return changed.getvalue()


def test_what_excel_does_to_a_text_is_undone(cli, write):
    saved = workbook([["text"], ["EMOJI rash"], ["=-no rash"]])
    saved = rewritten(saved, b"EMOJI", b"_xD83E__xDD22_")
    for empty in (b"<v />", b"<v></v>", b"<v/>"):
        saved = rewritten(saved, b"><f>-no rash</f>" + empty, b' t="e"><f>-no rash</f><v>#NAME?</v>')
    assert [post["text"] for post in cli("normalize", write("a.xlsx", saved)).posts] == ["🤢 rash", "-no rash"]
    strict = rewritten(saved, b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
    assert "Strict Open XML" in cli("normalize", write("b.xlsx", strict)).stderr


def test_parquets_times_are_read_or_named(cli, tmp_path):
    def normalize(times):
        pyarrow.parquet.write_table(pyarrow.table({"text": [TEXT], "meta": times}), tmp_path / "a.parquet")
        return cli("normalize", tmp_path / "a.parquet")

    nested = pyarrow.list_(pyarrow.struct({"seen": pyarrow.timestamp("ns")}))
    assert normalize(pyarrow.array([[{"seen": 1}]], nested)).posts[0]["meta"] == [{"seen": "1970-01-01T00:00:00"}]
    assert "outside the years 1 to 9999" in normalize(pyarrow.array([2**58], pyarrow.timestamp("us"))).stderr


def test_every_subfolder_is_read_once(cli, write, tmp_path):
    for folder in ("posts/_2025", "posts/_temporary", "elsewhere"):
        (tmp_path / folder).mkdir(parents=True)
        write(f"{folder}/a.txt", folder)
    (tmp_path / "posts/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere/loop").symlink_to(tmp_path / "posts")
    assert [post["text"] for post in cli("normalize", tmp_path / "posts").posts] == ["posts/_2025", "elsewhere"]
    for folder in ("posts", "elsewhere"):
        assert "the next run" in cli("normalize", tmp_path / "posts", "--output", tmp_path / folder / "x.csv").stderr
    (tmp_path / "posts/_delta_log").mkdir()
    assert "holds deleted rows" in cli("normalize", tmp_path / "posts").stderr


def test_a_folders_date_is_for_posts_with_none_and_hides_no_event(cli, write, tmp_path):
    (tmp_path / "date=2026-03-01").mkdir()
    write("date=2026-03-01/a.jsonl", [{"text": TEXT, "published_at": WHEN}, {"event": "delete", "payload": "1"}])
    write("date=2026-03-01/b.jsonl", [{"text": TEXT}])
    result = cli("normalize", tmp_path)
    assert [post["created_at"] for post in result.posts] == [WHEN, "2026-03-01T00:00:00Z"]
    assert "(1 deleted)" in result.stderr


def test_only_a_csv_file_gets_a_byte_order_mark(cli, tmp_path):
    piped = cli("normalize", "--output-format", "csv", input="at the café").stdout_bytes
    cli("normalize", "--output", tmp_path / "out.csv", input="at the café")
    assert (tmp_path / "out.csv").read_bytes() == b"\xef\xbb\xbf" + piped
    cli("normalize", "--output", tmp_path / "out.jsonl", input="at the café")
    assert json.loads((tmp_path / "out.jsonl").read_text())["text"] == "at the café"
