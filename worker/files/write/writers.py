"""Writes a table as CSV or as Parquet. No cell of users' text becomes a formula."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import IO, Any, NamedTuple

from worker.posts import json_codec
from worker.util.terminal import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
#: Excel keeps 15 digits of a number, and an id may have more.
MAX_EXACT_NUMBER = 10**15
# This bounds the memory that writing Parquet takes.
_ROWS_IN_A_GROUP = 5000
_SPAN = {"start": "int64", "end": "int64", "confidence": "float64"}
# In Parquet, these of Lexnorm's columns are lists of objects with these fields.
_LISTS = {
    "edits": _SPAN | dict.fromkeys(("original", "replacement", "kind"), "string"),
    "suggestions": _SPAN | dict.fromkeys(("original", "replacement"), "string"),
    "mentions": _SPAN | dict.fromkeys(("term", "written"), "string"),
}


class Table(NamedTuple):
    header: Sequence[str]
    #: Each call starts again from the first row.
    rows: Callable[[], Iterator[list[Any]]]


def csv_line(values: Sequence[Any], delimiter: str, *, for_terminal: bool) -> bytes:
    line = io.StringIO()
    cells = map(_csv_cell, values)
    # Every cell is quoted, so that a program set to another delimiter cannot start a cell inside a text.
    writer = csv.writer(line, delimiter=delimiter, quoting=csv.QUOTE_ALL)
    writer.writerow(map(printable, cells) if for_terminal else cells)
    return line.getvalue().encode(errors="replace")


def _csv_cell(value: Any) -> str:
    """A cell that a spreadsheet would run gets an apostrophe before it."""
    if isinstance(value, int | float):
        return str(value)
    cell = as_text(value) or ""
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS) else cell


def as_text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json_codec.encode(value).decode()


def write_parquet(sink: IO[bytes], table: Table) -> None:
    """A column whose values are all of one plain type has that type. Any other holds text, with JSON for the rest."""
    import pyarrow
    import pyarrow.parquet

    found: list[set[str]] = [set() for _ in table.header]
    for row in table.rows():
        for name, kinds, value in zip(table.header, found, row, strict=True):
            kinds.add(_type_of(name, value))
    chosen = [_common_type(kinds - {"null"}) for kinds in found]
    types = [
        pyarrow.list_(pyarrow.struct(_LISTS[one])) if one in _LISTS else one.removeprefix("small ") for one in chosen
    ]
    schema = pyarrow.schema(zip(map(_encodable, table.header), types, strict=True))
    rows = table.rows()
    with pyarrow.parquet.ParquetWriter(sink, schema) as writer:
        while group := list(islice(rows, _ROWS_IN_A_GROUP)):
            columns = zip(chosen, zip(*group, strict=True), strict=True)
            cells = [_encodable(list(map(as_text, values) if kind == "string" else values)) for kind, values in columns]
            writer.write_table(pyarrow.table(cells, schema=schema))


def _type_of(name: str, value: Any) -> str:
    if value is None or isinstance(value, bool | float):
        return "null" if value is None else "bool" if isinstance(value, bool) else "float64"
    if isinstance(value, int) and abs(value) < 2**63:
        return "small int64" if abs(value) < MAX_EXACT_NUMBER else "int64"
    is_ours = name in _LISTS and isinstance(value, list)
    return (
        name
        if is_ours and all(isinstance(one, dict) and one.keys() == _LISTS[name].keys() for one in value)
        else "string"
    )


def _common_type(kinds: set[str]) -> str:
    wider = kinds - {"small int64"}
    if len(kinds) == 1 or wider in ({"int64"}, {"float64"}):
        return next(iter(wider or kinds))
    return "string"


def _encodable(value: Any) -> Any:
    """Parquet holds UTF-8, which has no place for half an emoji."""
    if isinstance(value, list):
        return list(map(_encodable, value))
    if isinstance(value, dict):
        return {name: _encodable(item) for name, item in value.items()}
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
