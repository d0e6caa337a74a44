import csv
import gzip
import io
import json
import os
import pty
import re
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from lexnorm_core import RollingCounts
from tests.support.schemas import validate
from worker.kafka.settings import BrokerSettings
from worker.settings.declaring import secret
from worker.util.terminal import printable

TEACHING = [{"id": day, "text": f"day {day} on brexolitinib", "created_at": 1_600_000_000} for day in range(12)]


def test_the_output_is_the_contracts(cli):
    post = {
        "id": "p1",
        "text": "on gleevac",
        "community": "gist",
        "created_at": 1767607200,
        "likes": 3,
        "edits": "mine",
    }
    (out,) = cli("normalize", input=gzip.compress(json.dumps(post).encode())).posts
    validate("normalized-post", [out])
    assert out["edits"][0].pop("confidence") > 0.9
    assert re.fullmatch("[0-9a-f]{12}", out.pop("produced_by"))
    assert out == {
        "text_version": "b8175a440bff",
        "schema": 1,
        "id": "p1",
        "community": "gist",
        "created_at": "2026-01-05T10:00:00Z",
        "text": "on gleevac",
        "normalized": "on gleevec",
        "edits": [{"start": 3, "end": 10, "original": "gleevac", "replacement": "gleevec", "kind": "spelling"}],
        "language": "en",
        "suggestions": [],
        "likes": 3,
        "source_edits": "mine",
    }


def test_counts_roll_and_a_corpus_never_expires(cli, write):
    def asking(created_at):
        return {"text": f"on brexolitinab at {created_at}", "created_at": created_at}

    later = [*({"text": f"much later {n}", "created_at": 1_700_000_000} for n in range(10)), asking(1_700_000_000)]
    posts = write("posts.jsonl", [asking(1_600_000_000), *TEACHING, asking(1_600_000_001), *later])

    def corrected(*arguments):
        return [bool(post["edits"]) for post in cli("normalize", posts, *arguments).posts if "at 1" in post["text"]]

    assert corrected() == [False, True, False]
    assert corrected("--corpus", write("corpus.jsonl", TEACHING)) == [True, True, True]


def test_a_flag_outranks_a_variable_which_outranks_the_file(cli, write):
    config = write("lexnorm.toml", 'profile = "spelling"\ndisable = "split"\nbrokers = "for-other-commands:1"\n')

    def normalized(*arguments, **env):
        return cli("normalize", "--config", config, *arguments, input="thx alot, appt at the centre", env=env).posts[0][
            "normalized"
        ]

    assert normalized() == "thx alot, appt at the centre"
    assert normalized(LEXNORM_PROFILE="social") == "thanks alot, appointment at the centre"
    assert normalized("--profile", "medical", LEXNORM_PROFILE="social") == "thanks alot, appointment at the center"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("profil = 1", "unknown settings: profil"),
        ("= 1", "not valid TOML"),
        ("buckets = 0", "--buckets"),
        ("a = " + "[" * 5000 + "]" * 5000, "too deeply"),
        ("rdkafka" + ".a" * 500 + " = 1", "too deeply"),
    ],
    ids=range(5),
)
def test_a_bad_settings_file(cli, write, content, cause):
    result = cli("normalize", "--config", write("bad.toml", content), input="x")
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_the_users_files(cli, write):
    keep = write("keep.txt", "Hedache  # a band\r\n".encode("utf-16"))
    short = write("short.txt", "mtx = methotrexate\nhcq\thydroxychloroquine\n")
    options = [
        "--protected-words",
        keep,
        "--abbreviations",
        short,
        "--corrections",
        write("fix.csv", "sutant,sutent\n"),
    ]
    result = cli("normalize", *options, input="hedache on mtx, hcq and sutant")
    assert result.posts[0]["normalized"] == "hedache on methotrexate, hydroxychloroquine and sutent"
    assert "line 2" in cli("normalize", "--corrections", write("bad.txt", "a = b\nlonely\n"), input="x").stderr


def test_redaction_leaves_nothing_in_any_field(cli, write):
    posts = [
        {
            "id": "https://example.org/jenrx/1",
            "text": "@jenrx hedache jenrx@example.org",
            "by": "jenrx",
            "more": [{"to": "u/jenrx"}],
        },
        {"id": 2, "text": 'write to jenrx&#64;example.org <a href="https://example.org/jenrx">here</a>'},
        {"id_str": "3", "text": "hi @jenrx", "entities": {"user_mentions": [{"screen_name": "jenrx"}]}},
        {"id": 4, "text": "escríbeme por favor a jenrx@example.org si tienes dolor de cabeza"},
    ]
    result = cli("normalize", write("posts.jsonl", posts), "--redact")
    assert (len(result.posts), result.posts[0]["normalized"]) == (4, "-USER- headache -EMAIL-")
    assert "jenrx" not in result.output


def test_csv_output_cannot_run(cli, write):
    texts = ["=1+1", " @SUM(A1)", "-2", "\tx"]
    result = cli(
        "normalize", write("posts.jsonl", [{"id": "+1", "text": text} for text in texts]), "--output-format", "csv"
    )
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [(row["id"], row["text"]) for row in rows] == [("'+1", f"'{text}") for text in texts]


def test_control_characters_cannot_reach_a_terminal(cli):
    assert printable("a\x1b[2J\x9b\u202e\n") == "a\\u001b[2J\\u009b\\u202e\\n"
    assert "\x07" not in cli("explain", "hedache \x1b]0;x\x07").output


def test_a_secret_never_prints(cli):

    settings = BrokerSettings(security_protocol="SASL_SSL", sasl_username="me", sasl_password=secret("hunter2"))
    shown = cli("run", "--help", env={"LEXNORM_SASL_PASSWORD": "hunter2"}).output
    assert "hunter2" not in f"{settings} {settings!r} {settings.sasl_password} {shown}"


def test_redaction_changes_nothing_in_the_text_but_what_it_masks(cli):
    (post,) = cli("normalize", "--redact", input="a hedache, write to sam&#64;example.org").posts
    assert (post["text"], post["normalized"]) == ("a hedache, write to -EMAIL-", "a headache, write to -EMAIL-")


def test_several_files_share_their_counts_and_one_output(cli, write, tmp_path):
    files = write("first.jsonl", TEACHING), write("second.txt", "on brexolitinab")
    result = cli("normalize", *files, "--output", tmp_path / "out.csv")
    assert (result.stdout, result.stderr[:13]) == ("", "Read 13 posts")
    assert list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))[-1]["normalized"] == "on brexolitinib"
    assert "overwrite" in cli("normalize", *files, "--output", files[1]).stderr


def test_another_commands_output_in_the_settings_is_not_taken(cli, write, tmp_path):
    config = write("lexnorm.toml", f'output = "{tmp_path}/report.html"')
    assert len(cli("normalize", "--config", config, input="fine").posts) == 1


def test_any_number_of_jobs_gives_the_same_posts_in_order(cli, write):
    texts = [f"day {day} on {'brexolitinab' if day % 50 == 0 else 'brexolitinib'}, a hedache" for day in range(1500)]
    posts = write("posts.jsonl", [{"id": at, "text": text} for at, text in enumerate([*texts, "x" * 600_000])])
    two, three = (cli("normalize", posts, "--jobs", jobs) for jobs in (2, 3))
    assert (two.stdout, two.exit_code, "line 1501" in two.stderr) == (three.stdout, 1, True)
    assert [post["id"] for post in two.posts] == list(range(1500))
    assert [two.posts[at]["normalized"].split()[3] for at in (0, 1450)] == ["brexolitinab,", "brexolitinib,"]


def on_a_terminal(*arguments, typed=b""):
    """What the command showed there."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [sys.executable, "-m", "worker", "normalize", *arguments]
    shown = b""
    at_once = os.environ | {"TQDM_MININTERVAL": "0"}
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=at_once):
        os.close(theirs)
        os.write(ours, typed)
        with suppress(OSError):
            while piece := os.read(ours, 1 << 16):
                shown += piece
    os.close(ours)
    return shown.decode()


def test_a_terminal_is_told_what_is_going_on(write, tmp_path):
    shown = on_a_terminal(typed=b"a hedache\n\x04")
    assert "Waiting for posts from the terminal" in shown
    assert "a headache" in shown
    posts = write("posts.txt", "".join(f"a hedache on day {day}\n" for day in range(5000)))
    shown = on_a_terminal(posts, write("more.txt", posts.read_text()), "--output", tmp_path / "out.jsonl")
    assert re.search(r"\d+%.*<\d\d:\d\d", shown)
    assert re.search(r" 50%.*<\?", shown)


def test_an_output_named_gz_is_packed(cli, tmp_path):
    cli("normalize", "--output", tmp_path / "out.csv.gz", input="a hedache")
    assert b'"a hedache","a headache"' in gzip.decompress((tmp_path / "out.csv.gz").read_bytes())


@pytest.mark.parametrize(
    ("text", "redacted"),
    [
        ("my cell is415-555-0143", "my cell is-PHONE-"),
        ("Fax.415-555-0143, or 415\xa0555\xa00144", "Fax.-PHONE-, or -PHONE-"),
        ("📱4155550143", "📱-PHONE-"),
        ("<@!123456789012345678> no", "-USER- no"),
        ("[quote=sam]no[/quote] [USER=7]@sam[/USER]", "[quote=-USER-]no[/quote] [USER=-USER-[/USER]"),
        ("two u/sounds in trial 2019-004567-12", None),
        ("I went from300-600-1200 mg", None),
    ],
)
def test_redaction_takes_people_and_leaves_medicine(cli, text, redacted):
    fields = {"posterName": "sam", "author.username": "sam", "drug_name": "zoloft", "name": "zoloft"}
    (post,) = cli("normalize", "--redact", input=json.dumps({"text": text} | fields)).posts
    assert (post["text"], [post[name] for name in fields]) == (redacted or text, ["-USER-"] * 2 + ["zoloft"] * 2)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("field", "options"), [("username", ()), ("who", ("--author-field", "who"))])
def test_one_account_teaches_nothing(cli, write, tmp_path, jobs, field, options):
    posts = [{"text": f"day {day} on sertralone and zorblax{'x' * (day % 2)}", field: "sam"} for day in range(40)]
    cli("normalize", write("posts.jsonl", posts), "--jobs", jobs, "--save-counts", tmp_path / "counts", *options)
    counts = RollingCounts.load(tmp_path / "counts")
    assert (counts.posts("sertralone"), counts.posts("day")) == (1, 40)


def test_redaction_masks_a_crms_columns_and_keeps_the_words_around_a_mask(cli, write):
    private = {"Customer Phone": "4155552671", "caller_number": "4155552671", "RecipientFirstName": "Ann"}
    posts = [{"text": "thanks @ann.no rash, ring 020 7946 0958 2 days later", **private}]
    (post,) = cli("normalize", write("in.jsonl", posts), "--redact").posts
    assert post["text"] == "thanks -USER-.no rash, ring -PHONE- 2 days later"
    assert [post[name] for name in private] == ["-PHONE-", "-PHONE-", "-USER-"]
