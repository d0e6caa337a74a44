"""Reads the user's protected words, abbreviations, corrections and watch lists."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lexnorm_core import LexnormError
from lexnorm_core.mentions.watch_list import watch_list
from lexnorm_core.rules.user import UNMATCHABLE, can_be_matched
from worker.files.read.binary import DECOMPRESSION_ERRORS, open_binary
from worker.files.read.text_stream import TextStream, has_stray_byte
from worker.util.terminal import warn

# A longer line shows that the file is no list of words.
_MAX_LINE_LENGTH = 1000
# A line is split at the first of these that it contains.
_SEPARATORS = ("\t", "->", "=>", "→", "=", "|", ";", ",", ":", " ")
_ARROWS = _SEPARATORS[1:5]
_COMMENT = re.compile(r"(?:^|\s)#.*")
# In a watch list, the sign in "Tylenol #3" starts no comment.
_COMMENT_AMONG_PRODUCTS = re.compile(r"(?:^|\s)(?!(?<=\S )#\d+\s*(?:$|[=,;\t]))#.*")
# "- ve" is a negative result.
_strip_bullet = re.compile(r"^\s*(?:[-*–]\s(?!ve\b)|[•·▪]|\d{1,4}[.)]\s)").sub
# "1,25-dihydroxy" has a comma of its own.
_split_entries = re.compile(r"[;\t|]|,(?!\d)").split
# Word processors and web pages leave these characters in a list.
_TO_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad", "")
    | {"“": '"', "”": '"', "＝": "=", "，": ",", "；": ";"}
)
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
_PRODUCT_HEADERS = {"name", "names", "product", "products", "product name", "term", "drug", "drug name", "brand"}
_PRODUCT_HEADERS |= {"brand name", "trade name", "generic", "generic name", "medicine", "medication", "ingredient"}
_split_cells = re.compile(r"\t|;(?! )|,(?![\d ])").split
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


def read_watch_list(paths: Iterable[Path]) -> dict[str, list[str]]:
    """Returns each product's other names."""
    watched: dict[str, list[str]] = {}
    for path in paths:
        if not (lines := list(plain_entries(numbered_lines(path, _MAX_LINE_LENGTH), _COMMENT_AMONG_PRODUCTS))):
            raise LexnormError(f"{path} names no product to watch")
        for at, (number, line) in enumerate(lines):
            cells = [cell.strip(_STRIP_CHARACTERS) for cell in _split_cells(line.strip(_STRIP_CHARACTERS))]
            if at == 0 and len(lines) > 1 and cells[0].lower().replace("_", " ") in _PRODUCT_HEADERS:
                continue
            try:
                ((term, names),) = watch_list([_as_watch_line(line.strip(_STRIP_CHARACTERS), cells)]).items()
            except LexnormError as error:
                raise LexnormError(f"{path}, line {number}: {error}") from None
            if both := next((name for name in names if _has_two_names(name)), None):
                advice = "To find each alone, write 'name = other name'"
                warn(f"{path}, line {number}: {both!r} is found only where both parts stand together. {advice}.")
            watched.setdefault(term, []).extend(names)
    return watched


def _as_watch_line(line: str, cells: list[str]) -> str:
    """A spreadsheet saves a product's names in a row, with a tab or a bare comma between them."""
    if any(arrow in line for arrow in _ARROWS[:3]):
        raise LexnormError("put '=' between a product and its other names")
    if "=" in line:
        return line.replace('"', "").replace(";", ",")
    if ", " in cells[0] or len(cells) == 1:
        return cells[0]
    return f"{cells[0]} = {', '.join(cells[1:])}"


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


def plain_entries(lines: Iterable[tuple[int, str]], comment: re.Pattern[str] = _COMMENT) -> Iterator[tuple[int, str]]:
    """Yields the numbered lines without comments, bullets and empty lines."""
    for number, line in lines:
        plain = comment.sub("", line.translate(_TO_PLAIN_CHARACTERS))
        entry = _strip_bullet("", plain).strip()
        if entry.strip(",;"):
            yield number, entry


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
