"""Reads the sheets of an Excel workbook, as if each had been saved as CSV."""

import warnings
from collections.abc import Iterator
from datetime import datetime, time
from itertools import chain, islice
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.files.header import HEADER_WITHIN, Header, Row, header_in, no_header
from worker.terminal import warn


def sheet_rows(file: IO[bytes], name: str, text_field: str | None) -> Iterator[tuple[int, Row]]:
    has_posts = False
    for title, rows in _sheets(file, name):
        opening = list(islice(rows, HEADER_WITHIN))
        header = next(filter(None, (header_in(number, cells, text_field) for number, cells in opening)), None)
        if header is None:
            if any(any(cells) for _, cells in opening):
                warn(f"{name}: the sheet {title!r} has no column of text, and is not read.")
            continue
        has_posts = True
        yield from _below(header.checked(name, text_field), chain(opening, rows))
    if not has_posts:
        raise no_header(name, text_field)


def _below(header: Header, rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, Row]]:
    for number, cells in rows:
        # A workbook does not store the empty cells at the end of a row.
        if number > header.line and (row := header.row(cells + [""] * (len(header.columns) - len(cells)))):
            yield number, row


def _sheets(file: IO[bytes], name: str) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
    try:
        workbook: Any = load_workbook(file, read_only=True, data_only=True)
    except Exception as error:  # A damaged workbook raises errors of many types.
        raise _damaged(name, error) from None
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the sheet short.
        yield sheet.title, _rows(sheet, name)


def _rows(sheet: Any, name: str) -> Iterator[tuple[int, list[str]]]:
    from openpyxl.utils.escape import unescape

    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            yield number, [unescape(_as_text(value)).replace("\r\n", "\n") for value in values]
    except Exception as error:
        raise _damaged(name, error) from None


def _as_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _damaged(name: str, error: Exception) -> LexnormError:
    return LexnormError(f"{name} cannot be read as a workbook ({type(error).__name__}): save it as CSV")
