"""Reads CSV and TSV files, as spreadsheets and scripts write them."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from worker.files.read.header import MAX_HEADER_ROW, Header, Row, guess_header, no_header_error, parse_header
from worker.files.read.text_stream import TextStream
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.post import InvalidPostError

_DELIMITERS = ",;\t|"
# The csv module refuses a much longer cell.
_MAX_HEADER_LENGTH = 20_000
_is_id_or_time = re.compile(r"(?=\D*\d)[\w:./+-]+(?: [\d:]+)?\s*").fullmatch


def find_header(sample: str, text_field: str | None) -> tuple[Header, str] | None:
    """Returns the first row that names a text column, and its delimiter."""
    for number, line in enumerate(sample.split("\n")[:MAX_HEADER_ROW], 1):
        opening = [line[:_MAX_HEADER_LENGTH]]
        rows = {one: next(csv.reader(opening, delimiter=one, skipinitialspace=True), []) for one in _DELIMITERS}
        for delimiter in sorted(rows, key=lambda delimiter: -len(rows[delimiter])):
            if header := parse_header(number, rows[delimiter], text_field):
                return header, delimiter
    return None


def guess_table(sample: str) -> tuple[Header, str] | None:
    """Finds a header that names no text column. The delimiter is the one that gives most rows its number of cells."""
    found = []
    for delimiter in _DELIMITERS:
        reader = csv.reader(sample.splitlines(keepends=True), delimiter=delimiter, skipinitialspace=True)
        rows = []
        with suppress(csv.Error):
            for cells in islice(reader, 2 * MAX_HEADER_ROW):
                rows.append((reader.line_num, cells))
        if header := guess_header(rows):
            widths = [len(cells) for line, cells in rows if line > header.line and any(cells)]
            if 2 * widths.count(len(header.columns)) > len(widths):
                found.append((header, delimiter))
    return max(found, key=lambda one: len(one[0].columns), default=None)


def table_rows(stream: TextStream, text_field: str | None) -> Iterator[tuple[int, Row, Header]]:
    found = find_header(stream.sample, text_field)
    if not (found or text_field):
        found = guess_table(stream.sample)
    if not found:
        raise no_header_error(stream.name, text_field)
    header = found[0].checked(stream.name, text_field)
    delimiter = found[1]
    for number, cells in _rows(stream, header, delimiter):
        row = cells if isinstance(cells, InvalidPostError) else header.row(cells)
        if row:
            yield number, row, header


def _rows(stream: TextStream, header: Header, delimiter: str) -> Iterator[tuple[int, list[str] | InvalidPostError]]:
    """Yields the numbered rows. After a quote that never closes, it resumes at the next line and loses one row."""
    csv.field_size_limit(MAX_MESSAGE_BYTES)
    numbered = (item for item in enumerate(stream.lines(MAX_MESSAGE_BYTES), 1) if item[0] > header.line)
    again: deque[tuple[int, str | None]] = deque()
    taken: list[tuple[int, str | None]] = []

    def lines() -> Iterator[str]:
        while True:
            item = again.popleft() if again else next(numbered, None)
            if item is None:
                return
            taken.append(item)
            if item[1] is None:
                raise csv.Error
            yield item[1]

    while True:
        taken.clear()
        try:
            reader = csv.reader(lines(), delimiter=delimiter, strict=True, skipinitialspace=delimiter != "\t")
            if (cells := next(reader, None)) is None:
                return
            if delimiter == "\t" and _are_whole_rows([line or "" for _, line in taken], len(header.columns)):
                raise csv.Error
        except csv.Error:
            again.extendleft(reversed(taken[1:]))
            number, line = taken[0]
            if line is None or delimiter != "\t":
                misquoted = InvalidPostError("bad_field", "a quote is misplaced or never closed")
                yield number, too_large_error() if line is None else misquoted
                continue
            # Many TSV files do not quote at all, and a text may begin with a quotation.
            cells = line.rstrip("\n").split("\t")
        yield taken[0][0], cells


def _are_whole_rows(lines: list[str], columns: int) -> bool:
    """Returns whether each line is a complete row, so that what looked like a quoted multi-line cell is not one.

    This happens when one post has a quotation mark and a later one has an inch mark.
    """
    rows = [line.split("\t") for line in lines if line.strip()]
    if len(rows) < 2 or columns < 2 or any(len(row) != columns for row in rows):
        return False
    # A post may hold a table of its own. Rows have an id or a time: a column with a digit in each cell.
    return any(all(map(_is_id_or_time, cells)) for cells in zip(*rows, strict=True))
