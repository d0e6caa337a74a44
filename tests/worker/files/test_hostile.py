"""However a file is damaged, it gives posts and clear errors, in a time that grows in step with it."""

import importlib
import json
import pkgutil
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import worker.files.read
import worker.posts
from lexnorm_core import LexnormError
from tests.worker.files.payloads import PAYLOADS
from tests.worker.files.test_exports import EXPORTS
from tests.worker.files.test_formats import SHAPES, workbook
from tests.worker.files.test_kinds import POSTS
from tests.worker.files.test_unread import objects_in
from tests.worker.posts.test_changes import DELETIONS
from tests.worker.posts.test_parsing import JSON
from worker.files.read.post_reader import PostReader
from worker.settings.inputs import FileSettings

FILES = SHAPES | EXPORTS | {name: content for name, (content, _) in POSTS.items()}
FILES = {name: (one if isinstance(one, str) else json.dumps(one)).encode() for name, one in FILES.items()}
FILES["a.xlsx"] = workbook([["id", "text"], [1, "a rash"]])
RECORDS = [
    *PAYLOADS.values(),
    *(one for one in EXPORTS.values() if not isinstance(one, str)),
    *map(list, DELETIONS.values()),
]
PIECES = st.sampled_from([bytes([byte]) for byte in b'"{}[]<>/&,;:|\\\t\r\n\0\xff 0']) | st.binary(max_size=4)


def read_without_a_fault(path, caplog):
    """A fault in reading one record would be logged, and any other would be raised."""
    try:
        posts = list(PostReader(FileSettings()).read_last_versions([path]))
    except LexnormError as error:
        assert path.name in str(error)  # noqa: PT017
    else:
        assert all(isinstance(one.post.text, str) for one in posts)
    assert not caplog.text


def test_damaged_bytes_give_posts_and_clear_errors(write, caplog):
    @given(name=st.sampled_from(sorted(FILES)), data=st.data())
    @settings(max_examples=600)
    def damage(name, data):
        content = bytearray(FILES[name])
        for _ in range(data.draw(st.integers(1, 4))):
            at = data.draw(st.integers(0, len(content)))
            content[at : at + data.draw(st.sampled_from([0, 1, 9, 10_000]))] = data.draw(PIECES)
        read_without_a_fault(write(name, bytes(content)), caplog)

    damage()


def test_a_value_of_any_type_in_any_field_gives_posts_and_clear_errors(write, caplog):
    @given(record=st.sampled_from(RECORDS), value=JSON, data=st.data())
    @settings(max_examples=600)
    def damage(record, value, data):
        record = json.loads(json.dumps(record))
        holder = data.draw(st.sampled_from(list(filter(None, objects_in(record)))))
        holder[data.draw(st.sampled_from(list(holder)))] = value
        read_without_a_fault(write("a.jsonl", [record]), caplog)

    damage()


def patterns_of_the_readers():
    names = [
        "lexnorm_core.text.html",
        "worker.util.times",
        "worker.files.lists.word_lists",
        "worker.files.lists.dictionaries",
    ]
    for package in (worker.files.read, worker.posts):
        names += [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    for name in names:
        for own_name, value in vars(importlib.import_module(name)).items():
            if isinstance(getattr(value, "__self__", None), re.Pattern):
                yield f"{name}.{own_name}", value


PATTERNS = dict(patterns_of_the_readers())
UNITS = (
    "a",
    "1",
    " ",
    "\n",
    "ab ",
    "1 ",
    "1,",
    "a_",
    "a.",
    "<",
    "<a ",
    '"',
    "{",
    "[",
    "(",
    "@a ",
    "1/",
    ": ",
    "\u200e",
)


@pytest.mark.timeout(120)
def test_no_pattern_takes_quadratic_time():
    """At this length, one that does would take many minutes."""
    assert len(PATTERNS) > 50
    for method in set(PATTERNS.values()):
        for unit in UNITS:
            text = unit * (200_000 // len(unit)) + "!"
            given_text = text.encode() if isinstance(method.__self__.pattern, bytes) else text
            method(*(("", given_text) if method.__name__ == "sub" else (given_text,)))


@pytest.mark.parametrize("name", ["a.csv", "a.jsonl"])
@pytest.mark.timeout(120)
def test_a_long_undated_post_is_read(write, name):
    text = "word " * 190_000
    path = write(name, f"id,wording\n1,{text}\n" if name == "a.csv" else [{"body": text}])
    assert [one.post.text for one in PostReader(FileSettings()).read(path)] == [text]
