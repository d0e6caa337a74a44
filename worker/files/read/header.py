"""Finds and checks the header row of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lexnorm_core import LexnormError
from worker.posts.platforms.field_names import field_name, find_field_names
from worker.posts.post import InvalidPostError
from worker.posts.prose import is_prose

#: The header must be within this many rows. Anything above it is taken for a title.
MAX_HEADER_ROW = 20
# A longer cell is more likely a post than the name of a column.
_LONG_NAME = 60
_may_be_a_name = re.compile(r"(?=.*[^\W\d])[^!\n]{1,120}|#").fullmatch

Row = dict[str, str] | InvalidPostError


class Header(NamedTuple):
    line: int
    columns: list[str]
    #: The names as the file spells them.
    written: Sequence[str] = ()

    def checked(self, name: str, text_field: str | None) -> "Header":
        """Returns the header with duplicate names numbered.

        Raises `LexnormError` if two columns have the name of one part of the post.
        """
        used = {
            *find_field_names(tuple(self.columns))._replace(author=None, url=None),
            text_field and field_name(text_field),
        }
        seen: Counter[str] = Counter()
        columns = []
        for column in self.columns:
            seen[column] += bool(column)
            if seen[column] > 1 and column in used:
                raise LexnormError(f"{name}, line {self.line}: more than one column is named {column!r}")
            columns.append(f"{column}_{seen[column]}" if seen[column] > 1 else column)
        return self._replace(columns=columns)

    def row(self, cells: list[str]) -> Row | None:
        """Returns the cells by column name, or an error if their number is wrong.

        Returns None for an empty row, a survey's further header, and a repeated header, as in concatenated files.
        """
        if not any(map(str.strip, cells)) or [field_name(cell) for cell in cells] == self.columns:
            return None
        if _is_survey_header(self.columns, cells):
            return None
        named = len(self.columns) - next(at for at, name in enumerate(reversed(self.columns)) if name)
        if any(map(str.strip, cells[len(self.columns) :])) or len(cells) < named:
            counts = f"{len(cells)} fields where the header has {len(self.columns)}"
            return InvalidPostError("bad_field", f"it has {counts}: is a quote or a delimiter missing?")
        pairs = enumerate(zip(self.columns, cells, strict=False), 1)
        return {name or f"column_{at}": cell for at, (name, cell) in pairs if name or cell.strip()}


def _is_survey_header(columns: list[str], cells: list[str]) -> bool:
    """Qualtrics writes three rows of headers, and SurveyMonkey two."""
    is_qualtrics = columns[:2] == ["startdate", "enddate"] and "responseid" in columns
    # Its labels are in the account's language, and stand where a date should.
    if cells[0].startswith('{"ImportId":') or (is_qualtrics and cells[0] and not re.search(r"\d", cells[0])):
        return True
    return not any(cells[:2]) and "Open-Ended Response" in cells


def parse_header(line: int, cells: list[str], text_field: str | None) -> Header | None:
    """Returns the cells as a header if they name a text column and most are short enough to be names."""
    header = _as_header(line, cells)
    has_text = field_name(text_field) in header.columns if text_field else find_field_names(tuple(header.columns)).text
    is_terse = 2 * sum(len(column) > _LONG_NAME for column in header.columns) < len(cells)
    # A row of data may hold the word "comment".
    return header if is_terse and has_text and not (line > 1 and any(map(str.isdecimal, cells))) else None


def guess_header(rows: Sequence[tuple[int, list[str]]]) -> Header | None:
    """Returns the first row that could name all the columns, if there is prose below it."""
    widest = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    for at, (line, cells) in enumerate(rows):
        names = [cell.strip() for cell in cells if cell.strip()]
        # The first column may have no name.
        if names and len(names) + (not cells[0]) >= widest:
            is_terse = 2 * sum(map(is_prose, names)) < len(names) and all(map(_may_be_a_name, names))
            has_prose = any(is_prose(cell) for _, below in rows[at + 1 :] for cell in below)
            return _as_header(line, cells) if is_terse and has_prose else None
    return None


def _as_header(line: int, cells: list[str]) -> Header:
    return Header(line, [field_name(cell) for cell in cells], [cell.strip() for cell in cells])


def no_header_error(name: str, text_field: str | None) -> LexnormError:
    wanted = text_field or "text"
    return LexnormError(f"{name} has no header with a column named {wanted!r}: name one with --text-field")
