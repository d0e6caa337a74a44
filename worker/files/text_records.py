"""Detects the format of a text file, and splits it into records."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from worker.files.events import events, is_event_stream
from worker.files.json_values import ASSIGNMENT, MAX_PAGE_CHARACTERS, json_values
from worker.files.tables import find_header, table_rows
from worker.files.text_stream import TextStream
from worker.posts import json_codec
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.platforms.registry import flattened
from worker.posts.post import InvalidPostError, Skipped
from worker.settings import FileSettings

_NAMES = {"jsonl": "JSON Lines", "json": "JSON", "csv": "CSV", "tsv": "TSV", "text": "text", "events": "event stream"}
_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv", ".tsv": "tsv", ".tab": "tsv"}
_drop_compression_suffix = re.compile(r"\.(?:gz|zst|xz|bz2)$").sub
_opens_json = re.compile(rf'{ASSIGNMENT}|\s*(?:\[\s*(?:[{{"\]]|$)|\{{ *\n|\{{[^\n]*[,\[{{] *\n\s+["{{])').match
_has_json_line = re.compile(r'(?:.*\n){0,5}?\s*\{\s*["}]').match

Source = str | InvalidPostError


def text_records(stream: TextStream, path: Path, settings: FileSettings) -> Iterator[tuple[int, Any, str]]:
    """Yields each record's line number and value, and the name of the format."""
    kind = _format_of(path, stream.sample, settings) if settings.input_format == "auto" else settings.input_format
    if kind in ("csv", "tsv"):
        rows = table_rows(stream, settings.text_field) if stream.sample.strip() else ()
        yield from ((line, row, _NAMES[kind]) for line, row in rows)
        return
    sources = _repaired(stream, json_values(stream) if kind == "json" else _lines(stream, kind))
    for line, source in events(sources) if kind == "events" else sources:
        if kind == "text" or isinstance(source, InvalidPostError):
            yield line, source, _NAMES[kind]
        else:
            yield from ((line, value, _NAMES[kind]) for value in _values(source, takes_pages=not settings.text_field))


def _format_of(path: Path, sample: str, settings: FileSettings) -> str:
    suffix = Path(_drop_compression_suffix("", path.name.lower())).suffix
    if _opens_json(sample):
        return "json"
    if is_event_stream(sample):
        return "events"
    if _has_json_line(sample) and suffix not in (".csv", ".tsv"):
        return "jsonl"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if settings.text_field:
        return "csv"
    # A line of prose can hold the word "text" between commas, so without a suffix the header must look like one.
    found = find_header(sample, None)
    return "csv" if found and (found[0] == (1, ["text"]) or _looks_like_header(found[0].columns)) else "text"


def _looks_like_header(columns: list[str]) -> bool:
    """Returns whether the cells look like column names and not prose. A wide export may have a few long names."""
    wordy = [name for name in columns if name.count("_") > 2 or name.endswith((".", "?", "!"))]
    return len(columns) > 1 and len(wordy) <= len(columns) // 5


def _lines(stream: TextStream, kind: str) -> Iterator[tuple[int, Source]]:
    for number, line in enumerate(stream.lines(MAX_MESSAGE_BYTES if kind == "text" else MAX_PAGE_CHARACTERS), 1):
        if line is None:
            yield number, too_large_error()
        elif line.strip("\x1a \t\n\xa0"):
            is_too_large = kind == "text" and _is_too_large(line)
            yield number, too_large_error() if is_too_large else line.removesuffix("\n")


def _repaired(stream: TextStream, sources: Iterator[tuple[int, Source]]) -> Iterator[tuple[int, Source]]:
    for line, source in sources:
        try:
            yield line, stream.repair(source) if isinstance(source, str) else source
        except InvalidPostError as error:
            yield line, error


def _is_too_large(source: str) -> bool:
    return 4 * len(source) > MAX_MESSAGE_BYTES < len(source.encode(errors="replace"))


def _values(source: str, *, takes_pages: bool) -> Iterator[Any]:
    """Decodes JSON and yields its records. A page or thread yields each post, and the limits apply to each."""
    is_large, may_be_deep = _is_too_large(source), json_codec.may_be_too_deep(source)
    try:
        value = json_codec.decode(source, any_depth=True)
    except InvalidPostError as error:
        yield too_large_error() if is_large and not source.lstrip().startswith("{") else error
        return
    # In a dump of Reddit threads, each line is an array of one thread's two listings.
    is_thread = takes_pages and isinstance(value, list) and value and all(isinstance(one, dict) for one in value)
    for whole in value if is_thread else [value]:
        for record in flattened(whole) if takes_pages else [whole]:
            yield _within_limits(record) if (is_large or may_be_deep) and not isinstance(record, Skipped) else record


def _within_limits(record: Any) -> Any:
    try:
        json_codec.check_depth(record)
    except InvalidPostError as error:
        return error
    return too_large_error() if len(json_codec.encode(record)) > MAX_MESSAGE_BYTES else record
