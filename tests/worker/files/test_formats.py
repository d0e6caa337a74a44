"""However a file was saved, it gives what a clean one gives."""

import csv
import gzip
import io
import json
import re
import shutil
import zipfile
from datetime import datetime

import pyarrow
import pyarrow.parquet
import pytest
from openpyxl import Workbook

from lexnorm_core import LexnormError
from worker.files.read.binary import zstd
from worker.files.read.post_reader import PostReader
from worker.posts.parsing import MAX_MESSAGE_BYTES
from worker.settings.inputs import FileSettings

POSTS = [
    {"id": "a", "community": "gout", "text": 'café, "it’s"; bad\nnausia'},
    {"id": "b", "community": "gout", "text": "fine"},
]
LINES = "".join(json.dumps(post, ensure_ascii=False) + "\n" for post in POSTS)


def table(delimiter=",", header=("id", "community", "text")):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows([header, *(post.values() for post in POSTS)])
    return out.getvalue()


def read(path, **settings):
    reader = PostReader(FileSettings(**settings))
    return [
        {"id": post.id, "community": post.community, "text": post.text} for post, *_ in reader.read(path)
    ], reader.stats.bad_lines


SHAPES = {
    "posts.jsonl": LINES,
    "gaps.jsonl": "\n" + LINES.replace("}\n", "}\n\n").rstrip(),
    "array.json": json.dumps(POSTS, ensure_ascii=False),
    "indented.json": json.dumps(POSTS, ensure_ascii=False, indent=2),
    "objects.json": "\n".join(json.dumps(post, ensure_ascii=False, indent=2) for post in POSTS),
    "page.json": json.dumps({"posts": POSTS}, ensure_ascii=False, indent=1),
    "posts.csv": table(),
    "posts.tsv": table("\t"),
    "semicolons.csv": "sep=;\n" + table(";"),
    "titled.csv": "Forum export, January\n,,\n" + table(header=("ID", " Community", "TEXT")) + ",,\n\n",
    "no-suffix": table(),
    "posts.xml": "<posts>\n"
    + "\n".join(
        f'<post id="{name}" community="{forum}"><text>{text}</text></post>'
        for name, forum, text in map(dict.values, POSTS)
    )
    + "</posts>",
}
SAVINGS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be, no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "zstd": lambda text: zstd.compress(text.encode()),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SHAPES)
def test_every_shape_in_every_saving(write, name, saving):
    assert read(write(name, SAVINGS[saving](SHAPES[name]))) == (POSTS, 0)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
@pytest.mark.parametrize("before", [0, 65_530, 65_535, 300_000])
def test_the_first_accent_may_come_anywhere(write, encoding, before):
    lines = ["x" * before + "µ€", "5 µg ± ½ tab, it’s fine"]
    posts, _ = read(write("posts.txt", "\n".join(lines).encode(encoding)))
    assert [post["text"] for post in posts] == lines


def test_a_zero_byte_in_utf_8_costs_only_its_line(write):
    posts, bad_lines = read(write("posts.txt", "it gave me a rash\nno\0 post\nat the café\n"))
    assert [post["text"] for post in posts] == ["it gave me a rash", "at the café"]
    assert bad_lines == 1


def test_plain_text_is_a_post_a_line(write):
    lines = ["[help] I got a text, message me, please", "Second line, with a comma"]
    assert [post["text"] for post in read(write("posts.txt", "\n\n".join(lines)))[0]] == lines


def test_stray_quotation_marks_in_a_tsv_join_no_posts(write):
    texts = ['"it works they said', "not for me", 'the scar is 3"']
    rows = "".join(f"{number}\t{text}\n" for number, text in enumerate(texts))
    assert [post["text"] for post in read(write("posts.tsv", f"id\ttext\n{rows}"))[0]] == texts
    log = "doses:\nam\t5mg\npm\t10mg"
    assert [post["text"] for post in read(write("log.tsv", f'id\ttext\n1\t"{log}"\n'))[0]] == [log]


def test_a_long_array_is_read_across_chunks(write):
    posts = [{"id": number, "community": None, "text": f'a \\" ]}} {number}' * 20} for number in range(3000)]
    assert read(write("long.json", json.dumps(posts))) == (posts, 0)


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.jsonl", '{"text": "one"}\n{"text": \n{"text": "two"}\n', 2, "invalid JSON"),
        ("a.jsonl", 'oops\n{"text": "one"}\n{"text": "two"}\n', 1, "invalid JSON"),
        ("a.jsonl", '{"text": "one"}\n"a string"\n{"text": "two"}\n', 2, "must be an object"),
        ("a.jsonl", f'{{"text": "one"}}\n{"x" * 2 * MAX_MESSAGE_BYTES}\n{{"text": "two"}}', 2, "which is the limit"),
        ("a.jsonl", '{"text": "one", "x": "é"}\n'.encode() + b'{"text": "\xe9"}\n{"text": "two"}', 2, "--encoding"),
        ("a.json", '[\n{"text": "one"},\n{"text": oops},\n{"text": "two"}\n]', 3, "invalid JSON"),
        ("a.json", '[{"text": "one"},\n{"text": "two"},\n{"text": "thr', 3, "ends before"),
        ("a.csv", 'id,text\n1,one\n2,"never closed\n3,two\n', 3, "never closed"),
        ("a.csv", "id,text\n1,one\n2,too,many\n3,two\n", 3, "3 fields where the header has 2"),
        ("a.txt.gz", gzip.compress(b"one\ntwo\n")[:-4], 3, "cut short"),
        ("a.txt.zst", zstd.compress(b"one\ntwo\n") + zstd.compress(b"three\n")[:-9], 3, "cut short"),
    ],
    ids=range(11),
)
def test_a_bad_line_is_reported_and_the_rest_processed(cli, write, name, content, line, cause):
    result = cli("normalize", write(name, content))
    assert [post["text"] for post in result.posts] == ["one", "two"]
    assert result.exit_code == 1
    assert f"line {line}: " in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "id,remark\n1,x\n", "--text-field"),
        ("a.csv", "body,comment\nx,y\n", "could be in body or comment"),
        ("a.csv", "verbatim,comment\nx,y\n", "could be in verbatim or comment"),
        ("a.csv", "id,good,bad\n1,it helped me sleep,it gave me a rash\n", "could be in good or bad"),
        ("a.csv", "review,wording\n5,it helped me sleep\n", "could be in review or wording"),
        ("a.txt", "<!DOCTYPE html>\n<html><p>a hedache</p></html>", "is a web page"),
        ("a.txt", '<?xml version="1.0"?>\n<posts><post>a hedache</posts>', "line 2: the XML cannot be read"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares entities"),
        ("a.csv", "text,Text\nx,y\n", "more than one column"),
        ("a.xlsx", b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_cause(cli, write, name, content, cause):
    result = cli("normalize", write(name, content))
    assert (result.exit_code, result.posts, cause in result.stderr) == (1, [], True)


def test_columns_and_encodings_can_be_named(write):
    path = write("a.csv", "Key;Free Text\n7;żółć\n".encode("cp1250"))
    assert read(path, text_field="free text", id_field="KEY", encoding="cp1250") == (
        [{"id": "7", "community": None, "text": "żółć"}],
        0,
    )


def test_pushshifts_long_window(write):
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 31})
    assert read(write("RC_2026-01.zst", packer.compress(LINES.encode()) + packer.flush())) == (POSTS, 0)


def workbook(*sheets):
    book = Workbook()
    saved = io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_every_sheet_of_a_workbook_is_read_with_its_own_types(cli, write):
    first = [["Export"], [], ["ID", "Text", "Date", "Note"], [7, "a hedache", datetime(2026, 1, 5, 22, 30)]]
    saved = workbook([["Totals", 2]], first, [["id", "text", "date"], [8, 20, 46027.5]])
    for result in (cli("normalize", write("posts.xlsx", saved)), cli("normalize", input=saved)):
        found = [(post["id"], post["normalized"], post["created_at"]) for post in result.posts]
        assert found == [("7", "a headache", "2026-01-05T22:30:00Z"), ("8", "20", "2026-01-05T12:00:00Z")]
        assert "the sheet 'Sheet1' has no column of text" in result.stderr
        assert "Skipped 1 event" in result.stderr


def test_a_formula_gives_its_result_or_else_its_own_text(cli, write):
    saved = workbook([["id", "text"], [1, "=( no relief"], [2, "plain"], [3, "=A9"], [4, "=A8"]])
    recalculated = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved)) as source, zipfile.ZipFile(recalculated, "w") as target:
        for name in source.namelist():
            content = re.sub(rb"><f>A9</f><v ?(/>|></v>)", b' t="str"><f>A9</f><v>a rash</v>', source.read(name))
            target.writestr(name, re.sub(rb"><f>A8</f>", b' t="str"><f>A8</f>', content))
    posts = cli("normalize", write("posts.xlsx", recalculated.getvalue())).posts
    assert [post["text"] for post in posts] == ["=( no relief", "plain", "a rash", ""]
    result = cli("normalize", write("ids.xlsx", workbook([["id", "text"], ["=ROW()", "one"], ["=ROW()", "two"]])))
    assert (len({post["id"] for post in result.posts}), result.stderr.count("no saved result")) == (2, 1)


def test_ids_that_a_spreadsheet_rounded_get_no_new_digits_and_one_warning(cli, write):
    result = cli("normalize", write("posts.xlsx", workbook([["id", "text"], [1.5e18, "one"], [1.5e18, "two"]])))
    assert ([post["id"] for post in result.posts], result.stderr.count("rounded the ids")) == (["1.5e+18"] * 2, 1)


def test_parquet_may_hold_text_as_bytes_and_replies_in_a_list(cli, tmp_path):
    waited = pyarrow.array([1], pyarrow.duration("ns"))
    table = pyarrow.table({"text": ["café".encode()], "waited": waited, "replies": [[{"text": "me too"}]]})
    pyarrow.parquet.write_table(table, tmp_path / "posts.parquet")
    assert [post["text"] for post in cli("normalize", tmp_path / "posts.parquet").posts] == ["café", "me too"]


def test_parquet_keeps_long_ids_and_fine_times(cli, tmp_path):
    times = pyarrow.array([1767607200_000000001], pyarrow.timestamp("ns", "UTC"))
    table = pyarrow.table({"ID": [2**60 + 1], "Body": ["a hedache"], "created_at": times, "score": [float("nan")]})
    pyarrow.parquet.write_table(table, tmp_path / "posts.parquet")
    (post,) = cli("normalize", tmp_path / "posts.parquet").posts
    assert (post["id"], post["normalized"], post["created_at"]) == (2**60 + 1, "a headache", "2026-01-05T10:00:00Z")
    (tmp_path / "cut.parquet").write_bytes((tmp_path / "posts.parquet").read_bytes()[:-20])
    assert "cannot be read as Parquet" in cli("normalize", tmp_path / "cut.parquet").stderr


def test_an_archive_from_x_is_read_without_unpacking(cli, tmp_path):
    with zipfile.ZipFile(tmp_path / "archive.zip", "w") as archive:
        archive.writestr("data/like.js", 'window.YTD.like.part0 = [{"like": {"fullText": "not mine"}}]')
        archive.writestr("data/tweets.js", 'window.YTD.tweets.part0 = [{"tweet": {"id_str": "5", "full_text": "hi"}}];')
        archive.writestr("data/deleted-tweets.js", 'window.YTD.deleted_tweets.part0 = [{"tweet": {"full_text": "oh"}}]')
    result = cli("normalize", tmp_path / "archive.zip")
    assert "(1 deleted)" in result.stderr
    assert ([post["id"] for post in result.posts], result.exit_code) == (["5"], 0)


def test_a_line_that_never_ends_is_refused_after_the_posts_before_it(cli, write):
    endless = gzip.compress(b"one\n") + gzip.compress(b"x" * 10_000_000) * 2000
    result = cli("normalize", write("posts.txt.gz", endless))
    assert ([post["text"] for post in result.posts], result.exit_code) == (["one"], 1)
    assert "a line that does not end" in result.stderr


def test_a_fault_in_reading_one_post_costs_that_line_alone(write, monkeypatch, capsys, caplog):
    def failing(written, *_):
        raise ZeroDivisionError(written)

    monkeypatch.setattr("worker.posts.parsing.parse_time", failing)
    assert read(write("posts.jsonl", '{"text": "x", "created_at": "private"}\n' + LINES)) == (POSTS, 1)
    shown = capsys.readouterr().err + caplog.text
    assert ("the reader raised ZeroDivisionError" in shown, "private" in shown) == (True, False)


def test_a_long_post_of_an_x_archive_comes_out_once(cli, write, tmp_path):
    whole = "A long story about my first month, and at the end I fainted"
    tweet = {
        "id_str": "5",
        "full_text": f"@jo {whole[:45]}… https://t.co/a",
        "created_at": "Mon Jan 05 10:00:00 +0000 2026",
    }
    note = {"noteTweetId": "6", "createdAt": "2026-01-05T10:00:01.000Z", "core": {"text": whole}}
    (tmp_path / "data").mkdir()
    write("data/tweets.js", f"window.YTD.tweets.part0 = {json.dumps([{'tweet': tweet}])}")
    write("data/note-tweet.js", f"window.YTD.note_tweet.part0 = {json.dumps([{'noteTweet': note}])}")
    zipped = shutil.make_archive(tmp_path / "archive", "zip", tmp_path, "data")
    for archive in (zipped, tmp_path / "data"):
        assert [(post["id"], post["text"]) for post in cli("normalize", archive).posts] == [("5", whole)]


def test_a_folder_is_read_in_order_with_the_columns_in_its_names(cli, write, tmp_path):
    (tmp_path / "export/forum=gout").mkdir(parents=True)
    for number in (10, 2):
        pyarrow.parquet.write_table(
            pyarrow.table({"text": [f"part {number}"]}), tmp_path / f"export/forum=gout/part-{number}.parquet"
        )
    for name in ("_SUCCESS", ".part-2.crc", "photo.jpg", "out.jsonl.7.partial"):
        write(f"export/{name}", "no post")
    result = cli("normalize", tmp_path / "export")
    assert [(post["text"], post["community"]) for post in result.posts] == [("part 2", "gout"), ("part 10", "gout")]
    assert "2 files are of no kind that holds posts" in result.stderr
    (tmp_path / "empty").mkdir()
    assert "holds no file of posts" in cli("normalize", tmp_path / "empty").stderr


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("opening", [{"meta": {"pages": 1}}, {"id": "first", "text": "the opening post"}])
def test_a_page_too_large_to_hold_is_read_in_pieces(write, monkeypatch, opening, indent):
    for name, size in {"MAX_PAGE_CHARACTERS": 100_000, "_MAX_CHUNK": 70_000, "_PIECE_CHARACTERS": 10_000}.items():
        monkeypatch.setattr(f"worker.files.read.json_values.{name}", size)
    posts = [{"id": number, "community": None, "text": f'a " ]}} {number}' * 10} for number in range(5000)]
    found, bad_lines = read(write("page.json", json.dumps(opening | {"posts": posts, "next": None}, indent=indent)))
    assert (found[-5000:], len(found), bad_lines) == (posts, 5000 + ("text" in opening), 0)
    with pytest.raises(LexnormError, match="no list of posts is past the limit of 100,000"):
        read(write("one.json", json.dumps({str(number): "x" * 100 for number in range(5000)})))


def test_a_sheet_of_prose_with_no_header_is_not_passed_over_in_silence(cli, write):
    result = cli(
        "normalize", write("a.xlsx", workbook([["text"], ["one"]], [["it gave me a rash"], ["I could not sleep"]]))
    )
    assert (len(result.posts), result.exit_code, "'Sheet2' has prose" in result.stderr) == (1, 1, True)
