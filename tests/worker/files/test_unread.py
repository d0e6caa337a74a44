"""Each piece of prose in a file comes out, is of a known kind, or is reported with the flags that read it."""

import csv
import io
import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.worker.files.payloads import OTHER, PAYLOADS, TEXT
from tests.worker.files.test_exports import EXPORTS
from worker.files.read.post_reader import PostReader
from worker.posts.parsing import parse_message
from worker.settings.inputs import FieldSettings, FileSettings

PLANTED = "Ozempick put my mother in hospital"
RECORDS = PAYLOADS | {name: export for name, export in EXPORTS.items() if not isinstance(export, str)}
REVIEWS = f"id,benefits,side effects,comments\n1,It helped me sleep,{PLANTED},\n2,I lost a stone,,{TEXT}\n"


def read(path, *text_fields):
    reader = PostReader(FileSettings(text_field=text_fields))
    texts = [one.post.text for one in reader.read(path)]
    return texts, reader.stats.summary()


def advised_fields(summary):
    return shlex.split(summary.partition("To read it, give ")[2])[1::2]


@pytest.mark.parametrize("name", PAYLOADS)
def test_what_a_platform_adds_to_a_post_is_not_reported(write, name):
    texts, summary = read(write("posts.jsonl", [PAYLOADS[name]]))
    assert TEXT in texts[-1]
    assert OTHER not in "".join(texts)
    assert summary.partition("). ")[2] == "Skipped nothing."


def objects_in(value):
    if isinstance(value, dict):
        yield value
    for inner in value.values() if isinstance(value, dict) else value:
        if isinstance(inner, dict | list):
            yield from objects_in(inner)


@pytest.mark.parametrize("name", RECORDS)
@given(data=st.data())
@settings(max_examples=25)
def test_a_sentence_planted_anywhere_comes_out_or_is_reported(tmp_path_factory, name, data):
    record = json.loads(json.dumps(RECORDS[name]))
    holder = data.draw(st.sampled_from(list(objects_in(record))))
    field = data.draw(st.sampled_from(["remark", "Side Effects", "q7", "update", "story"]))
    holder[field] = data.draw(st.sampled_from([PLANTED, [PLANTED], {"en": PLANTED}, [{"words": PLANTED}]]))
    path = tmp_path_factory.getbasetemp() / "planted.json"
    path.write_text(json.dumps(record))
    texts, summary = read(path)
    is_in_a_notice = holder.get("children") == ["9"]
    if PLANTED in "".join(texts) or is_in_a_notice:
        return
    # A notice that has gained a field is no longer known.
    if "notFound" in holder or holder.get("kind") == "more":
        assert "1 bad line" in summary
        return
    assert field in summary
    assert PLANTED in "".join(read(path, *advised_fields(summary))[0])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", f"text,My Notes\n{TEXT},{PLANTED}\n"),
        ("a.xml", f"<posts><post><body>{TEXT}</body><more><note>{PLANTED}</note></more></post></posts>"),
        ("a.rss", f"<rss><channel><item><title>{TEXT}</title><remark>{PLANTED}</remark></item></channel></rss>"),
        ("a.jsonl", [{"text": TEXT, "title": PLANTED}]),
        ("a.jsonl", [{"event": "new", "payload": json.dumps({"text": TEXT, "remark": PLANTED})}]),
        ("a.jsonl", [{"text": TEXT}, {"no": 1, "resto": 0, "time": 1767607200, "alt": PLANTED}]),
        ("a.jsonl", [{"text": TEXT}, {"body": "[deleted]", "reply": PLANTED}]),
    ],
    ids=range(7),
)
def test_every_format_reports_its_unread_prose(write, name, content):
    texts, summary = read(write(name, content))
    assert texts == [TEXT]
    assert "(1 record)" in summary


def test_several_text_fields_are_joined_and_change_the_fingerprint(cli, write):
    reviews = write("reviews.csv", REVIEWS)
    one = cli("normalize", reviews, "--text-field", "benefits")
    assert "side_effects (1 record), comments (1 record)" in one.stderr
    flags = shlex.split(one.stderr.partition("To read it, give ")[2])
    three = cli("normalize", reviews, *flags)
    assert [post["text"] for post in three.posts] == [f"It helped me sleep\n\n{PLANTED}", f"I lost a stone\n\n{TEXT}"]
    assert three.stderr.endswith("Skipped nothing.\n")
    assert three.posts[0]["produced_by"] != one.posts[0]["produced_by"]
    assert FieldSettings(text_field=("benefits",)).paths == {"text": "benefits"}
    assert "'nowhere' matches no record" in cli("normalize", reviews, *flags, "--text-field", "nowhere").stderr


def test_a_variable_names_one_column_with_its_spaces(cli, write):
    result = cli("normalize", write("reviews.csv", REVIEWS), env={"LEXNORM_TEXT_FIELD": "side effects"})
    assert [post["text"] for post in result.posts] == [PLANTED, ""]


def test_a_single_message_has_its_unread_prose():
    message = json.dumps({"text": TEXT, "form": {"answers": [PLANTED]}}).encode()
    assert parse_message(message, FieldSettings()).unread == {"form.answers.*": PLANTED}


def test_find_names_the_unread_fields_that_hold_a_watched_name(cli, write):
    table = io.StringIO()
    rows = [["text", "notes", "device", "history", "forum"], [TEXT, PLANTED, "Humira Pen", OTHER, "Humira"]]
    csv.writer(table).writerows(rows)
    result = cli("find", write("a.csv", table.getvalue()), "--watch", write("watch.txt", "Ozempic\nHumira\n"))
    assert [line.partition(". To")[0] for line in result.stderr.splitlines() if line.startswith("The field")] == [
        "The field device was not read, and names Humira",
        "The field notes was not read, and names Ozempic",
    ]


def test_the_public_exports_are_quiet(cli, data):
    files = [
        path for folder in ("exports", "exports-more") for path in (data / folder).iterdir() if path.suffix != ".md"
    ]
    assert [path.name for path in files if "Did not read" in cli("normalize", path).stderr] == []
