"""Reads the user's protected words, abbreviations, corrections and watch lists."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from lexnorm_core import LexnormError
from lexnorm_core.mentions.portfolio import Portfolio
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.rules.user import UNMATCHABLE, can_be_matched
from lexnorm_core.text.lists import plain_entries
from worker.files.read.binary import DECOMPRESSION_ERRORS, open_binary
from worker.files.read.text_stream import TextStream, has_stray_byte
from worker.util.terminal import warn

# A longer line shows that the file is no list of words.
_MAX_LINE_LENGTH = 1000
# A product's row may have a long note.
_MAX_ROW_LENGTH = 20_000
# A line is split at the first of these that it contains.
_SEPARATORS = ("\t", "->", "=>", "→", "=", "|", ";", ",", ":", " ")
_ARROWS = _SEPARATORS[1:5]
# "1,25-dihydroxy" has a comma of its own.
_split_entries = re.compile(r"[;\t|]|,(?!\d)").split
# Usual names of the two columns in a header row. Read as an entry, "from,to" would rewrite every "from".
_WRITTEN_HEADERS = {"written", "typed", "from", "short", "wrong", "word", "term", "original", "source", "find", "slang"}
_WRITTEN_HEADERS |= {"abbreviation", "abbr", "acronym", "misspelling", "typo", "short form", "incorrect", "variant"}
_REPLACEMENT_HEADERS = {
    "replacement",
    "meant",
    "to",
    "long",
    "right",
    "correct",
    "correction",
    "target",
    "replace",
    "meaning",
}
_REPLACEMENT_HEADERS |= {"expansion", "definition", "long form", "full form", "normalized", "corrected", "standard"}
_has_two_names = re.compile(r"[^\W\d]{4} ?/ ?[^\W\d]{4}").search
_STRIP_CHARACTERS = '",;\t '


def read_words(paths: Iterable[Path]) -> set[str]:
    words = set()
    for path in paths:
        for number, line in _lines(path):
            if any(arrow in line for arrow in _ARROWS):
                raise LexnormError(f"{path}, line {number}: expected words to protect, and no replacement")
            words.update(_entries(path, number, line))
    return words


def read_replacements(paths: Iterable[Path]) -> dict[str, str]:
    replacements: dict[str, str] = {}
    for path in paths:
        for at, (number, line) in enumerate(_lines(path)):
            separator = next((one for one in (*_ARROWS, *_SEPARATORS) if one in line.strip(_STRIP_CHARACTERS)), "=")
            forms, _, meant = (
                part.strip(_STRIP_CHARACTERS) for part in line.strip(_STRIP_CHARACTERS).partition(separator)
            )
            has_third_column = separator in ",;" and '"' not in line and re.search(rf"{separator}[^\s\d]", meant)
            if not forms or not meant or has_third_column or any(mark in meant for mark in (*_ARROWS, "\t")):
                raise LexnormError(f"{path}, line {number}: expected one 'written = replacement'")
            if at == 0 and _is_header(path, number, forms, meant):
                continue
            for written in _entries(path, number, forms):
                if replacements.setdefault(written.lower(), meant) != meant:
                    raise LexnormError(f"{path}, line {number}: {written!r} already has another replacement")
    return replacements


def read_portfolio(paths: Iterable[Path]) -> Portfolio:
    portfolio = Portfolio()
    for path in paths:
        portfolio.add_file(str(path), numbered_lines(path, _MAX_ROW_LENGTH))
    return portfolio


def warn_of_paired_names(watched: WatchList) -> None:
    for name in filter(_has_two_names, chain(*watched.values())):
        warn(f"{name!r} is found only where both parts stand together. To find each alone, write 'name = other name'.")


def _is_header(path: Path, number: int, *cells: str) -> bool:
    first, second = (cell.lower().replace("_", " ") for cell in cells)
    if first in _REPLACEMENT_HEADERS and second in _WRITTEN_HEADERS:
        raise LexnormError(
            f"{path}, line {number}: put the column of what is written first, and its replacement second"
        )
    return first in _WRITTEN_HEADERS and second in _REPLACEMENT_HEADERS


def _entries(path: Path, number: int, line: str) -> list[str]:
    parts = (part.strip(_STRIP_CHARACTERS).split() for part in _split_entries(line))
    entries = [" ".join(words) for words in parts if words]
    if not all(map(can_be_matched, entries)):
        raise LexnormError(f"{path}, line {number}: {UNMATCHABLE}")
    return entries


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    return plain_entries(numbered_lines(path, _MAX_LINE_LENGTH))


def numbered_lines(path: Path, max_length: int) -> Iterator[tuple[int, str]]:
    number = 0
    try:
        with open_binary(path) as binary:
            stream = TextStream(str(path), binary, None, "save it as UTF-8")
            for number, line in enumerate(stream.lines(max_length), 1):
                if line is None:
                    raise LexnormError(f"{path}, line {number}: it is longer than {max_length} characters")
                if has_stray_byte(line):
                    raise LexnormError(f"{path}, line {number}: it does not fit the file's encoding: save it as UTF-8")
                yield number, line
    except (*DECOMPRESSION_ERRORS, UnicodeError):
        raise LexnormError(f"{path} is damaged or cut short after line {number}") from None
