"""The counts as JSON: a tally, and the file of saved counts, which is packed with gzip."""

import gzip
import re
import zlib
from collections import Counter
from dataclasses import asdict
from operator import index
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from lexnorm_core.counts.tally import Tally
from lexnorm_core.counts.window import STANDING, Bucket, Window
from lexnorm_core.counts.writers import distinct_marks
from lexnorm_core.errors import LexnormError
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.util.storage import replacing

_KIND = "lexnorm counts"
#: Format 1 has no writers.
_FORMAT = 2
_are_words = re.compile(r"[A-Za-z' ]*").fullmatch
_GZIP_MAGIC = b"\x1f\x8b"
# The highest level takes several times as long, for a few percent.
_GZIP_LEVEL = 6


class SavedCounts(NamedTuple):
    window: Window
    bucket_words: int
    tallies: list[tuple[Bucket, Tally]]
    #: The window's last bucket.
    newest: int | None


def tally_fields(tally: Tally) -> dict[str, Any]:
    writers = {word: marks.hex() for word, marks in tally.writers.items()}
    return {"counts": tally.posts, "writers": writers} if writers else {"counts": tally.posts}


def tally_in(fields: Any) -> Tally:
    """Reads what `tally_fields` gives. Raises `ValueError` if it is anything else."""
    try:
        posts = {community: Counter(words) for community, words in fields["counts"].items() if words.values()}
        writers = {word: bytes(sorted(set(bytes.fromhex(marks)))) for word, marks in fields.get("writers", {}).items()}
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError from error
    if not all(map(_are_counts, posts.values())):
        raise ValueError
    return Tally(posts, writers)


def add_unknown_writers(tallies: list[Tally], name: str = "") -> None:
    """Gives each post of some tallies in format 1 a writer of its own, so that all of them still count.

    `name` tells these tallies from others that they will be added to.
    """
    given: Counter[str] = Counter()
    for tally in tallies:
        totals: Counter[str] = Counter()
        for words in tally.posts.values():
            totals.update(words)
        for word in totals.keys() - default_lexicon().trusted:
            writers = range(given[word], given[word] + totals[word])
            tally.writers[word] = distinct_marks(writers, f"{word} {name}")
            given[word] += totals[word]


def write_counts(path: Path, saved: SavedCounts) -> None:
    """The words are sorted, so that the same counts give the same file."""
    contents = {
        "kind": _KIND,
        "format": _FORMAT,
        **asdict(saved.window),
        "bucket_words": saved.bucket_words,
        "newest": saved.newest,
        "tallies": [{"bucket": bucket, **tally_fields(tally)} for bucket, tally in saved.tallies],
    }
    packed = gzip.compress(orjson.dumps(contents, option=orjson.OPT_SORT_KEYS), _GZIP_LEVEL, mtime=0)
    try:
        with replacing(path) as file:
            file.write(packed)
    except OSError as error:
        raise LexnormError(f"cannot write {path}: {error.strerror}") from error


def read_counts(path: Path) -> SavedCounts:
    try:
        packed = path.read_bytes()
        contents = orjson.loads(gzip.decompress(packed) if packed.startswith(_GZIP_MAGIC) else packed)
        if contents["kind"] != _KIND:
            raise ValueError
        version = contents["format"]
        if version > _FORMAT:
            raise LexnormError(f"{path} has format {version} and this release reads up to {_FORMAT}: upgrade Lexnorm")
        return _saved_counts(contents)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, KeyError, TypeError) as error:
        raise LexnormError(f"{path} is damaged, or is not a file of Lexnorm's counts") from error
    except OSError as error:
        raise LexnormError(f"cannot read {path}: {error.strerror}") from error


def _saved_counts(contents: Any) -> SavedCounts:
    window = Window(bucket_seconds=_positive(contents["bucket_seconds"]), buckets=_positive(contents["buckets"]))
    tallies = [(_bucket(one["bucket"]), tally_in(one)) for one in contents["tallies"]]
    if contents["format"] == 1:
        add_unknown_writers([tally for _, tally in tallies])
    newest = None if contents["newest"] is None else index(contents["newest"])
    return SavedCounts(window, _positive(contents["bucket_words"]), tallies, newest)


def _bucket(value: Any) -> Bucket:
    if value == STANDING:
        return STANDING
    if value is None or type(value) is int:
        return value
    raise ValueError


def _are_counts(words: Counter[str]) -> bool:
    are_numbers = set(map(type, words.values())) == {int}
    return are_numbers and min(words.values()) > 0 and _are_words("".join(words)) is not None


def _positive(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise ValueError
    return value
