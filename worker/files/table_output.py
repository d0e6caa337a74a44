"""Writes rows with named columns as JSON Lines, CSV or an Excel workbook. No cell of users' text becomes a formula."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.posts import json_codec
from worker.terminal import printable

Row = dict[str, Any]

FORMATS = ("jsonl", "csv", "xlsx")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_MAX_ROWS, _MAX_COLUMNS, _MAX_CELL_LENGTH = 1_048_576, 16_384, 32_767
# Excel keeps 15 digits of a number, and an id may have more.
_MAX_EXACT_NUMBER = 10**15
# XML cannot hold these characters. Excel writes them as _xHHHH_, and so also escapes text that looks like that.
_escape_for_excel = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)").sub


def format_of(path: Path | None, chosen: str | None) -> str:
    """Returns the chosen format, or else the one that the file's name says."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:] if path else ""
    return chosen or (suffix if suffix in FORMATS else "jsonl")


def write_rows(sink: IO[bytes], kind: str, first: Sequence[str], rows: Iterable[Row], *, for_terminal: bool) -> None:
    """A table has the `first` columns, and then every other that any row has."""
    if kind == "jsonl":
        for line in map(json_codec.encode, rows):
            sink.write((printable(line.decode()).encode() if for_terminal else line) + b"\n")
        return
    with _spooled(first, rows) as table:
        if kind == "xlsx":
            _write_workbook(sink, table)
        else:
            sink.writelines(csv_line(map(as_text, cells), for_terminal=for_terminal) for cells in table)


def as_text(value: Any) -> str:
    """Returns a CSV cell. One that a spreadsheet would run gets an apostrophe before it."""
    if isinstance(value, int | float):
        return str(value)
    cell = "" if value is None else value if isinstance(value, str) else json_codec.encode(value).decode()
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS) else cell


def csv_line(cells: Iterable[str], *, for_terminal: bool) -> bytes:
    line = io.StringIO()
    # Every cell is quoted, so that a program set to another delimiter cannot start a cell inside a text.
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(printable, cells) if for_terminal else cells)
    return line.getvalue().encode(errors="replace")


@contextmanager
def _spooled(first: Sequence[str], rows: Iterable[Row]) -> Iterator[Iterator[list[Any]]]:
    """Yields the header and then the rows. They wait on disk, since the last may bring a new column."""
    columns = dict.fromkeys(first)
    with tempfile.TemporaryFile() as spool:
        for row in rows:
            columns |= dict.fromkeys(row)
            spool.write(json_codec.encode(row) + b"\n")
        spool.seek(0)
        saved = (json_codec.decode(line.decode(), any_depth=True) for line in spool)
        yield chain([list(columns)], ([row.get(name) for name in columns] for row in saved))


def _write_workbook(sink: IO[bytes], table: Iterable[list[Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Lexnorm")

    def cell_of(value: Any, number: int) -> Any:
        if value is None or isinstance(value, float) or (isinstance(value, int) and abs(value) < _MAX_EXACT_NUMBER):
            return value
        text = value if isinstance(value, str) else json_codec.encode(value).decode()
        text = _escape_for_excel(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(text) > _MAX_CELL_LENGTH:
            raise _past_limit(f"row {number:,} has a cell of more than {_MAX_CELL_LENGTH:,} characters")
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        return cell

    try:
        for number, values in enumerate(table, 1):
            if number > _MAX_ROWS or len(values) > _MAX_COLUMNS:
                raise _past_limit(f"the table has more than {_MAX_ROWS:,} rows or {_MAX_COLUMNS:,} columns")
            sheet.append([cell_of(value, number) for value in values])
    except LexnormError:
        sheet.close()
        raise
    workbook.save(sink)


def _past_limit(cause: str) -> LexnormError:
    return LexnormError(f"{cause}, which is Excel's limit: write CSV or JSON Lines instead")
