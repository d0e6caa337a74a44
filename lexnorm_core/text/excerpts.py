"""The words on either side of a place in a post."""

import re

_drop_first_piece = re.compile(r"^\S+(?=\s)").sub
_drop_last_piece = re.compile(r"(?<=\s)\S+\Z").sub


def around(text: str, start: int, end: int, reach: int) -> tuple[str, str]:
    """Returns up to `reach` characters before and after, without the words that would be cut in two."""
    before, after = text[max(0, start - reach) : start], text[end : end + reach]
    if start > reach and not text[start - reach - 1].isspace():
        before = _drop_first_piece("", before)
    if text[end + reach : end + reach + 1].strip():
        after = _drop_last_piece("", after)
    return before, after
