"""Reads words that are in styled or look-alike letters, broken up by signs, or run together in a hashtag."""

import re
import unicodedata

# Ligatures, full-width letters and mathematical alphabets. Units and fractions such as "µ", "²" and "½" are left.
_replace_styled = re.compile("[\ufb00-\ufb06\uff21-\uff3a\uff41-\uff5a\U0001d400-\U0001d6a3]+").sub
_PLAIN = str.maketrans(
    "аеорсухіѕјԁАВЕКМНОРСТХІοΟΑΒΕΙΚΜΝΡΤΧ", "aeopcyxisjdABEKMHOPCTXIoOABEIKMNPTX", "\u200b\u200c\u200d\u2060"
)
#: The letters that each digit or sign may stand for.
STAND_INS = {"0": "o", "1": "il", "3": "e", "4": "a", "5": "s", "7": "t", "@": "a", "$": "s", "!": "i", "*": "aeiou"}
# The first pattern of each pair is quick, and spares most posts the second.
_BROKEN_UP = [
    (r"[@$!*](?<=[A-Za-z].)[a-z]", r"(?<![\w@$.])[A-Za-z]{1,20}(?:[@$!*][a-z]{1,20}){1,3}(?![\w@$])"),
    (r"\.[A-Za-z]\.[A-Za-z]\.[A-Za-z]\.", r"(?<![\w.])[A-Za-z](?:\.[A-Za-z]){4,30}(?!\w)"),
]
_may_be_broken_up = re.compile(r"[@$!*.][A-Za-z]").search
_FINDERS = [(re.compile(test).search, re.compile(pattern).finditer) for test, pattern in _BROKEN_UP]
_is_spaced_out = re.compile(r"[ -][A-Za-z][ -][A-Za-z][ -][A-Za-z][ -]").search
_find_spaced_out = re.compile(r"(?<![\w'’])[A-Za-z]([ -])[A-Za-z](?:\1[A-Za-z]){3,30}(?![\w'’])").finditer
parts_of_tag = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+").findall


def broken_up_words(text: str) -> list[tuple[int, int, str]]:
    """Returns the offsets of words such as "v@ccine" and "o.z.e.m.p.i.c", and each word in lower case with no dots."""
    if not _may_be_broken_up(text):
        return []
    matches = [match for test, find in _FINDERS if test(text) for match in find(text)]
    return [(*match.span(), match[0].replace(".", "").lower()) for match in matches]


def spaced_out_words(text: str) -> list[tuple[int, int, str]]:
    """Returns the offsets of words such as "K E P P R A" and "k-e-p-p-r-a", and each word without its gaps."""
    return [(*match.span(), match[0][::2]) for match in _find_spaced_out(text)] if _is_spaced_out(text) else []


def without_styles(text: str) -> str:
    return _replace_styled(lambda letters: unicodedata.normalize("NFKC", letters[0]), text)


def plain_letters(word: str) -> str:
    """Also drops invisible characters, and reads the Cyrillic and Greek letters that look like Latin ones as those."""
    return without_styles(word).translate(_PLAIN)
