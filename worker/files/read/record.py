"""Defines a record of a file."""

from typing import Any, NamedTuple

from worker.files.read.header import Header

_ROW_FORMATS = ("CSV", "TSV", "Excel", "Parquet", "feed", "WhatsApp")

#: The format of the last record of a file that cannot be read to its end.
BROKEN_OFF = ""


class FileRecord(NamedTuple):
    line: int
    #: Decoded JSON, a row by column names, a line of plain text, an event with no post, or why it cannot be read.
    value: Any
    format: str
    #: The header of the table that a row is in.
    header: Header | None = None

    @property
    def is_row(self) -> bool:
        return self.format in _ROW_FORMATS
