"""Codes of languages, and what a script alone says of one."""

import re
import unicodedata
from collections import Counter

ENGLISH_CODE = "en"
UNDETERMINED = "und"
_find_letters = re.compile(r"[^\W\d_]").findall
_find_other_scripts = re.compile(r"[^\W\d_\u0000-\u024f\u1e00-\u1eff]").findall
_match_tag = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9]+)*").fullmatch
# X still uses the old codes, and has private ones for posts that hold only links, tags or emoji.
_RENAMED = {"in": "id", "iw": "he", "eng": ENGLISH_CODE}
_NO_LANGUAGE = {UNDETERMINED, "zxx", "art", "mul", "qam", "qct", "qht", "qme", "qst", "nan", "na", "xx", "un", "unk"}
# By the first word of a letter's Unicode name. A script that several share is given to its most written language.
_BY_SCRIPT = {
    "ARABIC": "ar",
    "ARMENIAN": "hy",
    "BENGALI": "bn",
    "CJK": "zh",
    "CYRILLIC": "ru",
    "DEVANAGARI": "hi",
    "ETHIOPIC": "am",
    "GEORGIAN": "ka",
    "GREEK": "el",
    "GUJARATI": "gu",
    "GURMUKHI": "pa",
    "HANGUL": "ko",
    "HEBREW": "he",
    "HIRAGANA": "ja",
    "KANNADA": "kn",
    "KATAKANA": "ja",
    "KHMER": "km",
    "LAO": "lo",
    "MALAYALAM": "ml",
    "MYANMAR": "my",
    "SINHALA": "si",
    "TAMIL": "ta",
    "TELUGU": "te",
    "THAI": "th",
}
_SAMPLE = 200


def code_of_tag(tag: str | None) -> str | None:
    """ "pt-BR" gives "pt". None for a tag that names no language."""
    match = _match_tag(tag.strip().lower()) if tag else None
    return _RENAMED.get(match[1], match[1]) if match and match[1] not in _NO_LANGUAGE else None


def language_of_script(text: str) -> str | None:
    """Returns the language that the letters suggest, or None if most are Latin."""
    others = _find_other_scripts(text)
    if 2 * len(others) <= len(_find_letters(text)):
        return None
    votes = Counter(
        _BY_SCRIPT.get(unicodedata.name(letter, "?").split()[0], UNDETERMINED) for letter in others[:_SAMPLE]
    )
    # Japanese is written with Chinese characters too.
    return "ja" if "ja" in votes else votes.most_common(1)[0][0]


def without_accents(word: str) -> str:
    if word.isascii():
        return word
    return "".join(letter for letter in unicodedata.normalize("NFD", word) if not unicodedata.combining(letter))
