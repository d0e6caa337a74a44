"""The words on either side of a place in a post."""

import re

_drop_first_piece = re.compile(r"^\S+(?=\s)").sub
_drop_last_piece = re.compile(r"(?<=\s)\S+\Z").sub
_split_sentences = re.compile(r"(?<=[.!?])(?<!\b[DM]r\.)\s+|\n").split
_MAX_SENTENCE_REACH = 300


def around(text: str, start: int, end: int, reach: int) -> tuple[str, str]:
    """Returns up to `reach` characters before and after, without the words that would be cut in two."""
    before = text[max(0, start - reach) : start]
    after = text[end : end + reach]
    if start > reach and not text[start - reach - 1].isspace():
        before = _drop_first_piece("", before)
    if text[end + reach : end + reach + 1].strip():
        after = _drop_last_piece("", after)
    return before, after


def sentence_around(text: str, start: int, end: int) -> str:
    """Returns the sentence that holds a place, on one line. A very long one is cut."""
    before, after = around(text, start, end, _MAX_SENTENCE_REACH)
    return " ".join((_split_sentences(before)[-1] + text[start:end] + _split_sentences(after)[0]).split())
