import csv
import gzip
import io
import json

import pytest

from tests.support.schemas import validate
from worker.kafka.settings import BrokerSettings
from worker.options import secret
from worker.terminal import printable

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
    assert out == {
        "schema": 1,
        "id": "p1",
        "community": "gist",
        "created_at": "2026-01-05T10:00:00Z",
        "text": "on gleevac",
        "normalized": "on gleevec",
        "edits": [{"start": 3, "end": 10, "original": "gleevac", "replacement": "gleevec", "kind": "spelling"}],
        "language": "en",
        "likes": 3,
        "source_edits": "mine",
    }


def test_counts_roll_and_a_corpus_never_expires(cli, write):
    def asking(created_at):
        return {"text": f"on brexolitinab at {created_at}", "created_at": created_at}

    later = [{"text": "much later", "created_at": 1_700_000_000}, asking(1_700_000_000)]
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
    [("profil = 1", "unknown settings: profil"), ("= 1", "not valid TOML"), ("buckets = 0", "--buckets")],
)
def test_a_bad_settings_file(cli, write, content, cause):
    result = cli("normalize", "--config", write("bad.toml", content), input="x")
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_the_users_files(cli, write):
    result = cli(
        *("normalize", "--protected-words", write("keep.txt", "Hedache  # a band\r\n".encode("utf-16"))),
        *("--abbreviations", write("short.txt", "mtx = methotrexate\nhcq\thydroxychloroquine\n")),
        *("--corrections", write("fix.csv", "sutant,sutent\n")),
        input="hedache on mtx, hcq and sutant",
    )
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
