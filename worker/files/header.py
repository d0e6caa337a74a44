"""Finds and checks the header row of a table."""

from collections import Counter
from typing import NamedTuple

from lexnorm_core import LexnormError
from worker.posts.platforms.plain import TEXT_NAMES, USUAL_TEXT_NAMES, field_name, find_field_names
from worker.posts.post import InvalidPostError

#: The header must be within this many rows. Anything above it is taken for a title.
MAX_HEADER_ROW = 20
_LONG_NAME = 60

Row = dict[str, str] | InvalidPostError


class Header(NamedTuple):
    line: int
    columns: list[str]

    def checked(self, name: str, text_field: str | None) -> "Header":
        """Returns the header with duplicate names numbered.

        Raises `LexnormError` if it is unclear which column holds the text, or another part of the post.
        """
        used = {*find_field_names(tuple(self.columns)), text_field and field_name(text_field)}
        seen: Counter[str] = Counter()
        columns = []
        for column in self.columns:
            seen[column] += bool(column)
            if seen[column] > 1 and column in used:
                raise LexnormError(f"{name}, line {self.line}: more than one column is named {column!r}")
            columns.append(f"{column}_{seen[column]}" if seen[column] > 1 else column)
        texts = [column for column in columns if column in USUAL_TEXT_NAMES]
        if not text_field and len(texts) > 1 and {"text", "full_text"}.isdisjoint(columns):
            raise LexnormError(f"{name}: the text could be in {' or '.join(texts)}: choose with --text-field")
        return Header(self.line, columns)

    def row(self, cells: list[str]) -> Row | None:
        """Returns the cells by column name, or an error if their number is wrong.

        Returns None for an empty row, and for a repeated header, as in files that were concatenated.
        """
        if not any(map(str.strip, cells)) or [field_name(cell) for cell in cells] == self.columns:
            return None
        named = len(self.columns) - next(at for at, name in enumerate(reversed(self.columns)) if name)
        if any(map(str.strip, cells[len(self.columns) :])) or len(cells) < named:
            counts = f"{len(cells)} fields where the header has {len(self.columns)}"
            return InvalidPostError("bad_field", f"it has {counts}: is a quote or a delimiter missing?")
        pairs = enumerate(zip(self.columns, cells, strict=False), 1)
        return {name or f"column_{at}": cell for at, (name, cell) in pairs if name or cell.strip()}


def parse_header(line: int, cells: list[str], text_field: str | None) -> Header | None:
    """Returns the cells as a header if they name a text column and most are short enough to be names."""
    columns = [field_name(cell) for cell in cells]
    wanted = {field_name(text_field)} if text_field else set(TEXT_NAMES)
    is_terse = 2 * sum(len(column) > _LONG_NAME for column in columns) < len(columns)
    return Header(line, columns) if is_terse and wanted.intersection(columns) else None


def no_header_error(name: str, text_field: str | None) -> LexnormError:
    wanted = text_field or "text"
    return LexnormError(f"{name} has no header with a column named {wanted!r}: name one with --text-field")
