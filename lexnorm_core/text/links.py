"""Finds web addresses, and none of the words that touch them.

People leave out the space after a link, so its end is found in two steps. First comes the longest run of the
characters that addresses are written with. Then whatever looks like punctuation or the next words is taken off again.
"""

import re
from collections.abc import Iterator
from functools import cache
from string import ascii_lowercase
from typing import Any

from lexnorm_core.text.hosts import GENERIC, is_ending, is_sure_ending, starts_a_sentence, without_next_words
from lexnorm_core.text.spans import NEGATIONS, Span

# Where an address starts

_find_marked_start = re.compile(
    r"""
    (?:https?|ftps?|\bat)://(?=[\w\[])      # a scheme; "at" is Bluesky's
    | www\.(?=\w)
    | pic\.(?:twitter|x)\.com/
    """,
    re.IGNORECASE | re.VERBOSE,
).search
_find_bare_host = re.compile(
    r"""
    (?<![\w@-])
    (?:[a-z0-9][a-z0-9-]{0,62}+\.){1,6}     # the labels
    [a-z]{2,24}+                            # the ending
    (?=/[\w@+])                             # a path must follow
    """,
    re.IGNORECASE | re.VERBOSE,
).search
# These hosts are links whatever their path, though their endings are words.
_SHORTENERS = frozenset({"youtu.be", "t.me", "wa.me", "fb.me", "redd.it", "lnkd.in"})
# Any other first label may be the last word of a sentence.
_USUAL_SUBDOMAINS = frozenset({"m", "i", "v", "en", "np", "old", "mobile"})
# What stands before a country's ending, as in "example.co.uk".
_SECOND_LEVELS = GENERIC | {"co", "ac", "nhs"}
# Not even redaction takes these.
_may_be_words = re.compile(
    r"""
    [A-Za-z]+\.
    (?: no/[a-z]+                                               # "worse.no/little sleep"
      | [a-z]{2}/(?:a?round|near|out|on|after|before|not|was)   # "sore.in/near the hip"
    )
    """,
    re.VERBOSE,
).fullmatch

# How far it may go

# A little over the 2,083 characters that browsers have long allowed.
_MAX_ADDRESS_LENGTH = 2100
# The limit of the domain name system.
_MAX_HOST_LENGTH = 253
# No path follows such a host, and each "www." inside it would be read to the full length again.
_has_endless_host = re.compile(rf"[\w.-]{{{_MAX_HOST_LENGTH + 1}}}").match
_match_run = re.compile(
    r"""
    (?: [\w!#$%&'()*+,./:;=?@\[\]~-](?<![^\0-ɏ])    # a sign that addresses use, a digit or a Latin letter
      | \\[_~*#&()-]                                # one of Markdown's escapes
      | (?<=[/=_])[^\W\0-ɏ]++                       # another script, only where a part of the path begins
      | –(?=\w++_)                                  # the dash in the title of a wiki's page
    )++
    """,
    re.VERBOSE,
).match
# A shortener's path is one code, so its end is never in doubt.
_match_short_link = re.compile(
    r"""
    (?:https?://)?
    (?: (?:t\.co|pic\.(?:twitter|x)\.com)/[A-Za-z0-9]{1,10}     # X's codes have ten characters
      | (?:bit|buff|ow)\.ly/[A-Za-z0-9]++(?![_-]\d)
    )
    """,
    re.VERBOSE,
).match

# What is taken off its end

_CLOSING_PUNCTUATION = ".,;:!?'*)]~"
_BBCODE_LINK = "[url="
_split_at_bbcode = re.compile(r"\[/[a-z]{1,10}\]|\[(?:img|url|quote|b|i|u)\]", re.IGNORECASE).split
_has_brackets = re.compile(r"[()\[\]]").search
_split_at_bracket = re.compile(r"[()\]]").split
# A word, or an amount such as "20mg".
_WORD = r"(?:[A-Za-z]+(?:'[a-z]+)?|\d{1,4}[a-z]{1,5})"
_find_next_words = re.compile(
    rf"""
    (?: (?<![,;!?:*'\[])[,;!?:*'\[]++           # punctuation that addresses seldom hold
      | (?<!_)\(                                # a bracket, but not that of "Gout_(disease)"
      | (?<!\.)\.{{2,}}+ | (?<!-)-{{2,}}+       # an ellipsis or a dash
      | \.(?=[A-Z][a-z']*\b)                    # a period before a capitalized word
      | (?<=[a-z])\.(?=\d+(?:mc?g|ml|iu)\b)     # a period before a dose
    )
    {_WORD} (?:[-/,.;:!?]++{_WORD}){{0,8}}      # and then only words, to the end
    [)\]]?$
    """,
    re.VERBOSE,
).search
_find_last_word = re.compile(r"\.([a-z]+(?:['-][a-z]+)*)$").search
# After a dot, these end a path and begin no sentence.
_PAGE_TYPES = {"html", "htm", "shtml", "php", "asp", "aspx", "cfm", "jsp", "full", "abstract"}
_DOCUMENT_TYPES = {"pdf", "doc", "docx", "xls", "xlsx", "csv", "txt", "xml", "json"}
_PICTURE_TYPES = {"jpg", "jpeg", "png", "gif", "gifv", "webp", "svg", "mov"}
_FILE_TYPES = _PAGE_TYPES | _DOCUMENT_TYPES | _PICTURE_TYPES

# Its parts

_drop_opening = re.compile(r"^(?:\w+://)?(?:www\.)?").sub
_match_parts = re.compile(
    r"""
    (?P<opening> (?:\w+://)? (?:[^/?#@]*@)? )   # the scheme and the user
    (?P<host> [\w.-]*+ )
    (?P<rest> .* )
    """,
    re.VERBOSE,
).fullmatch


def find_marked_links(text: str) -> Iterator[Span]:
    """Finds the links that begin with a scheme, or the like. These may be glued to the word before."""
    at = 0
    while mark := _find_marked_start(text, at):
        start, at = mark.span()
        address = _address_at(text, start)
        if mark[0].lower() == "www." and _may_end_a_word(text, start, _host_of(address)):
            continue
        if len(address) >= len(mark[0]):
            spans = _with_doubtful_end(start, address)
            yield from spans
            at = spans[-1].end


def _may_end_a_word(text: str, start: int, host: str) -> bool:
    """Returns whether a "www." may be the end of a word, as in "awww.so cute"."""
    if host.count(".") < 2:
        return True
    is_glued = text[start - 1 : start].isalnum()
    return is_glued and not is_sure_ending(host.rpartition(".")[2])


def find_bare_links(text: str) -> Iterator[Span]:
    """Finds the links that are only a host and a path."""
    at = 0
    while found := _find_bare_host(text, at):
        host = found[0]
        start, at = found.span()
        if not _may_be_a_host(host):
            continue
        address = _address_at(text, start)
        at = max(at, start + len(address))
        path = address[len(host) + 1 :]
        if _is_surely_a_link(host.lower(), path):
            yield from _with_doubtful_end(start, address)
        else:
            yield Span(start, at, "name" if _may_be_words(address) else "link")


def names_the_address(shown: str, address: str) -> bool:
    """Returns whether the text of a link is its address, perhaps cut short.

    Any other text is the writer's own words.
    """
    beginning = _drop_opening("", shown.lower()).rstrip(".…")
    return "." in beginning and _drop_opening("", address.lower()).startswith(beginning)


def _may_be_a_host(host: str) -> bool:
    ending = host.rpartition(".")[2].lower()
    return ending == "com" or (is_ending(ending) and not starts_a_sentence(host))


def _is_surely_a_link(host: str, path: str) -> bool:
    *subdomains, name, ending = host.split(".")
    if subdomains and name in _SECOND_LEVELS and len(ending) == 2:
        subdomains.pop()
    if subdomains and subdomains[0] not in _USUAL_SUBDOMAINS:
        return False
    # "info" is a word too.
    if host in _SHORTENERS or ending in GENERIC - {"info"}:
        return True
    path_is_a_word = path.isalpha() and path.islower()
    return is_sure_ending(ending) and not path_is_a_word


def _address_at(text: str, start: int) -> str:
    if short_link := _match_short_link(text, start):
        return short_link[0]
    address = _run_at(text, start)
    # In BBCode's "[url=address]words", the bracket ends the address.
    if text[max(0, start - len(_BBCODE_LINK)) : start].lower() == _BBCODE_LINK:
        return address.partition("]")[0]
    address = _without_closing_punctuation(address)
    address = _without_words_after_punctuation(address)
    address = _without_word_after_hyphen(address)
    return _without_words_after_host(address)


def _run_at(text: str, start: int) -> str:
    """Returns all that could be the address, by its characters alone."""
    longest = _MAX_HOST_LENGTH if _has_endless_host(text, start) else _MAX_ADDRESS_LENGTH
    run = _match_run(text, start, start + longest)
    return _split_at_bbcode(run[0])[0] if run else ""


def _without_closing_punctuation(address: str) -> str:
    bare = address.rstrip(_CLOSING_PUNCTUATION)
    # linkify takes a millisecond for a link, so it is asked only when brackets leave the end in doubt.
    if _has_brackets(bare):
        return _with_paired_brackets(address).rstrip("*")
    return bare


def _without_words_after_punctuation(address: str) -> str:
    after_scheme = address.find("://") + 1
    next_words = _find_next_words(address, after_scheme)
    return address[: next_words.start()] if next_words else address


def _without_word_after_hyphen(address: str) -> str:
    """Paths are full of hyphens. The word after one is dropped only if it negates, or follows a file's name."""
    before, _, last = address.rpartition("-")
    is_in_the_path = "/" in _drop_opening("", before)
    follows_a_file = before.rpartition(".")[2] in _FILE_TYPES
    is_next_word = last in NEGATIONS or (follows_a_file and last.isalpha())
    return before if is_in_the_path and is_next_word else address


def _without_words_after_host(address: str) -> str:
    parts = _match_parts(address)
    if parts is None or parts["rest"].startswith(("/", "?", "#", ":")):
        return address
    return parts["opening"] + without_next_words(parts["host"])


def _with_paired_brackets(address: str) -> str:
    scheme = "" if "://" in address else "http://"
    if found := _linkifier().match_at_start(scheme + address):
        return address[: found.last_index - len(scheme)]
    return _split_at_bracket(address)[0].rstrip(_CLOSING_PUNCTUATION)


@cache
def _linkifier() -> Any:
    from linkify_it import LinkifyIt

    return LinkifyIt(options={"fuzzy_link": False, "fuzzy_email": False})


def _host_of(address: str) -> str:
    parts = _match_parts(address)
    return parts["host"] if parts else ""


def _with_doubtful_end(start: int, address: str) -> list[Span]:
    """A path that ends in a dot and a word may name a person, or may run into the next sentence."""
    end = start + len(address)
    whole = Span(start, end, "url")
    last_word = _find_last_word(address)
    if last_word is None or last_word[1] in _FILE_TYPES or address.endswith(_host_of(address)):
        return [whole]
    sure = Span(start, start + last_word.start(), "url")
    if last_word[1] in NEGATIONS:
        return [sure]
    # The values of a query are often dotted names.
    last_parameter = address[: last_word.start()].rpartition("&")[2]
    if "=" in last_parameter and last_parameter[-1] in ascii_lowercase:
        return [whole]
    return [sure, Span(sure.end, end, "link")]
