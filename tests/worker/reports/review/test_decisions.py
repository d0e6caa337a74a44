import json

import pytest

from tests.support.workers import Worker, http, wait_for
from tests.worker.reports.review.browsing import STORED, decision


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ({"format": 3, "decisions": []}, "upgrade"),
        ([], "not a file of decisions"),
        ({"format": 1, "decisions": [{"written": "a", "verdict": "reject"}]}, "decision 1: replacement is missing"),
        ({"format": 1, "decisions": [{"written": "a", "replacement": "b", "verdict": "retype"}]}, "retyped words"),
        ({"format": 2, "decisions": [decision("a", "b", "reject", names="b")]}, "decision 1: names is not a list"),
        ({"format": 2, "decisions": [], "sample": [3]}, "judgement 1: expected an object"),
        ({"format": 2, "decisions": [], "measurements": [{"precision": "80%"}]}, "measurement 1: expected the numbers"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(cli, write, saved, cause):
    result = cli("normalize", "--decisions", write("decisions.json", json.dumps(saved)), input="x")
    assert result.exit_code == 1
    assert cause in result.stderr


def test_the_ranker_learns_from_what_was_judged(cli, write, tmp_path):
    def judged(written, replacement, verdict, day):
        use = {"before": "it ", "written": written, "after": f" work on day {day}"}
        return use | {"replacement": replacement, "verdict": verdict}

    def confidence(sample):
        saved = write("decisions.json", json.dumps({"format": 1, "decisions": [], "sample": sample}))
        assert cli("train", "--decisions", saved, "--output", tmp_path / "ranker.npz").exit_code == 0
        options = "--model", tmp_path / "ranker.npz", "--min-confidence", 0
        return cli("normalize", *options, input="it dosen't work on Monday").posts[0]["edits"][0]["confidence"]

    assert confidence([judged("dosen't", "does not", "right", day) for day in range(40)]) > 0.98
    assert confidence([judged("dosen't", "does not", "wrong", day) for day in range(40)]) < 0.96


def test_a_running_worker_takes_up_every_word_file(write, tmp_path):
    contents = {
        "decisions": (STORED / "decisions-1.json").read_text(),
        "protected-words": "nausia",
        "corrections": "zzq = sleep",
        "abbreviations": "mtx = methotrexate",
        "drug-names": "sertralone",
    }
    files = {name: write(name, "unrelated = other") for name in ("corrections", "abbreviations")}
    files |= {name: write(name, "unrelated") for name in ("protected-words", "drug-names")}
    files["decisions"] = write("decisions", '{"format": 1, "decisions": []}')
    options = [part for name, path in files.items() for part in (f"--{name}", path)]
    server = Worker(["serve", *options], {}, tmp_path / "log", port_option="--port")

    def answer():
        text = b"a bad head ache, nausia, zzq, mtx. I take sertralone daily"
        return json.loads(http(f"{server.url}/normalize", text)[1])["normalized"]

    try:
        server.wait_until_ready()
        assert answer() == "a bad headache, nausea, zzq, mtx. I take sertraline daily"
        for name, content in contents.items():
            files[name].write_text(content)
        wanted = "a bad head ache, nausia, sleep, methotrexate. I take sertralone daily"
        wait_for(lambda: answer() == wanted, answer)
        files["decisions"].write_text("{broken")
        wait_for(lambda: "Keeping the words and decisions as they were" in server.log, "the refusal")
        assert answer() == wanted
    finally:
        server.kill()


def test_a_few_rejections_do_not_teach_the_ranker_to_correct_nothing(cli, write, tmp_path):
    pairs = {"hedache": "headache", "nausia": "nausea", "medicaton": "medication"}
    rejections = [
        {
            "written": typed,
            "replacement": meant,
            "verdict": "reject",
            "examples": [{"before": "my ", "written": typed, "after": " again"}],
        }
        for typed, meant in pairs.items()
    ]
    decisions = write("d.json", json.dumps({"format": 1, "decisions": rejections}))
    model = tmp_path / "ranker.npz"
    assert cli("train", "--decisions", decisions, "--output", model).exit_code == 0
    (post,) = cli("normalize", "--model", model, input="I take semaglutid and my stomache hurts").posts
    assert post["normalized"] == "I take semaglutide and my stomach hurts"
    for command in (["train"], ["normalize", "-"]):
        assert cli(*command, "--decisions", decisions, "--output", decisions).exit_code == 2
