"""Finds web and email addresses, and none of the words that touch them.

A sure address is a "url" or an "email", and is masked. A "link" may be an address or may be words with a space missing.
It is left as written, unless the post is being redacted.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from lexnorm_core.text.hosts import GENERIC, is_ending, is_sure_ending, starts_a_sentence, without_next_words


class Span(NamedTuple):
    start: int
    end: int
    kind: str


_LONGEST = 2100
_MAX_HOST_LENGTH = 253
# No path follows such a host, and each "www." inside it would be read to the full length again.
_has_endless_host = re.compile(rf"[\w.-]{{{_MAX_HOST_LENGTH + 1}}}").match
# What an address is written with, and Markdown's escapes. Another script counts only where a part of the path begins.
_match_run = re.compile(
    r"(?:[\w!#$%&'()*+,./:;=?@\[\]~-](?<![^\0-ɏ])|\\[_~*#&()-]|(?<=[/=_])[^\W\0-ɏ]++|–(?=\w++_))++"
).match
_cut_at_bbcode = re.compile(r"\[/[a-z]{1,10}\]|\[(?:img|url|quote|b|i|u)\]", re.IGNORECASE).split
_has_brackets = re.compile(r"[()\[\]]").search
_CLOSERS = ".,;:!?'*)]~"
_find_marked_start = re.compile(r"(?:https?|ftps?|\bat)://(?=[\w\[])|www\.(?=\w)|pic\.(?:twitter|x)\.com/", re.I).search
_find_bare_host = re.compile(r"(?<![\w@-])(?:[a-z0-9][a-z0-9-]{0,62}+\.){1,6}[a-z]{2,24}+(?=/[\w@+])", re.I).search
_drop_opening = re.compile(r"^(?:\w+://)?(?:www\.)?").sub
_split_host = re.compile(r"((?:\w+://)?(?:[^/?#@]*@)?)([\w.-]*)(.*)").fullmatch
# A shortener's path is one code, of ten characters for X.
_match_short_link = re.compile(
    r"(?:https?://)?(?:(?:t\.co|pic\.(?:twitter|x)\.com)/[A-Za-z0-9]{1,10}|(?:bit|buff|ow)\.ly/[A-Za-z0-9]++(?![_-]\d))"
).match
_WORD = r"(?:[A-Za-z]+(?:'[a-z]+)?|\d{1,4}[a-z]{1,5})"
_find_next_words = re.compile(
    rf"(?:[,;!?:*'\[]++|(?<!_)\(|\.{{2,}}+|-{{2,}}+|\.(?=[A-Z][a-z']*\b)|(?<=[a-z])\.(?=\d+(?:mc?g|ml|iu)\b))"
    rf"{_WORD}(?:[-/,.;:!?]++{_WORD}){{0,8}}[)\]]?$"
).search
_find_last_word = re.compile(r"\.([a-z]+(?:['-][a-z]+)*)$").search
_FILE_TYPES = {"html", "htm", "shtml", "php", "asp", "aspx", "cfm", "jsp", "pdf", "doc", "docx", "xls", "xlsx", "csv"}
_FILE_TYPES |= {"txt", "xml", "json", "jpg", "jpeg", "png", "gif", "gifv", "webp", "svg", "mov", "full", "abstract"}
NEGATIONS = {"no", "not", "never", "none", "nothing", "without", "cannot"}
_SHORTENERS = {"youtu.be", "t.me", "wa.me", "fb.me", "redd.it", "lnkd.in"}
# Any other first label may be the last word of a sentence.
_USUAL_SUBDOMAINS = {"m", "i", "v", "en", "np", "old", "mobile"}
# Not even redaction takes these: "worse.no/little sleep".
_may_be_words = re.compile(r"[A-Za-z]+\.(?:no/[a-z]+|[a-z]{2}/(?:a?round|near|out|on|after|before|not|was))").fullmatch
_SECOND_LEVELS = GENERIC | {"co", "ac", "nhs"}

_find_email = re.compile(
    r"(?<![\w+%])(?<!\w-)\w(?:[\w+%]|\\_|[.'-](?=\w)){0,63}+@((?:[\w-]{1,63}+\.){1,6}[^\W\d_][\w-]{1,40}+)"
).search
# "50mg@bedtime" and "pills@8am" say "at".
WHEN_OR_WHERE = "night|nite|bedtime|bed|dinner|lunch|breakfast|noon|midnight|home|work|once|first|times|least"
_says_at = re.compile(rf"[\d.]+[a-z]{{0,7}}@|.*@(?:\d{{1,4}}(?:[ap]m)?|{WHEN_OR_WHERE})\.[a-z]+$", re.I).match


def find_marked_links(text: str) -> Iterator[Span]:
    """Finds the links that begin with a scheme, or the like. These may be glued to the word before."""
    at = 0
    while found := _find_marked_start(text, at):
        start, at = found.span()
        address = _address_at(text, start)
        if found[0].lower() == "www.":
            host = _host_of(address)
            is_glued = text[start - 1 : start].isalnum()
            # "awww.so cute"
            if host.count(".") < 2 or (is_glued and not is_sure_ending(host.rpartition(".")[2])):
                continue
        if len(address) >= len(found[0]):
            spans = _with_doubtful_end(start, address)
            yield from spans
            at = spans[-1].end


def find_bare_links(text: str) -> Iterator[Span]:
    """Finds the links that are only a host and a path."""
    at = 0
    while found := _find_bare_host(text, at):
        host = found[0]
        at = found.end()
        if is_ending(host.rpartition(".")[2]) and (not starts_a_sentence(host) or host.lower().endswith(".com")):
            address = _address_at(text, found.start())
            at = max(at, found.start() + len(address))
            if _is_surely_a_link(host.lower(), address[len(host) + 1 :]):
                yield from _with_doubtful_end(found.start(), address)
            else:
                yield Span(found.start(), at, "name" if _may_be_words(address) else "link")


def find_emails(text: str) -> Iterator[Span]:
    at = 0
    while found := _find_email(text, at):
        host = without_next_words(found[1])
        at = found.start(1) + len(host)
        ending = host.rpartition(".")[2]
        if ending.lower() in GENERIC or (is_sure_ending(ending) and not starts_a_sentence(host)):
            yield Span(found.start(), at, "email")
        elif (
            is_ending(ending) and not (ending == "No" and host[0].islower()) and not _says_at(text[found.start() : at])
        ):
            yield Span(found.start(), at, "link")


def names_the_address(shown: str, address: str) -> bool:
    """Returns whether the text of a link is its address, perhaps cut short.

    Any other text is the writer's own words.
    """
    shown, address = (_drop_opening("", one.lower()) for one in (shown, address))
    return "." in (stem := shown.rstrip(".…")) and address.startswith(stem)


def _is_surely_a_link(host: str, path: str) -> bool:
    *before, name, ending = host.split(".")
    if before and name in _SECOND_LEVELS and len(ending) == 2:
        before.pop()
    if before and before[0] not in _USUAL_SUBDOMAINS:
        return False
    if host in _SHORTENERS or ending in GENERIC - {"info"}:
        return True
    return is_sure_ending(ending) and not (path.isalpha() and path.islower())


def _address_at(text: str, start: int) -> str:
    if short := _match_short_link(text, start):
        return short[0]
    run = _match_run(text, start, start + (_MAX_HOST_LENGTH if _has_endless_host(text, start) else _LONGEST))
    address = _cut_at_bbcode(run[0])[0] if run else ""
    bare = address.rstrip(_CLOSERS)
    # In BBCode's "[url=address]words", the bracket ends the address.
    if text[max(0, start - 5) : start].lower() == "[url=":
        return address.partition("]")[0]
    address = _with_paired_brackets(address).rstrip("*") if _has_brackets(bare) else bare
    if next_words := _find_next_words(address, address.find("://") + 1):
        address = address[: next_words.start()]
    before, _, last = address.rpartition("-")
    if "/" in _drop_opening("", before) and (last in NEGATIONS or before.rpartition(".")[2] in _FILE_TYPES):
        address = before if last.isalpha() else address
    parts = _split_host(address)
    if parts and not parts[3].startswith(("/", "?", "#", ":")):
        return parts[1] + without_next_words(parts[2])
    return address


def _with_paired_brackets(address: str) -> str:
    """linkify takes a millisecond for a link, so it is asked only when brackets leave the end in doubt."""
    scheme = "" if "://" in address else "http://"
    found = _linkifier().match_at_start(scheme + address)
    return address[: found.last_index - len(scheme)] if found else re.split(r"[()\]]", address)[0].rstrip(_CLOSERS)


@cache
def _linkifier() -> Any:
    from linkify_it import LinkifyIt

    return LinkifyIt(options={"fuzzy_link": False, "fuzzy_email": False})


def _host_of(address: str) -> str:
    parts = _split_host(address)
    return parts[2] if parts else ""


def _with_doubtful_end(start: int, address: str) -> list[Span]:
    """A path that ends in a dot and a word may name a person, or may run into the next sentence."""
    end = start + len(address)
    last = _find_last_word(address)
    whole = [Span(start, end, "url")]
    if last is None or last[1] in _FILE_TYPES or address.endswith(_host_of(address)):
        return whole
    sure = Span(start, start + last.start(), "url")
    if last[1] in NEGATIONS:
        return [sure]
    # The values of a query are often dotted names.
    return whole if re.search(r"=[^&]*[a-z]$", address[: last.start()]) else [sure, Span(sure.end, end, "link")]
