"""The user's own protected words, abbreviations and corrections."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lexnorm_core import LexnormError
from worker.files.text_stream import open_text
from worker.posts.post import UnusableError

_LONGEST_LINE = 1000
# The first of these that a line holds divides it.
_SEPARATORS = ("\t", "->", "=>", "→", "=", "|", ";", ",", ":", " ")
_strip_comment = re.compile(r"(?:^|\s)#.*").sub


def read_words(paths: Iterable[Path]) -> set[str]:
    return {line.strip('",;\t ') for path in paths for _, line in _lines(path)} - {""}


def read_replacements(paths: Iterable[Path]) -> dict[str, str]:
    replacements: dict[str, str] = {}
    for path in paths:
        for number, line in _lines(path):
            separator = next((separator for separator in _SEPARATORS if separator in line), "=")
            written, _, meant = (part.strip('",;\t ') for part in line.partition(separator))
            if not written or not meant:
                raise LexnormError(f"{path}, line {number}: expected 'written = replacement'")
            if replacements.setdefault(written.lower(), meant) != meant:
                raise LexnormError(f"{path}, line {number}: {written!r} already has another replacement")
    return replacements


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    return plain_entries(numbered_lines(path, _LONGEST_LINE))


def plain_entries(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Without comments and empty lines."""
    for number, line in lines:
        if (entry := _strip_comment("", line).strip()).strip(",;"):
            yield number, entry


def numbered_lines(path: Path, longest: int) -> Iterator[tuple[int, str]]:
    with open_text(path) as stream:
        for number, line in enumerate(stream.lines(longest), 1):
            try:
                if line is None:
                    raise UnusableError("too_large", f"it is longer than {longest} characters")
                yield number, stream.repair(line)
            except UnusableError as error:
                raise LexnormError(f"{path}, line {number}: {error}") from None
