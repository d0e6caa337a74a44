"""Finds email addresses, and none of the words that touch them."""

import re
from collections.abc import Iterator

from lexnorm_core.text.hosts import GENERIC, is_ending, is_sure_ending, starts_a_sentence, without_next_words
from lexnorm_core.text.spans import WHEN_OR_WHERE, Span

_find_email = re.compile(
    r"""
    (?<![\w+%]) (?<!\w-)                        # not in the middle of a name
    \w (?:[\w+%] | \\_ | [.'-](?=\w)){0,63}+    # the name, in which Markdown escapes an underscore
    @
    (?P<host>
        (?:[\w-]{1,63}+\.){1,6}
        [^\W\d_][\w-]{1,40}+                    # the ending, which starts with a letter
    )
    """,
    re.VERBOSE,
).search
_says_at = re.compile(
    rf"""
    [\d.]+[a-z]{{0,7}}@                                         # after an amount: "50mg@"
    | .*@(?:\d{{1,4}}(?:[ap]m)?|{WHEN_OR_WHERE})\.[a-z]+$       # before a time or a place: "pills@8am.It"
    """,
    re.IGNORECASE | re.VERBOSE,
).match


def find_emails(text: str) -> Iterator[Span]:
    at = 0
    while found := _find_email(text, at):
        host = without_next_words(found["host"])
        at = found.start("host") + len(host)
        if _is_surely_a_host(host):
            yield Span(found.start(), at, "email")
        elif _may_be_a_host(host) and not _says_at(text[found.start() : at]):
            yield Span(found.start(), at, "link")


def _is_surely_a_host(host: str) -> bool:
    ending = host.rpartition(".")[2]
    if ending.lower() in GENERIC:
        return True
    return is_sure_ending(ending) and not starts_a_sentence(host)


def _may_be_a_host(host: str) -> bool:
    ending = host.rpartition(".")[2]
    # "scan@hospital.No word yet"
    is_a_negation = ending == "No" and host[0].islower()
    return is_ending(ending) and not is_a_negation
