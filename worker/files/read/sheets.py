"""Reads the sheets of an Excel workbook, as if each had been saved as CSV."""

import re
import warnings
from collections.abc import Callable, Iterator
from datetime import datetime, time
from functools import cache
from itertools import chain, compress, islice
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.files.read.header import MAX_HEADER_ROW, Header, guess_header, no_header_error, parse_header
from worker.files.read.record import FileRecord
from worker.posts.post import InvalidPostError, Skipped
from worker.posts.prose import is_prose
from worker.util.terminal import warn

# A spreadsheet keeps 15 digits of a number. The rest would be made up.
_MAX_EXACT_NUMBER = 10**15
_is_formula = re.compile(r"=(?:[\w.]+[(!]|'[^']+'!|\$?[A-Z]{1,3}\$?\d)").match


def sheet_rows(file: IO[bytes], name: str, text_field: str | None) -> Iterator[FileRecord]:
    has_posts = False
    for title, rows in _sheets(file, name):
        opening = list(islice(rows, 2 * MAX_HEADER_ROW))
        named = (parse_header(number, cells, text_field) for number, cells in opening[:MAX_HEADER_ROW])
        header = next(filter(None, named), None)
        if not (header or text_field):
            header = guess_header(opening)
        if header:
            has_posts = True
            yield from _rows_below(header.checked(name, text_field), chain(opening, rows))
        else:
            yield from _unread(name, title, chain(opening, rows))
    if not has_posts:
        raise no_header_error(name, text_field)


def _rows_below(header: Header, rows: Iterator[tuple[int, list[str]]]) -> Iterator[FileRecord]:
    for number, cells in rows:
        # A workbook does not store the empty cells at the end of a row.
        row = header.row(cells + [""] * (len(header.columns) - len(cells)))
        if row and number > header.line:
            yield FileRecord(number, row, "Excel", header)


def _unread(name: str, title: str, rows: Iterator[tuple[int, list[str]]]) -> Iterator[FileRecord]:
    """A sheet of totals is passed over. One with prose may hold posts, and so counts as a bad line."""
    filled = (row for row in rows if any(row[1]))
    for at, (number, cells) in enumerate(filled):
        if not at:
            warn(f"{name}: the sheet {title!r} has no column of text, and is not read.")
        if any(map(is_prose, cells)):
            yield FileRecord(number, InvalidPostError("no_text", f"the sheet {title!r} has prose from here"), "Excel")
            return
        yield FileRecord(number, Skipped("not_a_post"), "Excel")


def _sheets(file: IO[bytes], name: str) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")  # Its warnings are only about styles.
    try:
        typed = load_workbook(file, read_only=True)
    except Exception as error:  # A damaged workbook raises errors of many types.
        raise _damaged(name, error) from None
    # Most exports have no formula, and are read only once.
    computed = cache(lambda: load_workbook(file, read_only=True, data_only=True))
    for sheet in typed.worksheets:
        yield sheet.title, _rows(sheet, computed, name)


def _rows(sheet: Any, computed: Callable[[], Any], name: str) -> Iterator[tuple[int, list[str]]]:
    from openpyxl.utils.escape import unescape

    results = None
    has_warned = False
    try:
        for number, cells in _numbered(sheet):
            values = [cell.value for cell in cells]
            if any(cell.data_type == "f" for cell in cells):
                results = results or _numbered(computed()[sheet.title])
                values = list(map(_result_or_formula, next(row for at, row in results if at == number), values))
                if not has_warned and None in compress(values, (cell.data_type == "f" for cell in cells)):
                    has_warned = True
                    warn(f"{name}, row {number}: formulas with no saved result are read as empty. Save it from Excel.")
            yield number, [_whole_characters(unescape(_as_text(value))).replace("\r\n", "\n") for value in values]
    except Exception as error:
        raise _damaged(name, error) from None


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the sheet short.
    return enumerate(sheet.iter_rows(), 1)


def _result_or_formula(result: Any, typed: Any) -> Any:
    """Returns a formula's saved result, or None if it was never computed.

    Scripts save a post that begins with "=" as a formula too. For such a cell this returns the text.
    """
    # Excel puts "=" before a text that begins with a sign, and then cannot compute it.
    if result.value == "#NAME?" and str(typed).startswith(("=-", "=+", "=@")):
        return typed[1:]
    if result.value == "#NAME?" and isinstance(typed, str) and not _is_formula(typed):
        return typed
    if result.value is not None:
        return result.value
    if result.data_type != "n":
        return ""
    return typed if isinstance(typed, str) and not _is_formula(typed) else None


def _as_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, float) and value.is_integer() and abs(value) < _MAX_EXACT_NUMBER:
        return str(int(value))
    return "" if value is None else str(value)


def _whole_characters(text: str) -> str:
    """Excel escapes an emoji as its two halves."""
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _damaged(name: str, error: Exception) -> LexnormError:
    return LexnormError(f"{name} cannot be read as a workbook ({type(error).__name__}): save it as CSV")
