import csv
import io
import json

import pytest
from openpyxl import load_workbook

from tests.support.schemas import validate

POSTS = """Case,id,date,forum,text,link
007,a,2026-01-05,gist,"Day one. I take gleevac now! It helps.",https://example.org/a
008,b,2026-01-06,gist,=imatinib and Gleevec,https://example.org/b
009,c,2026-01-07,gist,nothing here,https://example.org/c
"""


@pytest.fixture
def files(write):
    return "--watch", write("watch.txt", "Gleevec = imatinib\nOzempic\n"), write("posts.csv", POSTS)


def test_a_row_for_each_mention_and_what_an_exact_search_would_miss(cli, files):
    result = cli("find", *files)
    first = {"product": "Gleevec", "spelling": "gleevac", "sentence": "I take gleevac now!", "id": "a"}
    first |= {"created_at": "2026-01-05T00:00:00Z", "community": "gist", "link": "https://example.org/a"}
    assert first.items() <= result.posts[0].items()
    assert [row["spelling"] for row in result.posts] == ["gleevac", "imatinib", "Gleevec"]
    assert [line.split()[:3] for line in result.stderr.splitlines() if line.startswith(("Gleevec", "Ozempic"))] == [
        ["Gleevec", "2", "1"],
        ["Ozempic", "0", "0"],
    ]


def test_tables_keep_zeros_and_run_no_formula(cli, files, tmp_path):
    for name in ("out.csv", "out.xlsx"):
        assert cli("find", *files, "--output", tmp_path / name).exit_code == 0
    row = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig"))))[1]
    assert (row["Case"], row["sentence"]) == ("008", "'=imatinib and Gleevec")
    header, _, cells, _ = load_workbook(tmp_path / "out.xlsx").active.iter_rows()
    row = {name.value: (cell.value, cell.data_type) for name, cell in zip(header, cells, strict=True)}
    assert (row["Case"], row["sentence"]) == (("008", "s"), ("=imatinib and Gleevec", "s"))


def test_normalize_and_report_watch_too(cli, files):
    posts = cli("normalize", *files).posts
    validate("normalized-post", posts)
    assert [[one["written"] for one in post["mentions"]] for post in posts] == [
        ["gleevac"],
        ["imatinib", "Gleevec"],
        [],
    ]
    assert "mentions" not in cli("normalize", files[2]).posts[0]
    assert '"missed_by_exact_search":1' in cli("report", *files, "--json").stdout


@pytest.mark.parametrize(
    "content",
    [
        "# ours\r\nGleevec = imatinib\r\n".encode("utf-16"),
        "Product,Generic\nGleevec,imatinib\n",
        "Gleevec\timatinib\n",
        "Brand name,Generic name\nGleevec®,imatinib\n",
        "- Gleevec\xa0= imatinib;\n",
    ],
    ids=range(5),
)
def test_a_watch_list_as_people_save_it(cli, write, content):
    assert cli("find", "--watch", write("watch.txt", content), input="on imatinab").posts[0]["product"] == "Gleevec"


@pytest.mark.parametrize(
    "line", ["= imatinib", "Gleevec -> imatinib", "a = b = c", "42", "Gleevec; Humira", "Gleevec: imatinib"]
)
def test_a_bad_watch_list_names_the_line(cli, write, line):
    result = cli("find", "--watch", write("watch.txt", f"Ozempic\n\n{line}\n"), input="x")
    assert (result.exit_code, "watch.txt, line 3: " in result.stderr) == (1, True)


def test_a_number_sign_in_a_name_starts_no_comment(cli, write):
    found = cli("find", "--watch", write("watch.txt", "Tylenol #3\n"), input="tylenol\ntylenol #3\n").posts
    assert [(one["product"], one["spelling"]) for one in found] == [("Tylenol #3", "tylenol #3")]


def test_a_numero_sign_in_a_name_is_kept(cli, write):
    found = cli("find", "--watch", write("watch.txt", "Formula №5 # ours\n"), input="formula №5\n").posts
    assert [one["product"] for one in found] == ["Formula №5"]


def test_two_names_with_a_slash_between_get_a_warning(cli, write):
    result = cli("find", "--watch", write("watch.txt", "Ozempic\nKeppra/levetiracetam\n"), input="keppra\n")
    assert "'Keppra/levetiracetam' is found only where both parts stand together" in result.stderr


def test_variants_finds_what_a_watch_list_does(cli, data):
    (out,) = cli("variants", "ozempic", data / "exports-more/variants-missed.csv", "--json").posts
    assert sum(one["posts"] for one in out["variants"] if not one["clipped"]) == 13


def test_variants_takes_a_name_of_several_words(cli, write):
    posts = write("posts.txt", "on st johns wort\non st johns wart now\non stjohnswort\nat st johns\n")
    found = json.loads(cli("variants", "st johns wort", posts, "--json").stdout)["variants"]
    assert {"st johns wort", "stjohnswort"} <= {one["spelling"] for one in found} - {"st johns"}
