"""The file of saved counts: JSON, packed with gzip."""

import gzip
import zlib
from collections import Counter
from dataclasses import asdict
from operator import index
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from lexnorm_core.counts.table import Tally
from lexnorm_core.counts.window import Window
from lexnorm_core.errors import LexnormError
from lexnorm_core.storage import replacing

_KIND, _FORMAT = "lexnorm counts", 1
STANDING = "standing"
#: A dated bucket's number. None holds posts that came before any dated one, and `STANDING` those that never expire.
Bucket = int | str | None


class SavedCounts(NamedTuple):
    window: Window
    bucket_words: int
    tallies: list[tuple[Bucket, Tally]]
    #: The window's last bucket.
    newest: int | None


def write_counts(path: Path, saved: SavedCounts) -> None:
    """The words are sorted, so that the same counts give the same file."""
    contents = {"kind": _KIND, "format": _FORMAT, **asdict(saved.window), "bucket_words": saved.bucket_words}
    contents["newest"] = saved.newest
    contents["tallies"] = [{"bucket": bucket, "counts": tally} for bucket, tally in saved.tallies]
    try:
        with replacing(path) as file:
            file.write(gzip.compress(orjson.dumps(contents, option=orjson.OPT_SORT_KEYS), 6, mtime=0))
    except OSError as error:
        raise LexnormError(f"cannot write {path}: {error.strerror}") from error


def read_counts(path: Path) -> SavedCounts:
    try:
        packed = path.read_bytes()
        contents = orjson.loads(gzip.decompress(packed) if packed.startswith(b"\x1f\x8b") else packed)
        if contents["kind"] != _KIND:
            raise ValueError
        if (version := contents["format"]) > _FORMAT:
            raise LexnormError(f"{path} has format {version} and this release reads up to {_FORMAT}: upgrade Lexnorm")
        window = Window(bucket_seconds=_count(contents["bucket_seconds"]), buckets=_count(contents["buckets"]))
        tallies = [(_bucket(one["bucket"]), _tally(one["counts"])) for one in contents["tallies"]]
        newest = None if contents["newest"] is None else index(contents["newest"])
        return SavedCounts(window, _count(contents["bucket_words"]), tallies, newest)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, KeyError, TypeError, AttributeError) as error:
        raise LexnormError(f"{path} is damaged, or is not a file of Lexnorm's counts") from error
    except OSError as error:
        raise LexnormError(f"cannot read {path}: {error.strerror}") from error


def _bucket(value: Any) -> Bucket:
    if value == STANDING:
        return STANDING
    if value is None or type(value) is int:
        return value
    raise ValueError


def _tally(counts: Any) -> Tally:
    if not all(word.isascii() and word.isalpha() for words in counts.values() for word in words):
        raise ValueError
    return {name: Counter({word: _count(posts) for word, posts in words.items()}) for name, words in counts.items()}


def _count(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise ValueError
    return value
