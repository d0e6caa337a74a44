"""A replacement takes the case of what it replaces."""

import re
from functools import lru_cache

_REMEMBERED_PAIRS = 5000
_PRONOUN_I = re.compile(r"\bi\b")
_two_humps = re.compile(r"([A-Za-z][a-z'’]*[a-z])(?:[A-Z][a-z'’]*|[A-Z]+)").fullmatch


def folded(text: str) -> str:
    """Returns text as words are compared: in lower case, with straight apostrophes."""
    return text.lower().replace("’", "'").replace("ʼ", "'")


def inner_capital(written: str) -> int:
    """Returns where a second word seems to start, as in "helpThanks". 0 if there is no one such place."""
    match = _two_humps(written)
    return match.end(1) if match else 0


def match_case(original: str, replacement: str) -> str:
    """Returns `replacement`, given in lower case, in the case of `original`."""
    if original.islower():
        return replacement
    letters = [character for character in original if character.isalpha()]
    capitals = sum(map(str.isupper, letters))
    # "I'M" and "TERRIBLe" are shouted; "I'd", "MRIs" and "U" are not.
    if capitals > 1 and capitals > 0.75 * len(letters):
        return replacement.upper()
    replacement = _PRONOUN_I.sub("I", replacement)
    if letters and letters[0].isupper():
        return replacement[:1].upper() + replacement[1:]
    return replacement


@lru_cache(_REMEMBERED_PAIRS)
def respell(original: str, replacement: str) -> str:
    """Does `match_case`, in the writer's style of apostrophe. A plain split keeps the case of every letter."""
    if " " in replacement and original.isascii() and original.lower() == replacement.replace(" ", ""):
        letters = iter(original)
        return "".join(" " if character == " " else next(letters) for character in replacement)
    cased = match_case(original, replacement)
    return cased.replace("'", "’") if "’" in original else cased
