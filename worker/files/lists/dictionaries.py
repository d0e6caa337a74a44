"""Reads dictionaries of drugs and terms: a plain list, RxNorm's RXNCONSO.RRF, or one of the FDA's product files."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile
from pathlib import Path

from lexnorm_core import LexnormError
from lexnorm_core.lexicon.tables import is_listed_misspelling
from lexnorm_core.text.lists import plain_entries
from worker.files.lists.word_lists import numbered_lines

# A product's row may list hundreds of ingredients.
_MAX_LINE_LENGTH = 100_000
# The Purple Book has a few lines of notes above its header.
_LINES_ABOVE_HEADER = 10
# The name columns of the NDC directory, the Orange Book, Drugs@FDA and the Purple Book, in lower case and without
# spaces or underscores.
_NAME_COLUMNS = {"proprietaryname", "nonproprietaryname", "substancename", "tradename", "ingredient"}
_NAME_COLUMNS |= {"drugname", "activeingredient", "propername"}
# A line of RXNCONSO.RRF has this many fields.
_RRF_FIELDS = 18
# These are the indexes of its fields LAT, TTY and STR.
_RRF_LANGUAGE = 1
_RRF_TYPE = 12
_RRF_NAME = 14
# Ingredients and brands. The other types are doses, forms, packs and makers' descriptions.
_DRUG_TYPES = {"IN", "PIN", "MIN", "BN", "GN", "SU"}
# A name of this type reads "apixaban 5 MG [Eliquis]", with " / " between several ingredients.
_BRANDED_COMPONENT = "SBDC"
_match_component = re.compile(r"(?P<contents>[^\[]+)\[(?P<brand>[^\]]+)\]").fullmatch
_drop_strength = re.compile(r" \d.*").sub
_is_rrf = re.compile(r"C?\d+\|[A-Z]{3}\|").match
_drop_spacing = re.compile(r"[\s_]").sub


def read_names(paths: Iterable[Path], *, drugs: bool) -> set[str]:
    """Returns the names in the files. With `drugs`, it takes only ingredients and brands from RxNorm."""
    names: set[str] = set()
    for path in paths:
        if not (found := set(_names_in(path, drugs)) - {""}):
            raise LexnormError(f"{path} holds no names")
        names |= found
    return names


def read_brands(paths: Iterable[Path]) -> dict[str, str]:
    """Returns the ingredients of each brand in those of the files that are from RxNorm, in lower case."""
    brands = {}
    for path in paths:
        for _, line in takewhile(lambda numbered: _is_rrf(numbered[1]), numbered_lines(path, _MAX_LINE_LENGTH)):
            fields = line.split("|")
            is_component = len(fields) >= _RRF_FIELDS and fields[_RRF_TYPE] == _BRANDED_COMPONENT
            if is_component and (named := _match_component(fields[_RRF_NAME].lower())):
                ingredients = [_drop_strength("", part) for part in named["contents"].split(" / ")]
                brands[named["brand"]] = " / ".join(ingredients)
    return brands


def _names_in(path: Path, drugs: bool) -> Iterator[str]:
    lines = ((number, line) for number, line in numbered_lines(path, _MAX_LINE_LENGTH) if line.strip())
    opening = list(islice(lines, _LINES_ABOVE_HEADER))
    if opening and _is_rrf(opening[0][1]):
        return _without_typos(_from_rrf(path, chain(opening, lines), drugs))
    for at, (_, line) in enumerate(opening):
        if header := _as_header(line):
            return _without_typos(_from_products(*header, chain(opening[at + 1 :], lines)))
    return _from_list(path, chain(opening, lines))


def _without_typos(names: Iterable[str]) -> Iterator[str]:
    """Drops known misspellings. Manufacturers type their own entries, and a typo must not become a protected word."""
    return (name for name in names if not any(map(is_listed_misspelling, name.lower().split())))


def _from_rrf(path: Path, lines: Iterable[tuple[int, str]], drugs: bool) -> Iterator[str]:
    for number, line in lines:
        fields = line.split("|")
        if len(fields) < _RRF_FIELDS:
            raise LexnormError(f"{path}, line {number}: RXNCONSO.RRF has {_RRF_FIELDS} fields, and this has fewer")
        if fields[_RRF_LANGUAGE] == "ENG" and (not drugs or fields[_RRF_TYPE] in _DRUG_TYPES):
            yield fields[_RRF_NAME]


def _as_header(line: str) -> tuple[str, list[int]] | None:
    """Returns the delimiter and the indexes of the name columns, or None if the line is not a header."""
    for delimiter in "\t~,;":
        cells = [_drop_spacing("", cell).lower() for cell in _cells(line, delimiter)]
        columns = [at for at, cell in enumerate(cells) if cell in _NAME_COLUMNS]
        if columns and len(cells) > 1:
            return delimiter, columns
    return None


def _from_products(delimiter: str, columns: list[int], lines: Iterable[tuple[int, str]]) -> Iterator[str]:
    for _, line in lines:
        cells = _cells(line, delimiter)
        yield from (name.strip() for at in columns if at < len(cells) for name in cells[at].split(";"))


def _cells(line: str, delimiter: str) -> list[str]:
    # Each line is read alone, since the FDA's files hold stray quotation marks.
    return next(csv.reader([line.replace("\r", " ").replace("\n", " ")], delimiter=delimiter), [])


def _from_list(path: Path, lines: Iterable[tuple[int, str]]) -> Iterator[str]:
    for number, entry in plain_entries(lines):
        if "|" in entry or "~" in entry:
            raise LexnormError(
                f"{path}, line {number}: expected plain names, RXNCONSO.RRF, or an FDA product file with its header"
            )
        yield from (name.strip('" ') for name in re.split(r"[,;\t]", entry))
