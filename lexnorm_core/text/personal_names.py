"""People's names that only redaction takes: elsewhere the doubt is settled for the word."""

import re
from collections.abc import Iterator

from lexnorm_core.text.spans import NEGATIONS, WHEN_OR_WHERE, Span

_ADDRESSING = r"thanks|thank[ ]?you|thx|hey|hello|cc|rt|dm|follow|congrats"
# "pain@injection" says "at". A handle comes after a word that addresses someone, or is spelled as no word is.
_find_glued = re.compile(
    rf"""
    (?: \b(?:{_ADDRESSING})(?=@[a-z])                   # "thanks@sam"
      | (?<=[^\W\d])
        (?=@[a-z]{{3,30}}
            (?: \\?_\w                                  # "true@sam_lee"
              | (?-i:(?<=[a-z])[A-Z][a-z])              # "true@SamLee"
            )
        )
    )
    (?P<handle> @ (?!(?:{WHEN_OR_WHERE})\b) (?:\w|\\_)++ )
    """,
    re.IGNORECASE | re.VERBOSE,
).finditer
_find_marked = re.compile(
    r"""
    <@!?(?: \d{5,20}                                                # Discord's mention
          | [UW][A-Z0-9]{6,12}(?:\|[^<>]{1,80})?                    # Slack's
    )>
    | \[quote(?:[ ]author|[ ]name)?=(?P<quoted>[^\[\]\n]{1,200})\]  # a forum's quotation
    | \[(?:user|mention)=(?P<mentioned>\d{1,20}\][^\[\]\n]{1,80})\[/    # a forum's mention
    """,
    re.IGNORECASE | re.VERBOSE,
).finditer

#: These hosts give each person a name of their own.
is_personal_site = re.compile(
    r"[\w.-]+\.(?:(?:blogspot|wordpress|tumblr|substack|medium|wixsite|weebly)\.com|github\.io|bsky\.social|carrd\.co)",
    re.IGNORECASE,
).fullmatch
# These sites allow a dot in a name.
_is_profile = re.compile(r"(?:\w+://)?(?:\w+\.)?(?i:facebook|fb|instagram|tiktok|threads)\.\w+/@?[A-Z][a-z]+").fullmatch
_match_surname = re.compile(
    r"""
    \.([A-Z][a-z]{2,})\b
    (?!'|(?<=[deos]nt)|(?<=Cant))   # but no contraction: "Didn't", "Dont" or "Cant"
    """,
    re.VERBOSE,
).match
# These often start a sentence, and are no one's surname.
_OPENERS = {"the", "she", "they", "this", "that", "but", "and", "her", "his", "you", "has", "have", "what", "please"}


def find_glued_handles(prose: str) -> Iterator[Span]:
    """Finds handles that touch the word before them, as in "thanks@sam"."""
    if "@" in prose:
        for match in _find_glued(prose):
            yield Span(*match.span("handle"), "handle")


def find_marked_names(text: str) -> Iterator[Span]:
    """Finds the people in "<@1234567>" and '[QUOTE="sam, post: 12"]'."""
    for match in _find_marked(text):
        # A chat's mention has no group, and is taken whole.
        yield Span(*match.span(match.lastgroup or 0), "handle")


def with_whole_name(text: str, link: Span) -> Span:
    """The link to a profile goes on through "Sam.Lee", where another would end at a new sentence."""
    surname = _match_surname(text, link.end)
    if surname is None or surname[1].lower() in NEGATIONS | _OPENERS:
        return link
    if _is_profile(text, link.start, link.end):
        return link._replace(end=surname.end())
    return link
