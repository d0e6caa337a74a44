"""Writes normalized posts as JSON Lines, or as CSV whose cells a spreadsheet will not run as formulas."""

import gzip
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import BinaryIO

from lexnorm_core import Result
from worker.files.table_output import as_text, csv_line
from worker.posts import json_codec
from worker.posts.messages import normalized_message
from worker.posts.post import Post
from worker.terminal import printable

_COLUMNS = ("id", "community", "created_at", "language", "text", "normalized", "edits")


def open_output(path: Path | None) -> AbstractContextManager[BinaryIO | gzip.GzipFile]:
    if path is None:
        return nullcontext(sys.stdout.buffer)
    return gzip.GzipFile(path, "wb", compresslevel=6) if path.suffix.lower() == ".gz" else path.open("wb")


class JsonOutput:
    def __init__(self, *, for_terminal: bool) -> None:
        self._for_terminal = for_terminal
        self.opening = b""

    def line(self, post: Post, result: Result) -> bytes:
        line = json_codec.encode(normalized_message(post, result))
        return (printable(line.decode()).encode() if self._for_terminal else line) + b"\n"


class CsvOutput:
    def __init__(self, *, for_terminal: bool) -> None:
        self._for_terminal = for_terminal
        self.opening = csv_line(_COLUMNS, for_terminal=for_terminal)

    def line(self, post: Post, result: Result) -> bytes:
        message = normalized_message(post, result)
        edits = "; ".join(f"{edit.original} -> {edit.replacement}" for edit in result.edits)
        values = [edits if name == "edits" else message[name] for name in _COLUMNS]
        return csv_line(map(as_text, values), for_terminal=self._for_terminal)
