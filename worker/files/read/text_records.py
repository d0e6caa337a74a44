"""Detects the format of a text file, and splits it into records."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from worker.files.read.binary import SAMPLE_BYTES
from worker.files.read.chats import chat_messages, is_chat
from worker.files.read.delimited import find_header, guess_table, table_rows
from worker.files.read.events import events, is_event_stream
from worker.files.read.folders import drop_compression_suffix
from worker.files.read.json_values import ASSIGNMENT, MAX_PAGE_CHARACTERS, json_values
from worker.files.read.record import FileRecord
from worker.files.read.text_stream import TextStream
from worker.files.read.xml_records import is_xml, xml_records
from worker.posts import json_codec
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.platforms.pages import flattened, is_readable
from worker.posts.post import InvalidPostError
from worker.settings.inputs import FileSettings
from worker.util.terminal import warn

_NAMES = {"jsonl": "JSON Lines", "json": "JSON", "csv": "CSV", "tsv": "TSV", "events": "event stream"}
_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv", ".tsv": "tsv", ".tab": "tsv"}
_BY_SUFFIX |= {".xml": "xml", ".rss": "xml", ".atom": "xml"}
# A line of prose may have a few commas.
_MIN_GUESSED_COLUMNS = 4
_LONG_LINE = f"the line is longer than {MAX_PAGE_CHARACTERS:,} characters, which is the limit"
_opens_json = re.compile(rf'{ASSIGNMENT}|\s*(?:\[\s*(?:[{{"\]]|$)|\{{ *\n|\{{[^\n]*[,\[{{] *\n\s+["{{])').match
_has_json_line = re.compile(r'(?:.*\n){0,5}?\s*\{\s*["}]').match
# Each of the first lines begins with an id or a time, and then a delimiter.
_looks_like_rows = re.compile(
    r"(?:(?=[^\n]{0,30}\d)(?:[\w:./+ -]{1,40}[|\t]|[\w:./+-]{1,40}[;,](?! ))[^\n]*(?:\n|$)){2}"
).match

Source = str | InvalidPostError


def text_records(stream: TextStream, path: Path, settings: FileSettings) -> Iterator[FileRecord]:
    kind = _format_of(path, stream.sample, settings) if settings.input_format == "auto" else settings.input_format
    if not stream.sample.strip() and kind in ("csv", "tsv", "xml"):
        return
    if kind in ("csv", "tsv"):
        for line, row, header in table_rows(stream, settings.text_column):
            yield FileRecord(line, row, _NAMES[kind], header)
    elif kind == "xml":
        yield from xml_records(stream, settings.only_text_fields)
    elif kind == "chat":
        yield from (FileRecord(*one, "WhatsApp") for one in chat_messages(_lines(stream, "text")))
    elif kind == "text":
        if settings.input_format == "auto" and _looks_like_rows(stream.sample):
            warn(f"{stream.name} looks like a table with no header, and is read as a post a line. Add a header.")
        yield from (FileRecord(*one, "text") for one in _lines(stream, kind))
    else:
        sources = json_values(stream, _holds_a_post) if kind == "json" else _lines(stream, kind)
        for line, source in events(sources) if kind == "events" else sources:
            for value in _values(source, settings.only_text_fields) if isinstance(source, str) else [source]:
                yield FileRecord(line, value, _NAMES[kind])


def _format_of(path: Path, sample: str, settings: FileSettings) -> str:
    suffix = Path(drop_compression_suffix("", path.name.lower())).suffix
    # A page may be one line that is too long to read whole.
    if _opens_json(sample) or (sample.startswith('{"') and "\n" not in sample and len(sample) > SAMPLE_BYTES // 4):
        return "json"
    if is_event_stream(sample):
        return "events"
    if is_xml(sample):
        return "xml"
    if _has_json_line(sample) and suffix not in (".csv", ".tsv"):
        return "jsonl"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if is_chat(sample):
        return "chat"
    if settings.text_column:
        return "csv"
    # A line of prose can hold the word "text" between commas, so without a suffix the header must look like one.
    if found := find_header(sample, None):
        return "csv" if found[0][:2] == (1, ["text"]) or _looks_like_header(found[0].columns) else "text"
    columns = found[0].columns if (found := guess_table(sample)) else []
    return "csv" if len(columns) >= _MIN_GUESSED_COLUMNS and _looks_like_header(columns) else "text"


def _holds_a_post(source: str) -> bool:
    return any(type(value) is dict and is_readable(value) for value in _values(source, ()))


def _looks_like_header(columns: list[str]) -> bool:
    """Returns whether the cells look like column names and not prose. A wide export may have a few long names."""
    wordy = [name for name in columns if name.count("_") > 2 or name.endswith((".", "?", "!"))]
    return len(columns) > 1 and len(wordy) <= len(columns) // 5


def _lines(stream: TextStream, kind: str) -> Iterator[tuple[int, Source]]:
    for number, line in enumerate(stream.lines(MAX_MESSAGE_BYTES if kind == "text" else MAX_PAGE_CHARACTERS), 1):
        if line is None:
            yield number, too_large_error() if kind == "text" else InvalidPostError("too_large", _LONG_LINE)
        elif line.strip("\x1a \t\n\xa0"):
            is_too_large = kind == "text" and _is_too_large(line)
            yield number, too_large_error() if is_too_large else line.removesuffix("\n")


def _is_too_large(source: str) -> bool:
    return 4 * len(source) > MAX_MESSAGE_BYTES < len(source.encode(errors="replace"))


def _values(source: str, text_paths: Sequence[str]) -> Iterator[Any]:
    """Decodes JSON and yields its records. A page or thread yields each post, and the limits apply to each."""
    is_large = _is_too_large(source)
    may_be_deep = json_codec.may_be_too_deep(source)
    try:
        value = json_codec.decode(source, any_depth=True)
    except InvalidPostError as error:
        yield too_large_error() if is_large and not source.lstrip().startswith("{") else error
        return
    # In a dump of Reddit threads, each line is an array of one thread's two listings.
    is_thread = isinstance(value, list) and value and all(isinstance(one, dict) for one in value)
    for whole in value if is_thread else [value]:
        for record in flattened(whole, text_paths):
            yield _within_limits(record) if (is_large or may_be_deep) and type(record) is dict else record


def _within_limits(record: Any) -> Any:
    try:
        json_codec.check_depth(record)
    except InvalidPostError as error:
        return error
    return too_large_error() if len(json_codec.encode(record)) > MAX_MESSAGE_BYTES else record
