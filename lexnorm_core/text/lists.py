"""The lines of a list as people save it: with comments, bullets and a word processor's characters."""

import re
from collections.abc import Iterable, Iterator

_COMMENT = re.compile(r"(?:^|\s)#.*")
# "- ve" is a negative result.
_strip_bullet = re.compile(r"^\s*(?:[-*–]\s(?!ve\b)|[•·▪]|\d{1,4}[.)]\s)").sub
# Word processors and web pages leave these characters in a list.
_TO_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad", "")
    | {"“": '"', "”": '"', "＝": "=", "，": ",", "；": ";"}
)


def plain_entries(lines: Iterable[tuple[int, str]], comment: re.Pattern[str] = _COMMENT) -> Iterator[tuple[int, str]]:
    """Yields the numbered lines without comments, bullets and empty lines."""
    for number, line in lines:
        entry = _strip_bullet("", comment.sub("", plain_characters(line))).strip()
        if entry.strip(",;"):
            yield number, entry


def plain_characters(line: str) -> str:
    return line.translate(_TO_PLAIN_CHARACTERS)
