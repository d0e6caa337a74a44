"""Reads words that are in styled or look-alike letters, broken up by signs, or run together in a hashtag."""

import re
import unicodedata
from string import ascii_letters

# Ligatures, full-width letters and mathematical alphabets. Units and fractions such as "µ", "²" and "½" are left.
_replace_styled = re.compile("[\ufb00-\ufb06\uff21-\uff3a\uff41-\uff5a\U0001d400-\U0001d6a3]+").sub
# The Cyrillic and Greek letters that look like Latin ones, and below each the letter that it looks like.
_LOOK_ALIKES = "аеорсухіѕјԁАВЕКМНОРСТХІοΟΑΒΕΙΚΜΝΡΤΧ"
_LATIN_TWINS = "aeopcyxisjdABEKMHOPCTXIoOABEIKMNPTX"
_INVISIBLE = "\u200b\u200c\u200d\u2060"
_TO_PLAIN = str.maketrans(_LOOK_ALIKES, _LATIN_TWINS, _INVISIBLE)
#: The letters that each digit or sign may stand for.
STAND_INS = {"0": "o", "1": "il", "3": "e", "4": "a", "5": "s", "7": "t", "@": "a", "$": "s", "!": "i", "*": "aeiou"}

# Each `_has` pattern is a quick test, which spares most posts the slower search below it.
_has_inner_sign = re.compile(r"[@$!*](?<=[A-Za-z].)[a-z]").search
_find_words_with_signs = re.compile(
    r"""
    (?<![\w@$.])
    [A-Za-z]{1,20}
    (?:[@$!*][a-z]{1,20}){1,3}      # a sign, and the letters after it: "v@ccine"
    (?![\w@$])
    """,
    re.VERBOSE,
).finditer

# Five letters or more, since "b.i.d." and "u.s.a." are ordinary abbreviations.
_has_dotted_letters = re.compile(r"\.[A-Za-z]\.[A-Za-z]\.[A-Za-z]\.").search
_find_dotted_words = re.compile(r"(?<![\w.])[A-Za-z](?:\.[A-Za-z]){4,30}(?!\w)").finditer

# Searching bytes for one string is several times as fast as a pattern. "a" stands for any letter.
_TO_SHAPE = bytes.maketrans(f"{ascii_letters}-".encode(), b"a" * len(ascii_letters) + b" ")
_SPACED_LETTERS = b" a a a "
_find_spaced_words = re.compile(
    r"""
    (?<![\w'’\x19])
    [A-Za-z] ([ -]) [A-Za-z]    # two letters, with a space or a hyphen between them
    (?:\1[A-Za-z]){3,30}        # three or more further letters, each after the same gap
    (?![\w'’\x19])
    """,
    re.VERBOSE,
).finditer

#: Parts a hashtag at its capitals: "ADHDMedsHelp" gives "ADHD", "Meds" and "Help".
parts_of_tag = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+").findall


def broken_up_words(text: str) -> list[tuple[int, int, str]]:
    """Returns the offsets of words such as "v@ccine" and "o.z.e.m.p.i.c", and each word in lower case with no dots."""
    matches: list[re.Match[str]] = []
    if _has_inner_sign(text):
        matches += _find_words_with_signs(text)
    if _has_dotted_letters(text):
        matches += _find_dotted_words(text)
    return [(*match.span(), match[0].replace(".", "").lower()) for match in matches]


def spaced_out_words(text: str) -> list[tuple[int, int, str]]:
    """Returns the offsets of words such as "K E P P R A" and "k-e-p-p-r-a", and each word without its gaps."""
    if _SPACED_LETTERS not in text.encode(errors="replace").translate(_TO_SHAPE):
        return []
    return [(*match.span(), match[0][::2]) for match in _find_spaced_words(text)]


def without_styles(text: str) -> str:
    return _replace_styled(lambda letters: unicodedata.normalize("NFKC", letters[0]), text)


def plain_letters(word: str) -> str:
    """Also drops invisible characters, and reads the Cyrillic and Greek letters that look like Latin ones as those."""
    return without_styles(word).translate(_TO_PLAIN)
