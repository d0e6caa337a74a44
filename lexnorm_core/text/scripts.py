"""Codes of languages, and what a script alone says of one."""

import re
import unicodedata
from collections import Counter

ENGLISH_CODE = "en"
UNDETERMINED = "und"
_find_letters = re.compile(r"[^\W\d_]").findall
# The letters outside Unicode's Latin blocks.
_find_other_scripts = re.compile(r"[^\W\d_\u0000-\u024f\u1e00-\u1eff]").findall
# A language, and then perhaps a script or a region: "pt-br".
_match_tag = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9]+)*").fullmatch
# X still uses the old codes for Indonesian and Hebrew.
_RENAMED = {"in": "id", "iw": "he", "eng": ENGLISH_CODE}
# The standard's codes for no one language, X's for posts of only links, tags or emoji, and what tables put for nothing.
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
# Looking up a letter's name is slow, and this many letters show the script.
_SAMPLE_LETTERS = 200


def code_of_tag(tag: str | None) -> str | None:
    """Returns "pt" for "pt-BR", and None for a tag that names no language."""
    match = _match_tag((tag or "").strip().lower())
    if match is None or match[1] in _NO_LANGUAGE:
        return None
    return _RENAMED.get(match[1], match[1])


def language_of_script(text: str) -> str | None:
    """Returns the language that the letters suggest, or None if most are Latin."""
    others = _find_other_scripts(text)
    if len(others) <= len(_find_letters(text)) / 2:
        return None
    votes = Counter(map(_language_of_letter, others[:_SAMPLE_LETTERS]))
    # Japanese is written with Chinese characters too.
    return "ja" if "ja" in votes else votes.most_common(1)[0][0]


def _language_of_letter(letter: str) -> str:
    script = unicodedata.name(letter, "?").split()[0]
    return _BY_SCRIPT.get(script, UNDETERMINED)


def without_accents(word: str) -> str:
    if word.isascii():
        return word
    return "".join(letter for letter in unicodedata.normalize("NFD", word) if not unicodedata.combining(letter))
