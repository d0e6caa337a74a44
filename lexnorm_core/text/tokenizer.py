"""Cuts text into words and the gaps between them."""

import re

from lexnorm_core.text.casing import with_straight_apostrophes
from lexnorm_core.text.protected_spans import find_protected

#: A longer run of letters is no word that anyone misspelled, and is not corrected.
MAX_WORD_LENGTH = 40
#: The token that the language models read for the end of a sentence.
STOP = "."
#: The token for any other punctuation.
PAUSE = ","
#: The token for any number.
NUMBER = "0"

# Accents and invisible joiners sit inside a word: the letters on either side are not words of their own.
# "a-z" adds nothing to "\w", but is tested sooner.
_LETTER = r"[a-z\w\u0300-\u036f\xad\u200b-\u200d\u2060\ufffd]"
# A word is a run of letters, and goes on through each apostrophe that a letter follows.
_split = re.compile(rf"({_LETTER}{_LETTER}*+(?:'{_LETTER}++)*+)").split
# Quotation marks and Markdown's stars make no pause.
_SILENT_IN_A_GAP = " \xa0\"'“”‘*"
is_word = re.compile(_LETTER).match
has_stop = re.compile(r"[.!?\n]").search
#: English letters, with one apostrophe at most.
is_plain = re.compile(r"[a-z]+(?:'[a-z]+)?").fullmatch


def split(prose: str) -> list[str]:
    """Returns a gap, then a word, then a gap, and so on. They are in lower case, with straight apostrophes."""
    return _split(lowered(prose))


def lowered(prose: str) -> str:
    # "İ" is the one letter whose lower case is longer, which would shift the offsets.
    return with_straight_apostrophes(prose).replace("İ", "ı").lower()


def words_in(text: str) -> list[str]:
    """Returns the words of a text in lower case, without those in links, handles and markup."""
    _, prose = find_protected(text)
    return split(prose)[1::2]


def tokens_in(text: str) -> list[str]:
    """Returns a text as the language models read it: words, `NUMBER`, `PAUSE` and `STOP`."""
    _, prose = find_protected(text)
    parts = split(prose)
    tokens: list[str] = []
    for gap, word in zip(parts[::2], parts[1::2], strict=False):
        mark = mark_in(gap)
        if tokens and mark:
            tokens.append(mark)
        tokens.append(token_of(word))
    return [*tokens, STOP]


def token_of(word: str) -> str:
    return NUMBER if word[0].isdigit() else word


def mark_in(gap: str) -> str:
    """Returns `STOP`, `PAUSE`, or "" for a gap that only parts two words."""
    if gap == "-" or not gap.strip(_SILENT_IN_A_GAP):
        return ""
    return STOP if has_stop(gap) else PAUSE
