"""Stretches of text that are not prose: addresses, handles, hashtags and markup."""

import re
from collections.abc import Callable
from typing import NamedTuple

# An entity gets a blank of its own, since it may be a letter of the word beside it.
BLANK, ENTITY_BLANK = "\0", "\1"
MASKS = {"url": "-URL-", "email": "-EMAIL-", "handle": "-USER-"}

_ENDINGS = "com|org|net|gov|edu|info|io|co|ly|uk|ca|au|de|nz|eu|gg|pdf|jpe?g|png|html?|docx?|txt|csv"
_HOST = r"(?<![\w.@-])(?:[\w-]{1,63}\.){1,6}"
# Brackets belong to an address only in pairs, and closing punctuation never does.
_PATH = r"""(?:[^\s\0\x01<>()\[\]"“”]|\([^\s\0\x01<>()]{0,200}\))*(?<![.,;:!?'’*])"""
_TAGS = "a|b|i|u|p|br|em|strong|span|div|ul|ol|li|blockquote|h[1-6]|hr|img|sup|sub|code|pre|font"
_ATTRIBUTE = r"""\s{1,9}[\w-]{1,40}=(?:"[^"<>]{0,2000}"|'[^'<>]{0,2000}')"""

_has_ending = re.compile(rf"\.(?:{_ENDINGS})\b", re.IGNORECASE).search
# Every span holds one of these.
_may_have_span = re.compile(r"[<@/&#]|[.LR](?:(?<=\.)\w|(?<!\.)-)").search
_has_short_link = re.compile(r"\.[a-zA-Z]{2,6}/").search

# In order of precedence. The first test of each is cheap, and spares most posts the pattern.
_PATTERNS: list[tuple[str, Callable[[str], object], str]] = [
    ("tag", lambda text: "<" in text, rf"</?(?:{_TAGS})(?:{_ATTRIBUTE}){{0,12}} ?/?>"),
    ("url", lambda text: "://" in text, rf"(?:https?|ftps?|at)://(?=[\w\[]){_PATH}"),
    ("handle", lambda text: "@" in text, r"(?<![\w.+-])@\w{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})+"),
    ("email", lambda text: "@" in text, r"(?<![\w+%-])\w[\w.+%'-]{0,63}@(?:[\w-]{1,63}\.){1,6}[^\W\d_]{2,24}\b"),
    ("url", lambda text: "ww." in text or "WW." in text, rf"\bwww\.\w{_PATH}"),
    ("url", _has_short_link, rf"{_HOST}(?:{_ENDINGS}|(?<=youtu\.)be)/{_PATH}"),
    ("name", _has_ending, rf"{_HOST}(?:{_ENDINGS})\b(?!-)"),
    # "@10pm" and "@5mg" say "at".
    ("handle", lambda text: "@" in text, r"(?<!\w)@(?!\d+[a-z]{0,3}\b)\w+(?:[.-]\w+)*"),
    ("handle", lambda text: "u/" in text or "U/" in text, r"(?<![\w/])(?<!\d )/?u/(?!min\b|day\b)[\w-]{3,}"),
    ("name", lambda text: "r/" in text or "R/" in text, r"(?<![\w/])/?r/\w{2,}"),
    ("entity", lambda text: "&" in text, r"&(?:amp;)*(?:[a-z][a-z0-9]{1,9}|#\d{1,7}|#x[0-9a-f]{1,6});"),
    ("hashtag", lambda text: "#" in text, r"(?<![\w&])#[^\W\d]\w*"),
    ("name", lambda text: "L-" in text or "R-" in text, "(?-i:" + "|".join(MASKS.values()) + ")"),
]
_KINDS = [(kind, test, re.compile(pattern, re.IGNORECASE)) for kind, test, pattern in _PATTERNS]


class Span(NamedTuple):
    start: int
    end: int
    kind: str


def find_protected(text: str) -> tuple[list[Span], str]:
    """The protected spans in order, and `text` with each of their characters blanked."""
    spans: list[Span] = []
    if not _may_have_span(text):
        return spans, text

    def blank(match: re.Match[str]) -> str:
        spans.append(Span(*match.span(), kind))
        return (ENTITY_BLANK if kind == "entity" else BLANK) * len(match[0])

    for kind, test, pattern in _KINDS:  # noqa: B007 (`blank` reads it)
        if test(text):
            text = pattern.sub(blank, text)
    return sorted(spans), text
