"""Normalized posts as CSV that a spreadsheet shows and never runs."""

import csv
import io
import sys

from worker.posts.messages import Message
from worker.terminal import printable

_COLUMNS = ("id", "community", "created_at", "language", "text", "normalized", "edits")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


class CsvOutput:
    def __init__(self) -> None:
        self._write_row(list(_COLUMNS))

    def write(self, message: Message) -> None:
        edits = "; ".join(f"{edit['original']} -> {edit['replacement']}" for edit in message["edits"])
        values = [edits if name == "edits" else message[name] for name in _COLUMNS]
        self._write_row([_as_text("" if value is None else str(value)) for value in values])

    def _write_row(self, cells: list[str]) -> None:
        row = io.StringIO()
        # Quoted throughout, so that a program set to another delimiter cannot start a cell inside a text.
        csv.writer(row, quoting=csv.QUOTE_ALL).writerow(map(printable, cells) if sys.stdout.isatty() else cells)
        sys.stdout.buffer.write(row.getvalue().encode(errors="replace"))


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS) else cell
