"""Reads CSV and TSV files, as spreadsheets and scripts write them."""

import csv
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from lexnorm_core import LexnormError
from worker.files.text_stream import TextStream
from worker.posts.parsing import MAX_MESSAGE_BYTES, TEXT_NAMES, field_name, too_large
from worker.posts.post import UnusableError

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 20
_LONGEST_COLUMN_NAME = 60


class Header(NamedTuple):
    line: int
    delimiter: str
    columns: list[str]


def find_header(sample: str, text_field: str | None, delimiters: str = _DELIMITERS) -> Header | None:
    """The first row that names a text column. Anything above it is a title."""
    wanted = {field_name(text_field)} if text_field else {*TEXT_NAMES, "selftext", "full_text"}
    for number, line in enumerate(sample.split("\n")[:_HEADER_WITHIN], 1):
        rows = {
            delimiter: next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True), [])
            for delimiter in delimiters
        }
        for delimiter in sorted(rows, key=lambda delimiter: -len(rows[delimiter])):
            columns = [field_name(cell) for cell in rows[delimiter]]
            if wanted.intersection(columns) and max(map(len, columns)) <= _LONGEST_COLUMN_NAME:
                return Header(number, delimiter, columns)
    return None


def table_rows(stream: TextStream, text_field: str | None) -> Iterator[tuple[int, dict[str, str] | UnusableError]]:
    header = _checked_header(stream, text_field)
    for number, cells in _rows(stream, header):
        if isinstance(cells, UnusableError):
            yield number, cells
        elif any(map(str.strip, cells)) and [field_name(cell) for cell in cells] != header.columns:
            named = len(header.columns) - next(at for at, name in enumerate(reversed(header.columns)) if name)
            if any(map(str.strip, cells[len(header.columns) :])) or len(cells) < named:
                counts = f"{len(cells)} fields where the header has {len(header.columns)}"
                yield number, UnusableError("bad_field", f"it has {counts}: is a quote or a delimiter missing?")
            else:
                pairs = enumerate(zip(header.columns, cells, strict=False), 1)
                yield number, {name or f"column_{at}": cell for at, (name, cell) in pairs if name or cell.strip()}


def _checked_header(stream: TextStream, text_field: str | None) -> Header:
    header = find_header(stream.sample, text_field)
    if header is None:
        wanted = repr(text_field) if text_field else "'text'"
        raise LexnormError(f"{stream.name} has no header with a column named {wanted}: name one with --text-field")
    named = [name for name in header.columns if name]
    if repeated := sorted({name for name in named if named.count(name) > 1}):
        raise LexnormError(f"{stream.name}, line {header.line}: more than one column is named {repeated[0]!r}")
    texts = [name for name in named if name in TEXT_NAMES]
    if not text_field and len(texts) > 1 and "text" not in texts:
        raise LexnormError(f"{stream.name}: the text could be in {' or '.join(texts)}: choose with --text-field")
    return header


def _rows(stream: TextStream, header: Header) -> Iterator[tuple[int, list[str] | UnusableError]]:
    """After a quote that never closes, reading goes on from the next line, so that it costs only its own row."""
    csv.field_size_limit(MAX_MESSAGE_BYTES)
    numbered = (item for item in enumerate(stream.lines(MAX_MESSAGE_BYTES), 1) if item[0] > header.line)
    again: deque[tuple[int, str | None]] = deque()
    taken: list[tuple[int, str | None]] = []

    def lines() -> Iterator[str]:
        while item := (again.popleft() if again else next(numbered, None)):
            taken.append(item)
            if item[1] is None:
                raise csv.Error
            yield item[1]

    while True:
        taken.clear()
        try:
            reader = csv.reader(
                lines(), delimiter=header.delimiter, strict=True, skipinitialspace=header.delimiter != "\t"
            )
            if (cells := next(reader, None)) is None:
                return
        except csv.Error:
            again.extendleft(reversed(taken[1:]))
            number, line = taken[0]
            if line is None or header.delimiter != "\t":
                yield (
                    number,
                    too_large() if line is None else UnusableError("bad_field", "a quote is misplaced or never closed"),
                )
                continue
            # Many TSV files do not quote at all, and a text may begin with a quotation.
            cells = line.rstrip("\n").split("\t")
        try:
            yield taken[0][0], [stream.repair(cell) for cell in cells]
        except UnusableError as error:
            yield taken[0][0], error
