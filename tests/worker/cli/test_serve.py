import json
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import openapi_spec_validator
import pytest

from tests.support.schemas import schema, validate
from tests.support.workers import Worker, http
from worker.posts.parsing import MAX_MESSAGE_BYTES

ALLOWED = {"Authorization": "Bearer hunter2"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serve")
    (folder / "corpus.txt").write_text("".join(f"day {day} on brexolitinib\n" for day in range(12)))
    (folder / "watch.txt").write_text("brexolitinib")
    worker = Worker(
        ["serve", "--corpus", folder / "corpus.txt", "--watch", folder / "watch.txt"],
        {"LEXNORM_TOKEN": "hunter2"},
        folder / "log",
        port_option="--port",
    )
    try:
        yield worker.wait_until_ready()
        assert worker.stop() == 0
        assert "hunter2" not in worker.log
    finally:
        worker.kill()


def ask(server, body, headers=ALLOWED, path="/normalize"):
    status, answer = http(server.url + path, body, headers)
    return status, json.loads(answer)


def test_it_answers_from_the_corpus_and_learns_nothing(server):
    status, answer = ask(server, b'{"id": 1, "text": "on brexolitinab"}')
    assert status == 200
    assert answer["normalized"] == "on brexolitinib"
    assert [one["written"] for one in answer["mentions"]] == ["brexolitinab"]
    validate("normalized-post", [answer])
    for day in range(20):
        ask(server, b"day %d on quorvzemib" % day)
    assert ask(server, b"on quorvzemab")[1]["edits"] == []
    assert "http://127.0.0.1:" in server.log


@pytest.mark.parametrize(
    ("request_", "status", "error"),
    [
        ((b"x", {}), 401, "unauthorized"),
        ((b"x", {"Authorization": "Bearer wröng"}), 401, "unauthorized"),
        ((b'{"text":',), 400, "bad_json"),
        ((b"words", ALLOWED | {"Content-Type": "application/json"}), 400, "bad_json"),
        ((b"{}",), 400, "no_text"),
        ((b"x" * (MAX_MESSAGE_BYTES + 10),), 413, "too_large"),
        ((b"x" * 600_000,), 413, "too_large"),
        ((None,), 405, "method_not_allowed"),
        ((b"x", ALLOWED, "/other"), 404, "not_found"),
        ((b"text=a+hedache",), 415, "form_body"),
        ((b"id=7&text=a hedache",), 415, "form_body"),
        ((b"--x", ALLOWED | {"Content-Type": "multipart/form-data; boundary=x"}), 415, "form_body"),
        ((json.dumps(["x"] * 1001).encode(),), 413, "too_large"),
    ],
    ids=range(13),
)
def test_errors_are_json(server, request_, status, error):
    got, answer = ask(server, *request_)
    assert got == status
    assert answer["error"] == error


@pytest.mark.parametrize(
    ("arguments", "starts"),
    [
        (["--host", "0.0.0.0"], False),
        (["--host", "::"], False),
        (["--host", ""], False),
        (["--host", "0.0.0.0", "--token", "hunter2"], True),
        (["--host", "0.0.0.0", "--behind-proxy"], True),
        (["--host", "::1"], True),
        (["--host", "localhost"], True),
    ],
)
def test_beyond_loopback_it_needs_a_token_or_a_proxy(cli, monkeypatch, arguments, starts):
    started = []
    monkeypatch.setattr("worker.cli.commands.serve.serve_api", lambda *given: started.append(given))
    result = cli("serve", *arguments)
    assert bool(started) == starts
    assert ("Set LEXNORM_TOKEN" in result.output) != starts


def test_what_only_looks_like_a_form_or_a_batch_is_a_post(server):
    for opening in ("bp=120 and", "[1] with"):
        assert ask(server, f"{opening} a hedache".encode())[1]["normalized"] == f"{opening} a headache"
    assert [one.get("normalized") for one in ask(server, b'[null, "a hedache"]')[1]] == [None, "a headache"]


def test_a_batch_gets_an_answer_for_each_as_the_description_says(server):
    before = server.metric("lexnorm_http_edits_total", kind="spelling")
    status, answers = ask(server, json.dumps([{"id": 1, "text": "a hedache"}, {"id": 2}, "some nausia"]).encode())
    assert [one.get("normalized") or one["error"] for one in answers] == ["a headache", "no_text", "some nausea"]
    assert server.metric("lexnorm_http_edits_total", kind="spelling") == before + 2
    description = ask(server, None, {}, "/openapi.json")[1]
    openapi_spec_validator.validate(description)
    answer = description["paths"]["/normalize"]["post"]["responses"][str(status)]["content"]["application/json"]
    jsonschema.validate(answers, answer["schema"] | {"components": description["components"]})
    assert description["components"]["schemas"]["NormalizedPost"] == schema("normalized-post")


def test_a_long_post_holds_up_no_other_request(server):
    long_post = json.dumps({"text": "my hedache and nausia " * 5000}).encode()
    with ThreadPoolExecutor() as threads:
        long_answer = threads.submit(ask, server, long_post)
        answered_meanwhile = 0
        while not long_answer.done():
            assert ask(server, b"a hedache")[0] == 200
            assert http(f"{server.url}/healthz")[0] == 200
            answered_meanwhile += 1
    assert long_answer.result()[1]["normalized"] == "my headache and nausea " * 5000
    assert answered_meanwhile > 10


def test_nor_does_a_post_that_is_slow_to_parse(server):
    toot = {"id": "1", "account": {}, "content": "<p></p>" * 100_000 + "<p>a hedache</p>"}
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(ask, server, json.dumps(toot).encode())
        answered_meanwhile = 0
        while not answer.done():
            answered_meanwhile += http(f"{server.url}/healthz")[0] == 200
    assert answer.result()[1]["normalized"] == "a headache"
    assert answered_meanwhile > 5
