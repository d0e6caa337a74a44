"""What `lexnorm normalize` writes, and that it destroys nothing."""

import csv
import gzip
import json
import signal
import subprocess
import sys

import psutil
import pyarrow.parquet
import pytest
from openpyxl import load_workbook

from lexnorm_core import Normalizer
from tests.support.workers import ROOT, wait_for

COMMAND = [sys.executable, "-m", "worker", "normalize"]
TABLE = "Case No,Text,Dose\n000123,a hedache,=1+1\n000124,fine \x07 _x0041_,\n"
HEADER = ["id", "community", "created_at", "language", "text", "normalized", "edits", "Case No", "Dose"]


def test_an_input_is_not_written_over_through_the_shell(write):
    posts = write("in.jsonl", [{"text": "one"}])
    with posts.open("rb") as source, posts.open("ab") as sink:
        statuses = [
            subprocess.run([*COMMAND, "--output", posts], stdin=source, cwd=ROOT).returncode,
            subprocess.run([*COMMAND, posts], stdout=sink, cwd=ROOT).returncode,
        ]
    assert (statuses, posts.read_text()) == ([2, 2], '{"text": "one"}\n')


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_a_failed_run_leaves_the_old_output_and_names_its_part(cli, write, tmp_path, name):
    output = write(name, "old")
    result = cli("normalize", write("a.txt", "a hedache"), write("b.csv", "no,header\n"), "--output", output)
    (part,) = tmp_path.glob(f"{name}.*.partial")
    assert (result.exit_code, output.read_text(), part.name in result.stderr) == (1, "old", True)
    assert "a headache" in part.read_text()


@pytest.mark.parametrize(
    "posts",
    [b'{"text": 5}\n', gzip.compress(b"".join(b"day %d\n" % n for n in range(5000)))[:-900]],
    ids=["bad", "cut short"],
)
def test_an_input_that_is_not_read_leaves_the_old_output(cli, write, posts):
    output = write("out.jsonl", "old")
    assert (cli("normalize", write("in", posts), "--output", output).exit_code, output.read_text()) == (1, "old")


def test_the_counts_and_the_output_need_two_names(cli, tmp_path):
    result = cli("normalize", "--output", tmp_path / "a", "--save-counts", tmp_path / "a", input="x")
    assert (result.exit_code, "the same file" in result.stderr) == (2, True)


def test_a_whole_run_keeps_the_files_link_and_mode(cli, write, tmp_path):
    write("real.jsonl", "old").chmod(0o600)
    (tmp_path / "link.jsonl").symlink_to(tmp_path / "real.jsonl")
    cli("normalize", "--output", tmp_path / "link.jsonl", input="a hedache")
    assert ("headache" in (tmp_path / "real.jsonl").read_text(), (tmp_path / "real.jsonl").stat().st_mode & 0o777) == (
        True,
        0o600,
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link.jsonl", "real.jsonl"]


def heed_signals():
    """A test run under nohup, or in the background, would pass on that these are ignored."""
    for number in (signal.SIGHUP, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_no_child_outlives_a_stopped_run(write, tmp_path, number):
    output = write("out.jsonl", "old")
    command = [*COMMAND, "--jobs", "2", "--output", output]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, cwd=ROOT, text=True, preexec_fn=heed_signals) as run:
        run.stdin.write("".join(f"a hedache on day {day}\n" for day in range(2000)))
        run.stdin.flush()
        wait_for(lambda: any(part.stat().st_size for part in tmp_path.glob("*.partial")), "the first posts")
        children = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(number)
        # The children hold this pipe too, so it ends only when they have.
        said = run.stderr.read()
    assert (len(children) >= 2, output.read_text(), run.returncode != 0) == (True, "old", True)
    assert ("did not finish" in said) == (number != signal.SIGKILL)


def test_a_full_disk_is_named(cli):
    result = cli("normalize", "--output", "/dev/full", input="a hedache")
    assert (result.exit_code, "/dev/full: No space left" in result.stderr) == (1, True)


def test_tables_keep_every_column_as_text(cli, write, tmp_path):
    for name in ("out.csv", "out.tsv.gz", "out.xlsx"):
        assert cli("normalize", write("in.csv", TABLE), "--output", tmp_path / name).exit_code == 0
    header, first, _ = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (header[:9], first[5:9]) == (HEADER, ["a headache", "hedache -> headache", "000123", "'=1+1"])
    assert gzip.decompress((tmp_path / "out.tsv.gz").read_bytes()).startswith(b'\xef\xbb\xbf"id"\t')
    header, first, _ = load_workbook(tmp_path / "out.xlsx").active.iter_rows()
    assert [cell.value for cell in header[:9]] == HEADER
    assert [(cell.value, cell.data_type) for cell in first[7:9]] == [("000123", "s"), ("=1+1", "s")]
    assert cli("normalize", tmp_path / "out.xlsx").posts[1]["text"] == "fine \x07 _x0041_"


def test_a_column_that_only_a_later_post_has(cli, write):
    posts = write("in.jsonl", [{"text": "one"}, {"text": "two", "link": "here"}])
    assert '"here"' in cli("normalize", posts, "--output-format", "csv").stdout
    assert "lacks the field 'link'" in cli("normalize", "--output-format", "csv", input=posts.read_text()).stderr


def test_parquet_keeps_types_and_offsets(cli, write, tmp_path):
    posts = [
        {"id": 2**60, "text": "fine \ud83d", "score": 1, "mixed": 1},
        {"id": 2, "text": "a hedache", "score": 0.5, "mixed": [1]},
    ]
    assert cli("normalize", write("in.jsonl", posts), "--output", tmp_path / "out.parquet").exit_code == 0
    first, second = pyarrow.parquet.read_table(tmp_path / "out.parquet").to_pylist()
    assert [(row["id"], row["score"], row["mixed"]) for row in (first, second)] == [(2**60, 1.0, "1"), (2, 0.5, "[1]")]
    assert (first["edits"], second["edits"][0]["start"]) == ([], 2)
    plain = Normalizer().normalize("a hedache").edits_as_dicts()
    assert pyarrow.table({"edits": [plain]}).to_pylist() == [{"edits": json.loads(json.dumps(plain))}]


def test_what_cannot_be_written_is_refused_with_the_cause(cli, tmp_path, monkeypatch):
    assert (
        "row 2 has a cell of more than" in cli("normalize", "--output", tmp_path / "a.xlsx", input="x " * 20_000).stderr
    )
    assert "does not write .xls" in cli("normalize", "--output", tmp_path / "a.xls", input="x").stderr
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert '".[parquet]"' in cli("normalize", "--output", tmp_path / "a.parquet", input="x").stderr
    assert list(tmp_path.iterdir()) == []
