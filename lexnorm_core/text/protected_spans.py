"""Stretches of text that are not prose: addresses, handles, hashtags and markup."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from operator import methodcaller

from lexnorm_core.text.emails import find_emails
from lexnorm_core.text.links import find_bare_links, find_marked_links
from lexnorm_core.text.spans import NEGATIONS, WHEN_OR_WHERE, Span
from lexnorm_core.text.tags import TAG

#: What stands in the prose for each character of a protected span.
BLANK = "\0"
#: An entity gets a blank of its own, since it may be a letter of the word beside it.
ENTITY_BLANK = "\1"
MASKS = {"url": "-URL-", "email": "-EMAIL-", "handle": "-USER-", "phone": "-PHONE-"}
#: A named, decimal or hexadecimal entity of HTML. It may have been escaped again, as in "&amp;gt;".
ENTITY = r"&(?:amp;)*(?:[a-z][a-z0-9]{1,9}|[#]\d{1,7}|[#]x[0-9a-f]{1,6});"

_HOST_ENDINGS = "com|org|net|gov|edu|info|io|co|ly|uk|ca|au|de|nz|eu|gg"
_FILE_ENDINGS = "pdf|jpe?g|png|html?|docx?|txt|csv"
# These are words too, so they count only in lower case. With a capital they start a sentence.
_WORD_ENDINGS = "(?-i:app|blog|health|social|online|site|wiki|xyz|dev|biz|ai|tv|fm|ie|scot)"
_ENDINGS = f"{_HOST_ENDINGS}|{_FILE_ENDINGS}|{_WORD_ENDINGS}"
_HOST_OR_FILE = rf"""
    (?<![\w.@-])
    (?:[\w-]{{1,63}}\.){{1,6}} (?:{_ENDINGS})\b
    (?!(?<=\.(?:co|de))-)       # "co-" and "de-" begin words
"""

# Markdown escapes an underscore.
_NAME_LETTER = r"(?:\w|\\_)"
_NEGATION = "|".join(sorted(NEGATIONS))
# "@" says "at" before these too. But they also begin handles, so they must stand alone.
_OCCASIONS = "supper|meals?|mealtimes?|school|rest|worst|best|most|baseline|diagnosis|onset|peak|random"
_HANDLE = rf"""
    (?<!\w)@
    (?! (?: \d+[a-z]{{0,3}}                             # not "@10pm" or "@5mg"
          | {WHEN_OR_WHERE}                             # or "@night"
          | (?:{_OCCASIONS})(?![.-](?-i:[a-z0-9_]))     # or "@rest"
        )\b
    )
    {_NAME_LETTER}+
    (?: [.-] (?!(?:{_NEGATION})[ ]) {_NAME_LETTER}+ )*  # further parts, but not the "no" of "@ann.no rash"
"""
# "@sam@social.example"
_FEDIVERSE_HANDLE = r"(?<![\w.+-])@\w{1,64}@[\w-]{1,63}(?:\.(?-i:[a-z0-9-]{1,63})\b)+"
_REDDIT_HANDLE = rf"""
    (?: (?<![\w/])(?<!\d[ ])/?      # after a number, "u/" is units
      | (?<=[a-z]{{3}})/            # a word may touch "/u/"
    )
    u/ (?!(?:min|hour|day|week|month|sounds?)\b)    # not a rate, or "u/sound"
    (?:{_NAME_LETTER}|-){{3,}}
"""
_SUBREDDIT = r"(?<![\w/])/?r/\w{2,}"
_EMOJI_NAME = r"""
    <a?:\w{2,32}:\d{5,20}>          # Discord's "<:hug:123456>"
    | :(?<![^\W_]:)                 # ":hug:", with no word touching it
      (?=[\d_+-]{0,31}[a-z])        # and with a letter, so that it is no time of day
      [\w+-]{2,32} :(?![^\W_])
"""
_HASHTAG = r"(?<![\w&])[#][^\W\d]\w*"
_MASK = f"(?-i:{'|'.join(MASKS.values())})"

_Test = Callable[[str], object]
_Finder = Callable[[str], Iterable[Span]]


def _matching(kind: str, pattern: str, flags: int = re.VERBOSE) -> _Finder:
    find = re.compile(pattern, re.IGNORECASE | flags).finditer
    return lambda text: (Span(*match.span(), kind) for match in find(text))


def _holding(mark: str) -> _Test:
    return methodcaller("__contains__", mark)


# A pattern that starts with one given character is searched for several times as fast as any other.
# So these tests start at the punctuation, and look behind it.
_has_www_or_pic = re.compile(r"\.(?:(?<=ww\.|WW\.)|(?<=pic\.))").search
_has_ending_and_slash = re.compile(r"\.[a-zA-Z]{2,24}/").search
_has_ending = re.compile(rf"\.(?:{_ENDINGS})\b", re.IGNORECASE).search
_has_u_and_slash = re.compile(r"/(?<=[uU]/)").search
_has_r_and_slash = re.compile(r"/(?<=[rR]/)").search
_has_word_between_colons = re.compile(r":[\w+-]{2,32}:").search
_has_end_of_mask = re.compile(r"-(?<=[LRE]-)").search


def _has_link_start(text: str) -> bool:
    return "://" in text or bool(_has_www_or_pic(text))


# In order of precedence. Each finder has a quick test, which spares most posts its search.
_FINDERS: list[tuple[_Test, _Finder]] = [
    (_holding("<"), _matching("tag", TAG, re.NOFLAG)),
    (_has_link_start, find_marked_links),
    (_holding("@"), _matching("handle", _FEDIVERSE_HANDLE)),
    (_holding("@"), find_emails),
    (_has_ending_and_slash, find_bare_links),
    (_has_ending, _matching("name", _HOST_OR_FILE)),
    (_holding("@"), _matching("handle", _HANDLE)),
    (_has_u_and_slash, _matching("handle", _REDDIT_HANDLE)),
    (_has_r_and_slash, _matching("name", _SUBREDDIT)),
    (_has_word_between_colons, _matching("name", _EMOJI_NAME)),
    (_holding("&"), _matching("entity", ENTITY)),
    (_holding("#"), _matching("hashtag", _HASHTAG)),
    (_has_end_of_mask, _matching("name", _MASK)),
]
# Every span has one of these signs, or a dot or colon inside it, or is a mask. Most posts have none.
_has_inner_dot = re.compile(r"\.\w").search
_has_inner_colon = re.compile(r":[\w+-]").search


def find_protected(text: str, links: Collection[str] = ()) -> tuple[list[Span], str]:
    """Returns the protected spans in order, and `text` with each of their characters blanked.

    `links` are pieces of the text that its platform has marked as links.
    """
    if not (links or _may_have_span(text)):
        return [], text
    marked: list[Span] = []
    # One link may begin with another, so the longest goes first.
    for link in sorted(filter(None, links), key=len, reverse=True):
        occurrences = list(_occurrences(link, text))
        marked += occurrences
        text = _blanked(text, occurrences)
    found, prose = _find_by_patterns(text)
    return sorted(marked + found), prose


def _may_have_span(text: str) -> bool:
    has_sign = "/" in text or "@" in text or "&" in text or "#" in text or "<" in text
    return bool(has_sign or _has_inner_dot(text) or _has_inner_colon(text) or _has_end_of_mask(text))


def _find_by_patterns(text: str) -> tuple[list[Span], str]:
    spans: list[Span] = []
    for may_have, find in _FINDERS:
        if may_have(text):
            found = list(find(text))
            spans += found
            text = _blanked(text, found)
    return spans, text


def _occurrences(link: str, text: str) -> Iterator[Span]:
    start = text.find(link)
    while start >= 0:
        end = start + len(link)
        yield Span(start, end, "url")
        start = text.find(link, end)


def _blanked(text: str, spans: list[Span]) -> str:
    parts = []
    copied = 0
    for start, end, kind in spans:
        blank = ENTITY_BLANK if kind == "entity" else BLANK
        parts.append(text[copied:start])
        parts.append(blank * (end - start))
        copied = end
    parts.append(text[copied:])
    return "".join(parts)
