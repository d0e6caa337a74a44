"""Cuts text into words and the gaps between them."""

import re

from lexnorm_core.text.protected_spans import find_protected

MAX_WORD_LENGTH = 40
#: The language models read these tokens for the end of a sentence, other punctuation, and any number.
STOP = "."
PAUSE = ","
NUMBER = "0"

# Accents and invisible joiners sit inside a word: the letters on either side are not words of their own.
_LETTER = r"[a-z\w\u0300-\u036f\xad\u200b-\u200d\u2060\ufffd]"
_split = re.compile(rf"({_LETTER}{_LETTER}*+(?:'{_LETTER}++)*+)").split
is_word = re.compile(_LETTER).match
has_stop = re.compile(r"[.!?\n]").search
is_plain = re.compile(r"[a-z]+(?:'[a-z]+)?").fullmatch


def split(prose: str) -> list[str]:
    """Returns a gap, then a word, then a gap, and so on. They are in lower case, with straight apostrophes."""
    return _split(lowered(prose))


def lowered(prose: str) -> str:
    # "İ" is the one letter whose lower case is longer, which would shift the offsets.
    return prose.replace("’", "'").replace("ʼ", "'").replace("İ", "ı").lower()


def words_in(text: str) -> list[str]:
    """Returns the words of a text in lower case, without those in links, handles and markup."""
    return split(find_protected(text)[1])[1::2]


def tokens_in(text: str) -> list[str]:
    """Returns a text as the language models read it: words, `NUMBER`, `PAUSE` and `STOP`."""
    parts = split(find_protected(text)[1])
    tokens = list[str]()
    for gap, word in zip(parts[::2], parts[1::2], strict=False):
        if tokens and (mark := mark_in(gap)):
            tokens.append(mark)
        tokens.append(token_of(word))
    return [*tokens, STOP]


def token_of(word: str) -> str:
    return NUMBER if word[0].isdigit() else word


def mark_in(gap: str) -> str:
    """Returns `STOP`, `PAUSE`, or "" for a gap that only parts two words."""
    if gap == "-" or not gap.strip(" \xa0\"'“”‘*"):
        return ""
    return STOP if has_stop(gap) else PAUSE
