"""Writes tables as an Excel workbook that is ready to read. No cell of users' text becomes a formula."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, tzinfo
from itertools import chain, islice
from typing import IO, Any, NamedTuple

from lexnorm_core import LexnormError
from worker.files.write.writers import MAX_EXACT_NUMBER, Table, as_text

# Excel's limits.
_MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_CELL_LENGTH = 32_767
_CUT_MARK = " [Cut at Excel's limit. Other formats hold the whole text.]"
# XML cannot hold these characters. Excel writes them as _xHHHH_, and so also escapes text that looks like that.
_escape_for_excel = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)").sub
# The widths of the columns follow from this many rows.
_MEASURED_ROWS = 200
# In characters. A heading needs room for its filter's button, and a longer text wraps.
_MIN_WIDTH = 10
_BUTTON_WIDTH = 5
_MAX_WIDTH = 70
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd"}


class Workbook(NamedTuple):
    #: That of the first sheet.
    title: str = "Lexnorm"
    further_sheets: Mapping[str, Table] = {}
    #: With a zone, `created_at` is written as a date in that zone, and not as text.
    zone: tzinfo | None = None


def check_excel_limits(number: int, columns: int, values: Iterable[Any]) -> None:
    """Raises `LexnormError` if a workbook cannot take this as its row `number`."""
    if any(_is_too_long(text) for text in map(as_text, values) if text):
        cause = f"row {number:,} has a cell of more than {_MAX_CELL_LENGTH:,} characters"
    elif number > _MAX_ROWS or columns > _MAX_COLUMNS:
        cause = f"the table has more than {_MAX_ROWS:,} rows or {_MAX_COLUMNS:,} columns"
    else:
        return
    raise LexnormError(f"{cause}, which is Excel's limit: write CSV, Parquet or JSON Lines instead")


def within_a_cell(text: str) -> str:
    """Cuts a text that is too long for a cell, and says so at its end."""
    if not _is_too_long(text):
        return text
    kept = text.encode("utf-16-le", "surrogatepass")[: 2 * (_MAX_CELL_LENGTH - len(_CUT_MARK))]
    return kept.decode("utf-16-le", "ignore") + _CUT_MARK


def _is_too_long(text: str) -> bool:
    """Excel counts an emoji as two characters."""
    return 2 * len(text) > _MAX_CELL_LENGTH and len(text.encode("utf-16-le", "surrogatepass")) > 2 * _MAX_CELL_LENGTH


def write_workbook(sink: IO[bytes], first_sheet: Table, layout: Workbook) -> None:
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    for title, table in {layout.title: first_sheet, **layout.further_sheets}.items():
        rows: Iterable[list[Any]] = table.rows()
        if layout.zone and "created_at" in table.header:
            rows = _with_dates(rows, table.header.index("created_at"), layout.zone)
        _write_sheet(workbook.create_sheet(title), table.header, rows)
    workbook.save(sink)


def _with_dates(rows: Iterable[list[Any]], column: int, zone: tzinfo) -> Iterable[list[Any]]:
    for row in rows:
        if row[column]:
            row[column] = datetime.fromisoformat(row[column]).astimezone(zone).replace(tzinfo=None)
        yield row


def _write_sheet(sheet: Any, header: Sequence[str], rows: Iterable[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    rows = iter(rows)
    measured = list(islice(rows, _MEASURED_ROWS))
    for number, (heading, *values) in enumerate(zip(header, *measured, strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = _width_of(heading, values)
    sheet.freeze_panes = "A2"
    # In print, a row stays on one page.
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape"

    # Setting a style looks it up, so each is made once and then shared.
    styled: dict[object, Any] = {kind: WriteOnlyCell(sheet) for kind in (*_FORMATS, str, "heading")}
    for kind, cell in styled.items():
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=kind is str)
    for kind, number_format in _FORMATS.items():
        styled[kind].number_format = number_format
    styled["heading"].font = Font(name="Calibri", size=11, bold=True)

    def cell_of(value: Any, kind: object = None) -> Any:
        if value is None:
            return None
        cell: Any = WriteOnlyCell(sheet)
        cell._style = styled.get(kind or type(value), styled[str])._style
        if isinstance(value, float | date) or (isinstance(value, int) and abs(value) < MAX_EXACT_NUMBER):
            cell.value = value
            return cell
        # The public setter would take "=" for a formula, and cut a text that its escapes have made long.
        cell._value = _escape_for_excel(lambda match: f"_x{ord(match[0]):04X}_", as_text(value) or "")
        cell.data_type = "s"
        return cell

    sheet.append([cell_of(heading, "heading") for heading in header])
    last_row = 1
    for values in chain(measured, rows):
        sheet.append(list(map(cell_of, values)))
        last_row += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{last_row}"


def _width_of(heading: str, values: Sequence[Any]) -> int:
    longest = max((len(str(value)) for value in values if value is not None), default=0)
    return min(_MAX_WIDTH, max(_MIN_WIDTH, len(heading) + _BUTTON_WIDTH, longest + 2))
