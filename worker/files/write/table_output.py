"""Writes rows with named columns, in the format that the output's name says."""

import codecs
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import IO, Any, NamedTuple

import click

from worker.files.write.saving import COMPRESSORS, is_piped, saving, starts_a_file, write_lines
from worker.files.write.workbooks import Workbook, check_excel_limits, write_workbook
from worker.files.write.writers import Table, csv_line, write_parquet
from worker.posts import json_codec
from worker.util.terminal import printable, warn

Row = dict[str, Any]

FORMATS = ("jsonl", "csv", "tsv", "xlsx", "parquet")
_BY_SUFFIX = {f".{kind}": kind for kind in FORMATS} | {".tab": "tsv", ".pq": "parquet"}
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".xml", ".html", ".zip", ".avro", ".feather", ".docx", ".pdf")


class Columns(NamedTuple):
    """A table has the `first` columns, then every other that any row has, and then those of `last` that any has."""

    first: Sequence[str]
    last: Sequence[str]
    #: The headings of the columns that the input spells otherwise.
    headings: Mapping[str, str]

    def of(self, found: Iterable[str]) -> list[str]:
        names = dict.fromkeys([*self.first, *found])
        return [*(name for name in names if name not in self.last), *filter(names.__contains__, self.last)]

    def header(self, names: Sequence[str]) -> list[str]:
        """A heading is used only where it leaves every column a name of its own."""
        own = {*self.first, *self.last}
        header = [name if name in own else self.headings.get(name) or name for name in names]
        return header if len(set(header)) == len(header) else list(names)


class RowOutput:
    """Checks the output before any work is done. Raises if the format cannot be written."""

    def __init__(self, path: Path | None, chosen: str | None) -> None:
        self._path = path
        self.format = chosen or _format_named(path)
        self._for_terminal = path is None and sys.stdout.isatty()
        if self.format in ("xlsx", "parquet") and self._for_terminal:
            raise click.UsageError(f"{self.format} needs --output.")
        if self.format == "parquet":
            import_module("pyarrow")

    def write(
        self, lines: Iterable[bytes], columns: Columns, *, is_live: bool, workbook: Workbook | None = None
    ) -> None:
        """`lines` are the rows, as lines of JSON. `is_live` means that another program is still writing the posts."""
        at_once = is_live and is_piped(self._path) and not starts_a_file(self._path)
        with saving(self._path) as sink:
            if self.format == "jsonl":
                shown = (printable(line[:-1].decode()).encode() + b"\n" for line in lines)
                write_lines(sink, shown if self._for_terminal else lines, at_once=is_live)
            elif at_once and self.format in ("csv", "tsv"):
                write_lines(sink, map(self._csv_line, _as_they_come(map(_decoded, lines), columns)), at_once=True)
            else:
                self._write_table(sink, lines, columns, workbook or Workbook())

    def _write_table(self, sink: IO[bytes], lines: Iterable[bytes], columns: Columns, workbook: Workbook) -> None:
        """The rows wait on disk, since the last may bring a new column. They are written even if their source fails."""
        folder = None if self._path is None or is_piped(self._path) else self._path.resolve().parent
        found: Row = {}
        with tempfile.TemporaryFile(dir=folder) as spool:

            def rows() -> Iterator[list[Any]]:
                spool.seek(0)
                names = columns.of(found)
                return (list(map(row.get, names)) for row in map(_decoded, spool))

            is_whole = False
            try:
                for number, line in enumerate(lines, 2):
                    row = _decoded(line)
                    if self.format == "xlsx":
                        check_excel_limits(number, len(found.keys() | row.keys()), row.values())
                    found |= dict.fromkeys(row)
                    spool.write(line)
                is_whole = True
            finally:
                if is_whole or found:
                    self._write_whole(sink, Table(columns.header(columns.of(found)), rows), workbook)

    def _write_whole(self, sink: IO[bytes], table: Table, workbook: Workbook) -> None:
        if self.format == "xlsx":
            write_workbook(sink, table, workbook)
        elif self.format == "parquet":
            write_parquet(sink, table)
        else:
            # Without a byte-order mark, Excel does not read the file as UTF-8.
            sink.write(codecs.BOM_UTF8 if starts_a_file(self._path) else b"")
            sink.write(self._csv_line(table.header))
            sink.writelines(map(self._csv_line, table.rows()))

    def _csv_line(self, values: Sequence[Any]) -> bytes:
        return csv_line(values, "\t" if self.format == "tsv" else ",", for_terminal=self._for_terminal)


def as_line(row: Row) -> bytes:
    return json_codec.encode(row) + b"\n"


def _decoded(line: bytes) -> Row:
    row: Row = json_codec.decode(line.decode(), any_depth=True)
    return row


def _as_they_come(rows: Iterator[Row], columns: Columns) -> Iterator[Sequence[Any]]:
    """Yields the header and the rows with no delay. So the first row decides the columns."""
    first = next(rows, None)
    names = columns.of(first or ())
    yield columns.header(names)
    known = set(names)
    for row in chain([first] if first else [], rows):
        for name in sorted(row.keys() - known):
            warn(f"The first post lacks the field {name!r}, so a stream has no column for it. A file would.")
        known.update(row)
        yield list(map(row.get, names))


def _format_named(path: Path | None) -> str:
    suffixes = [suffix for suffix in map(str.lower, path.suffixes if path else ()) if suffix not in COMPRESSORS]
    if (suffix := suffixes[-1] if suffixes else "") in _NOT_WRITTEN:
        raise click.UsageError(
            f"Lexnorm does not write {suffix}. Name the output {', '.join(f'.{one}' for one in FORMATS)}."
        )
    return _BY_SUFFIX.get(suffix, "jsonl")
