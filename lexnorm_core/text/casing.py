"""A replacement takes the case of what it replaces."""

import re
from functools import lru_cache

#: Some exporters keep only the low byte of a curly apostrophe, U+2019, which leaves this control character.
CUT_APOSTROPHE = "\x19"
# Most edits are the same few contractions, so remembering them halves the time that `respell` takes.
_REMEMBERED_PAIRS = 5000
# A word is shouted if more than this share of its letters are capitals. "I'M" and "TERRIBLe" are, and "MRIs" is not.
_SHOUTED_SHARE = 0.75
_PRONOUN_I = re.compile(r"\bi\b")
_match_two_words = re.compile(
    r"""
    ([A-Za-z][a-z'’\x19]*[a-z])     # the first word, which ends in a small letter
    (?:[A-Z][a-z'’\x19]*|[A-Z]+)    # the second, capitalized or in capitals
    """,
    re.VERBOSE,
).fullmatch


def folded(text: str) -> str:
    """Returns text as words are compared: in lower case, with straight apostrophes."""
    return with_straight_apostrophes(text.lower())


def with_straight_apostrophes(text: str) -> str:
    """Each apostrophe stays one character, so the offsets hold."""
    return text.replace("’", "'").replace("ʼ", "'").replace(CUT_APOSTROPHE, "'")


def inner_capital(written: str) -> int:
    """Returns where a second word seems to start, as in "helpThanks". Returns 0 unless there are just two words."""
    match = _match_two_words(written)
    return match.end(1) if match else 0


def match_case(original: str, replacement: str) -> str:
    """Returns `replacement`, given in lower case, in the case of `original`."""
    if original.islower():
        return replacement
    letters = [character for character in original if character.isalpha()]
    capitals = sum(map(str.isupper, letters))
    # One capital, as in "U", is no shout.
    if capitals > 1 and capitals > _SHOUTED_SHARE * len(letters):
        return replacement.upper()
    return in_prose_case(replacement, has_capital=bool(letters) and letters[0].isupper())


def in_prose_case(words: str, *, has_capital: bool) -> str:
    """Returns words, given in lower case, as a careful writer has them: with "I", and perhaps a first capital."""
    words = _PRONOUN_I.sub("I", words)
    return words[:1].upper() + words[1:] if has_capital else words


@lru_cache(_REMEMBERED_PAIRS)
def respell(original: str, replacement: str) -> str:
    """Does `match_case`, in the writer's style of apostrophe. A plain split keeps the case of every letter."""
    is_split = " " in replacement and original.lower() == replacement.replace(" ", "")
    if is_split and original.isascii():
        letters = iter(original)
        return "".join(" " if character == " " else next(letters) for character in replacement)
    cased = match_case(original, replacement)
    return cased.replace("'", "’") if "’" in original else cased
