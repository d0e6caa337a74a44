"""The words on either side of a span of a post."""

import re

_drop_first_piece = re.compile(r"^\S+(?=\s)").sub
_drop_last_piece = re.compile(r"(?<=\s)\S+\Z").sub
# The period of "Dr." or "Mr." ends no sentence.
_split_sentences = re.compile(r"(?<=[.!?])(?<!\b[DM]r\.)\s+|\n").split
# In characters, on each side. Some writers use no periods, and an excerpt must stay short enough to read.
_MAX_SENTENCE_REACH = 300


def around(text: str, start: int, end: int, reach: int) -> tuple[str, str]:
    """Returns up to `reach` characters before and after, without the words that would be cut in two."""
    before = text[max(0, start - reach) : start]
    after = text[end : end + reach]
    cuts_first_word = start > reach and not text[start - reach - 1].isspace()
    if cuts_first_word:
        before = _drop_first_piece("", before)
    cuts_last_word = end + reach < len(text) and not text[end + reach].isspace()
    if cuts_last_word:
        after = _drop_last_piece("", after)
    return before, after


def sentence_around(text: str, start: int, end: int) -> str:
    """Returns the sentence that holds a span, on one line. A very long one is cut."""
    before, after = around(text, start, end, _MAX_SENTENCE_REACH)
    sentence = _split_sentences(before)[-1] + text[start:end] + _split_sentences(after)[0]
    return " ".join(sentence.split())
