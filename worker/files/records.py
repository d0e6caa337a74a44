"""Streams the records of a file in any of the accepted formats."""

import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from worker.files.json_values import json_values
from worker.files.tables import find_header, table_rows
from worker.files.text_stream import TextStream, open_text
from worker.posts import json_codec
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large
from worker.posts.platforms import posts_in_page
from worker.posts.post import UnusableError
from worker.settings import FileSettings

_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv", ".tsv": "tsv", ".tab": "tsv"}
_opens_json = re.compile(r'\s*(?:\[\s*(?:[{"\]]|$)|\{ *\n|\{[^\n]*[,\[{] *\n\s+["{])').match
_has_json_line = re.compile(r'(?:.*\n){0,5}?\s*\{\s*["}]').match


class FileRecord(NamedTuple):
    line: int
    #: Decoded JSON, a row by column names, a line of plain text, or why the record cannot be read.
    value: Any
    format: str


def read_records(path: Path, settings: FileSettings) -> Iterator[FileRecord]:
    line = 0
    try:
        with open_text(path, settings.encoding) as stream:
            kind = (
                _format_of(path, stream.sample, settings) if settings.input_format == "auto" else settings.input_format
            )
            if kind in ("csv", "tsv"):
                for line, row in table_rows(stream, settings.text_field) if stream.sample.strip() else ():
                    yield FileRecord(line, row, "table")
                return
            sources = json_values(stream) if kind == "json" else _lines(stream)
            for line, source in sources:
                for value in _values(stream, source, kind, settings):
                    yield FileRecord(line, value, "text" if kind == "text" else "json")
    except (EOFError, zlib.error, gzip.BadGzipFile):
        yield FileRecord(line + 1, UnusableError("not_text", "the gzip data is damaged or cut short here"), "text")
    except UnicodeError:
        yield FileRecord(line + 1, UnusableError("not_text", "the file's encoding breaks down near here"), "text")


def _format_of(path: Path, sample: str, settings: FileSettings) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if _opens_json(sample):
        return "json"
    if _has_json_line(sample) and suffix not in (".csv", ".tsv"):
        return "jsonl"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    header = find_header(sample, settings.text_field)
    # A line of prose can hold the word "text" between commas, so without a suffix the header must look like one.
    is_header = header is not None and ((header.columns == ["text"] and header.line == 1) or _is_terse(header.columns))
    return "csv" if is_header or settings.text_field else "text"


def _is_terse(columns: list[str]) -> bool:
    return len(columns) > 1 and all(name.count("_") < 3 and not name.endswith((".", "?", "!")) for name in columns)


def _lines(stream: TextStream) -> Iterator[tuple[int, str | UnusableError]]:
    for number, line in enumerate(stream.lines(MAX_MESSAGE_BYTES), 1):
        if line is None:
            yield number, too_large()
        elif line.strip("\x1a \t\n\xa0"):
            yield number, line.removesuffix("\n")


def _values(stream: TextStream, source: str | UnusableError, kind: str, settings: FileSettings) -> list[Any]:
    if isinstance(source, UnusableError):
        return [source]
    try:
        source = stream.repair(source)
        value: Any = source if kind == "text" else json_codec.decode(source)
    except UnusableError as error:
        return [error]
    is_page = isinstance(value, dict) and "text" not in value and not settings.text_field
    if is_page and (posts := posts_in_page(value)) is not None:
        return posts
    return [too_large() if 4 * len(source) > MAX_MESSAGE_BYTES < len(source.encode(errors="replace")) else value]
