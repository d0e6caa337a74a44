"""Reads a watch list as teams keep it: a product on each line, or a table that has other columns too."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from lexnorm_core.errors import LexnormError
from lexnorm_core.mentions.portfolio_columns import Holds, by_cells, by_heading, heads_the_products, is_ordinary
from lexnorm_core.mentions.watch_list import WatchList, watch_list
from lexnorm_core.text.lists import plain_characters, plain_entries

# The sign in "Tylenol #3" starts no comment.
_COMMENT = re.compile(r"(?:^|\s)(?!(?<=\S )#\d+\s*(?:$|[=,;\t]))#.*")
_ARROWS = ("->", "=>", "→")
_DELIMITERS = "\t;,|"
# In a line with no header above it, a comma before a space or a digit parts no cells: "1,25-dihydroxy".
_split_cells = re.compile(r"\t|;(?! )|,(?![\d ])").split
_split_names = re.compile(r"[;|\n()]|,(?!\d)").split
_split_at_dash = re.compile(r" [-–—] ").split
# Catalogues give "Eliquis 5 mg tablets", and people write the name alone.
_find_strength = re.compile(r" \d[\d.,]{0,8} ?(?:mg|mcg|µg|g|ml|iu|units|%)(?![a-z])", re.IGNORECASE).search
# A comment, Markdown's fence, or the line in which Excel names the separator.
_is_no_content = re.compile(r"\s*(?:#|```|sep=.\s*$)").match
_PLACEHOLDERS = {"", "-", "–", "—", "?", "n/a", "na", "n.a.", "none", "tbd", "tbc", "unknown", "various"}
_EDGES = '",;\t '
# A title and a date may stand above a table's header.
_MAX_LINES_ABOVE_HEADER = 4
# How many of a column's cells an error shows.
_CELLS_SHOWN = 2


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Portfolio:
    watched: WatchList = field(default_factory=dict)
    #: For each product, the cells of the columns that hold no names, by their headings.
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    #: Each product as it was first written, by its name in lower case.
    _products: dict[str, str] = field(default_factory=dict)

    def add_file(self, name: str, lines: Iterable[tuple[int, str]]) -> None:
        """Takes numbered lines. Raises `LexnormError`, which names the file and the line or the columns."""
        numbered = [(number, line) for number, line in lines if not _is_no_content(line)]
        entries = list(plain_entries(numbered, _COMMENT))
        if not entries:
            raise LexnormError(f"{name} names no product to watch")
        if table := _table_with_header(numbered):
            self._add_table(name, *table)
            return
        if len(entries) > 1 and _is_lone_heading(entries[0][1]):
            del entries[0]
        rows = []
        for number, entry in entries:
            line = entry.strip(_EDGES)
            cells = [cell.strip(_EDGES) for cell in _split_cells(line)]
            if "=" in line or len(cells) == 1 or ", " in cells[0]:
                self._add(name, number, _as_line(name, number, line if "=" in line else cells[0]))
            else:
                rows.append(_Row(number, cells))
        if rows:
            self._add_table(name, None, rows)

    def _add_table(self, file: str, header: list[str] | None, rows: list[_Row]) -> None:
        width = max(len(row.cells) for row in rows)
        headings = [*(header or []), *[""] * width][:width]
        headings = [heading or f"column {number}" for number, heading in enumerate(headings, 1)]
        holds = _classify(file, headings, rows, has_header=header is not None)
        for line, cells in rows:
            filled = [one for one in zip(headings, holds, cells, strict=False) if one[-1].lower() not in _PLACEHOLDERS]
            # The first name stands for the product.
            filled.sort(key=lambda one: one[1] is Holds.NAMES and not heads_the_products(one[0]))
            names = [name for _, kind, cell in filled if kind is Holds.NAMES for name in _names_in(cell)]
            if not names:
                raise LexnormError(f"{file}, line {line}: its columns of names are empty")
            product = self._add(file, line, {names[0]: names[1:]})
            for heading, kind, cell in filled:
                if kind is Holds.DETAILS:
                    self._add_detail(product, heading, cell)

    def _add(self, file: str, line: int, given: list[str] | dict[str, list[str]]) -> str:
        """Returns the product. Two lines for one add up."""
        try:
            ((term, names),) = watch_list(given).items()
        except LexnormError as error:
            raise LexnormError(f"{file}, line {line}: {error}") from None
        product = self._products.setdefault(term.lower(), term)
        self.watched[product] = tuple(dict.fromkeys([*self.watched.get(product, ()), *names]))
        return product

    def _add_detail(self, product: str, heading: str, cell: str) -> None:
        details = self.details.setdefault(product, {})
        if heading not in details:
            details[heading] = cell
        elif cell not in details[heading].split("; "):
            details[heading] += f"; {cell}"


def read_portfolio(path: PathLike[str]) -> Portfolio:
    from charset_normalizer import from_path

    try:
        decoded = from_path(path, cp_isolation=["utf_8", "utf_16", "cp1252"]).best()
    except OSError as error:
        raise LexnormError(f"cannot read {path}: {error.strerror}") from error
    if decoded is None:
        raise LexnormError(f"{path} is not text: save it as CSV")
    portfolio = Portfolio()
    portfolio.add_file(str(Path(path)), enumerate(str(decoded).splitlines(keepends=True), 1))
    return portfolio


def _as_line(file: str, number: int, line: str) -> list[str]:
    """Returns a line in the form 'name = other name, other name', as the one entry of a list."""
    if any(arrow in line for arrow in _ARROWS):
        raise LexnormError(f"{file}, line {number}: put '=' between a product and its other names")
    if "=" in line:
        return [line.replace('"', "").replace(";", ",")]
    product, *others = _split_at_dash(line)
    for other in others:
        if is_ordinary(other) or by_cells([other]) is Holds.DETAILS:
            advice = "If it is a name of the product, put '=' before it. If not, put '#' before it"
            raise LexnormError(f"{file}, line {number}: {other!r} may not be a name. {advice}")
    return [f"{product} = {', '.join(others)}" if others else product]


def _is_lone_heading(line: str) -> bool:
    """Says yes to "Product name" above a plain list."""
    return "=" not in line and by_heading(line) is Holds.NAMES and is_ordinary(line.replace("_", " "))


def _table_with_header(lines: Sequence[tuple[int, str]]) -> tuple[list[str], list[_Row]] | None:
    plain = [(number, plain_characters(line)) for number, line in lines]
    filled = [at for at, (_, line) in enumerate(plain) if line.strip(f"{_EDGES}\r\n")]
    for above, at in enumerate(filled[: _MAX_LINES_ABOVE_HEADER + 1]):
        line = plain[at][1]
        if "=" in line or at == filled[-1]:
            return None
        delimiter = max(_DELIMITERS, key=line.count)
        header = [cell.strip() for cell in next(csv.reader([line.strip("\r\n")], delimiter=delimiter))]
        is_table = sum(map(bool, header)) > 1
        if Holds.NAMES in map(by_heading, header) and is_table:
            return header, _rows_of(plain[at + 1 :], delimiter)
        # A spreadsheet pads its title with empty cells.
        may_be_a_title = above or len(header) > 1 or is_ordinary(line)
        if is_table or not may_be_a_title:
            return None
    return None


def _rows_of(lines: Sequence[tuple[int, str]], delimiter: str) -> list[_Row]:
    reader = csv.reader([line for _, line in lines], delimiter=delimiter, skipinitialspace=True)
    rows = [_Row(lines[reader.line_num - 1][0], [cell.strip() for cell in cells]) for cells in reader]
    return [row for row in rows if any(row.cells)]


def _classify(file: str, headings: list[str], rows: list[_Row], *, has_header: bool) -> list[Holds]:
    holds = []
    unclear = []
    for column, heading in enumerate(headings):
        cells = [row.cells[column] for row in rows if column < len(row.cells)]
        cells = [cell for cell in cells if cell.lower() not in _PLACEHOLDERS]
        kind = by_cells(cells)
        if has_header:
            kind = by_heading(heading) or kind
        elif kind is None and not (column and all(map(is_ordinary, cells))):
            kind = Holds.NAMES
        if kind is None:
            unclear.append(f"{heading!r} ({', '.join(cells[:_CELLS_SHOWN])})")
        holds.append(kind or Holds.DETAILS)
    if unclear:
        advice = "Head a column of names 'Product' or 'Other names', and begin any other heading with 'Note'"
        raise LexnormError(f"{file}: it is unclear whether these columns hold names: {', '.join(unclear)}. {advice}")
    return holds


def _names_in(cell: str) -> list[str]:
    names = [name.strip(_EDGES) for part in _split_at_dash(cell) for name in _split_names(part)]
    bare = [name[: strength.start()] if (strength := _find_strength(name)) else name for name in names]
    return [name for name in bare if any(map(str.isalpha, name)) and not _find_strength(f" {name}")]
