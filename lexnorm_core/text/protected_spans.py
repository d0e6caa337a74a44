"""Stretches of text that are not prose: addresses, handles, hashtags and markup."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import lru_cache
from operator import methodcaller

from lexnorm_core.text.links import NEGATIONS, WHEN_OR_WHERE, Span, find_bare_links, find_emails, find_marked_links
from lexnorm_core.text.tags import TAG

# An entity gets a blank of its own, since it may be a letter of the word beside it.
BLANK = "\0"
ENTITY_BLANK = "\1"
MASKS = {"url": "-URL-", "email": "-EMAIL-", "handle": "-USER-", "phone": "-PHONE-"}
ENTITY = r"&(?:amp;)*(?:[a-z][a-z0-9]{1,9}|#\d{1,7}|#x[0-9a-f]{1,6});"

# Of hosts and files. Those that are also words count only in lower case. "co-" and "de-" begin words.
_ENDINGS = "com|org|net|gov|edu|info|io|co|ly|uk|ca|au|de|nz|eu|gg|pdf|jpe?g|png|html?|docx?|txt|csv"
_ENDINGS += "|(?-i:app|blog|health|social|online|site|wiki|xyz|dev|biz|ai|tv|fm|ie|scot)"
_NAME_LETTER = r"(?:\w|\\_)"
# A handle does not take in a negation that follows it with no space: "@ann.no rash".
_JOINT = rf"[.-](?!(?:{'|'.join(sorted(NEGATIONS))}) )"
_OCCASIONS = "supper|meals?|mealtimes?|school|rest|worst|best|most|baseline|diagnosis|onset|peak|random"
# "@10pm", "@5mg" and "@night" say "at".
# The further words also begin handles, so they must stand alone.
_AFTER_AT = rf"(?:\d+[a-z]{{0,3}}|{WHEN_OR_WHERE}|(?:{_OCCASIONS})(?![.-](?-i:[a-z0-9_])))"
# A word may touch "/u/", but a number before "u/" makes it units.
_BEFORE_REDDIT_NAME = r"(?:(?<![\w/])(?<!\d )/?|(?<=[a-z]{3})/)"

# A pattern that starts with one given character is searched for several times as fast as any other.
_has_inner_dot = re.compile(r"\.\w").search
_has_inner_colon = re.compile(r":[\w+-]").search
_has_link_start = re.compile(r"\.(?:(?<=ww\.|WW\.)|(?<=pic\.))").search
_has_end_of_mask = re.compile(r"-(?<=[LRE]-)").search

Finder = Callable[[str], Iterable[Span]]


def _matching(kind: str, pattern: str) -> Finder:
    find = re.compile(pattern, re.IGNORECASE).finditer
    return lambda text: (Span(*match.span(), kind) for match in find(text))


def _holding(mark: str) -> Callable[[str], object]:
    return methodcaller("__contains__", mark)


# In order of precedence. The first test of each is cheap, and spares most posts the search.
_FINDERS: list[tuple[Callable[[str], object], Finder]] = [
    (_holding("<"), _matching("tag", TAG)),
    (lambda text: "://" in text or _has_link_start(text), find_marked_links),
    (_holding("@"), _matching("handle", r"(?<![\w.+-])@\w{1,64}@[\w-]{1,63}(?:\.(?-i:[a-z0-9-]{1,63})\b)+")),
    (_holding("@"), find_emails),
    (re.compile(r"\.[a-zA-Z]{2,24}/").search, find_bare_links),
    (
        re.compile(rf"\.(?:{_ENDINGS})\b", re.IGNORECASE).search,
        _matching("name", rf"(?<![\w.@-])(?:[\w-]{{1,63}}\.){{1,6}}(?:{_ENDINGS})\b(?!(?<=\.(?:co|de))-)"),
    ),
    (_holding("@"), _matching("handle", rf"(?<!\w)@(?!{_AFTER_AT}\b){_NAME_LETTER}+(?:{_JOINT}{_NAME_LETTER}+)*")),
    (
        re.compile(r"/(?<=[uU]/)").search,
        _matching(
            "handle", rf"{_BEFORE_REDDIT_NAME}u/(?!(?:min|hour|day|week|month|sounds?)\b)(?:{_NAME_LETTER}|-){{3,}}"
        ),
    ),
    (re.compile(r"/(?<=[rR]/)").search, _matching("name", r"(?<![\w/])/?r/\w{2,}")),
    # The names of emoji, as in ":hug:" and Discord's "<:hug:123>".
    (
        re.compile(r":[\w+-]{2,32}:").search,
        _matching("name", r"<a?:\w{2,32}:\d{5,20}>|:(?<![^\W_]:)(?=[\d_+-]{0,31}[a-z])[\w+-]{2,32}:(?![^\W_])"),
    ),
    (_holding("&"), _matching("entity", ENTITY)),
    (_holding("#"), _matching("hashtag", r"(?<![\w&])#[^\W\d]\w*")),
    (_has_end_of_mask, _matching("name", f"(?-i:{'|'.join(MASKS.values())})")),
]


def find_protected(text: str, links: Collection[str] = ()) -> tuple[list[Span], str]:
    """Returns the protected spans in order, and `text` with each of their characters blanked.

    `links` are pieces of the text that its platform has marked as links.
    """
    if not (links or _may_have_span(text)):
        return [], text
    spans: list[Span] = []
    for link in sorted(filter(None, links), key=len, reverse=True):
        text = _blanked(text, _occurrences(link, text), spans)
    found, text = _find_recent(text) if len(text) <= _MAX_REMEMBERED_LENGTH else _find_by_patterns(text)
    return sorted(spans + found), text


def _may_have_span(text: str) -> bool:
    has_sign = "/" in text or "@" in text or "&" in text or "#" in text or "<" in text
    return bool(has_sign or _has_inner_dot(text) or _has_inner_colon(text) or _has_end_of_mask(text))


def _find_by_patterns(text: str) -> tuple[list[Span], str]:
    spans: list[Span] = []
    for test, find in _FINDERS:
        if test(text):
            text = _blanked(text, find(text), spans)
    return spans, text


# The counts ask again about the posts of the batch that has just been tokenized.
_find_recent = lru_cache(2048)(_find_by_patterns)
_MAX_REMEMBERED_LENGTH = 5000


def _occurrences(link: str, text: str) -> Iterator[Span]:
    end = 0
    while (start := text.find(link, end)) >= 0:
        end = start + len(link)
        yield Span(start, end, "url")


def _blanked(text: str, found: Iterable[Span], spans: list[Span]) -> str:
    parts = []
    copied = 0
    for span in found:
        spans.append(span)
        parts += [
            text[copied : span.start],
            (ENTITY_BLANK if span.kind == "entity" else BLANK) * (span.end - span.start),
        ]
        copied = span.end
    return "".join([*parts, text[copied:]]) if parts else text
