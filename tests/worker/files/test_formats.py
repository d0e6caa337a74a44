"""However a file was saved, it gives what a clean one gives."""

import csv
import gzip
import io
import json

import pytest

from worker.files.posts import PostReader
from worker.posts.parsing import MAX_MESSAGE_BYTES
from worker.settings import FileSettings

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
        {"id": post.id, "community": post.community, "text": post.text} for post, _ in reader.read(path)
    ], reader.problems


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
}
SAVINGS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be, no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SHAPES)
def test_every_shape_in_every_saving(write, name, saving):
    assert read(write(name, SAVINGS[saving](SHAPES[name]))) == (POSTS, 0)


def test_plain_text_is_a_post_a_line(write):
    lines = ["[help] I got a text, message me, please", "Second line, with a comma"]
    assert [post["text"] for post in read(write("posts.txt", "\n\n".join(lines)))[0]] == lines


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
    ],
    ids=range(10),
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
