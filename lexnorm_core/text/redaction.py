"""Takes addresses, handles and phone numbers out of a text altogether, however they are written.

The text is searched twice: as it is, and with disguises such as "sam [at] example [dot] org" undone.
"""

import html
import re
from collections.abc import Collection, Iterator

from lexnorm_core.text.edits import Edit, apply_edits
from lexnorm_core.text.hosts import GENERIC
from lexnorm_core.text.offsets import carry, ranges_of
from lexnorm_core.text.personal_names import find_glued_handles, find_marked_names, is_personal_site, with_whole_name
from lexnorm_core.text.phones import find_phones
from lexnorm_core.text.protected_spans import ENTITY, MASKS, find_protected
from lexnorm_core.text.spans import Span
from lexnorm_core.text.tags import BLOCKS, TAG, tag_name

_MAILBOX = r"(?:gmail|googlemail|hotmail|yahoo|outlook|icloud|aol|proton|protonmail)\b"
_LABEL = r"[\w-]{1,63}"
_ENDING = rf"(?:{'|'.join(sorted(GENERIC | {'co'}))})\b"
_SPELLED_DOT = r"""(?:
    [ ]?[(\[{<] [ ]?dot[ ]? [)\]}>][ ]?     # "[dot]"
    | [ ]?[(\[] \. [)\]][ ]?                # "[.]"
    | [ ]dot[ ]
)"""
# A bare "at" is everyday English ("look at example.com"), so it takes more to be a disguise.
_DISGUISED_AT = rf"""
    [ ]?[(\[{{<] [ ]?(?:at|@)[ ]? [)\]}}>][ ]?                  # "[at]"
    | [＠﹫] | %40
    | _at_(?={_LABEL}\.{_ENDING})                               # "sam_at_example.org"
    | (?<=\w)[ ]@[ ](?={_LABEL}(?:\.|{_SPELLED_DOT}){_ENDING})  # "sam @ example.org"
    | (?<=\w)(?:[ ]@|@[ ])(?={_MAILBOX}[ ]?\.)                  # "sam @gmail.com"
    | (?<=\w)[ ]at[ ](?={_MAILBOX}|{_LABEL}{_SPELLED_DOT})      # "sam at gmail", "sam at example dot org"
"""
_DISGUISED_DOT = rf"""
    (?<=\w){_SPELLED_DOT}(?=\w)
    | ．
    | (?<=[a-z])(?:,|[ ]\.[ ]?|\.[ ])(?=com\b)      # "gmail,com" and "gmail . com"
"""
# Markdown's underscores before or after a word. Those inside a name are part of it.
_EMPHASIS = r"(?<![\w\\@/])_++ | (?<=[^\W_])_++(?![\w@.]\w|\w)"
# Markdown's escapes and stars, and invisible characters.
_MARK = r"\\(?=[_*.~+-]) | \*+ | [\u200b-\u200d\u2060\ufeff\xad]"
_find_disguises = re.compile(
    rf"""
    (?P<at>{_DISGUISED_AT})
    | (?P<dot>{_DISGUISED_DOT})
    | (?P<emphasis>{_EMPHASIS})
    | (?P<entity>{ENTITY})
    | (?P<tag>(?-x:{TAG}))
    | (?P<mark>{_MARK})
    """,
    re.IGNORECASE | re.VERBOSE,
).finditer


def redact(text: str, found: set[str] | None = None, links: Collection[str] = ()) -> str:
    """Returns `text` with each of them masked, and nothing else changed. What was masked is added to `found`."""
    parts: list[str] = []
    copied = 0
    # Of spans that start together, the longest comes first and gives the mask.
    spans = sorted(_private_spans(text, links), key=lambda span: (span.start, -span.end))
    for start, end, kind in spans:
        # The doubtful end of an address needs no mask of its own.
        continues_the_last = bool(parts) and start == copied and kind == "link"
        if start >= copied and not continues_the_last:
            private = text[start:end]
            parts.append(text[copied:start])
            parts.append(_mask_for(private, kind))
            if found is not None:
                found.add(private)
        copied = max(copied, end)
    parts.append(text[copied:])
    return "".join(parts)


def _mask_for(private: str, kind: str) -> str:
    if kind != "link":
        return MASKS[kind]
    is_email = "@" in private and "/" not in private
    return MASKS["email" if is_email else "url"]


def _private_spans(text: str, links: Collection[str]) -> Iterator[Span]:
    yield from _plain_spans(text, links)
    decodings = [Edit(*match.span(), match[0], _decoded(match), "markup") for match in _find_disguises(text)]
    if decodings:
        written, plain = ranges_of(decodings)
        for start, end, kind in _plain_spans(apply_edits(text, decodings), ()):
            yield Span(*carry(start, end, plain, written), kind)


def _plain_spans(text: str, links: Collection[str]) -> Iterator[Span]:
    spans, prose = find_protected(text, links)
    for start, end, kind in spans:
        if kind == "tag":
            # Without its "<" it is no tag, so the addresses in its attributes are found.
            inside = start + 1
            for inner in _plain_spans(text[inside:end], ()):
                yield Span(inside + inner.start, inside + inner.end, inner.kind)
        elif kind == "url":
            yield with_whole_name(text, Span(start, end, kind))
        elif kind == "name" and is_personal_site(text[start:end]):
            yield Span(start, end, "url")
        elif kind in MASKS or kind == "link":
            yield Span(start, end, kind)
    yield from find_glued_handles(prose)
    yield from find_marked_names(text)
    yield from find_phones(prose)


def _decoded(disguise: re.Match[str]) -> str:
    """Returns what a disguise stands for."""
    written = disguise[0]
    match disguise.lastgroup:
        case "at":
            return "@"
        case "dot":
            return "."
        case "entity":
            is_escaped_again = written.count(";") > 1
            return html.unescape(written.replace("amp;", "") if is_escaped_again else written)
        case "tag" if tag_name(written) in BLOCKS:
            return "\n"
    return ""
