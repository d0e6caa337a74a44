"""Takes addresses, handles and phone numbers out of a text altogether, however they are written."""

import html
import re
from collections.abc import Collection, Iterator

from lexnorm_core.text.edits import Edit, apply_edits
from lexnorm_core.text.hosts import GENERIC
from lexnorm_core.text.links import Span
from lexnorm_core.text.offsets import carry, ranges_of
from lexnorm_core.text.personal_names import find_glued_handles, find_marked_names, is_personal_site, with_whole_name
from lexnorm_core.text.phones import find_phones
from lexnorm_core.text.protected_spans import ENTITY, MASKS, find_protected
from lexnorm_core.text.tags import BLOCKS, TAG, tag_name

_MAILBOXES = r"(?:gmail|googlemail|hotmail|yahoo|outlook|icloud|aol|proton|protonmail)\b"
_ENDING = "|".join(sorted(GENERIC | {"co"}))
_SPELLED_DOT = r"(?: ?[(\[{<] ?dot ?[)\]}>] ?| ?[(\[]\.[)\]] ?| dot )"
# Each disguise, and what it stands for. A bare "at" is everyday English ("look at example.com"), so it takes more.
_DISGUISES = re.compile(
    rf"(?P<at> ?[(\[{{<] ?(?:at|@) ?[)\]}}>] ?|[＠﹫]|%40|_at_(?=[\w-]{{1,63}}\.(?:{_ENDING})\b)"
    rf"|(?<=\w) @ (?=[\w-]{{1,63}}(?:\.|{_SPELLED_DOT})(?:{_ENDING})\b)"
    rf"|(?<=\w)(?: @|@ )(?={_MAILBOXES} ?\.)"
    rf"|(?<=\w) at (?={_MAILBOXES}|[\w-]{{1,63}}{_SPELLED_DOT}))"
    rf"|(?P<dot>(?<=\w){_SPELLED_DOT}(?=\w)|．|(?<=[a-z])(?:,| \. ?|\. )(?=com\b))"
    # Markdown's emphasis.
    r"|(?P<emphasis>(?<![\w\\@/])_++|(?<=[^\W_])_++(?![\w@.]\w|\w))"
    rf"|(?P<entity>{ENTITY})|(?P<tag>{TAG})|(?P<mark>\\(?=[_*.~+-])|\*+|[\u200b-\u200d\u2060\ufeff\xad])",
    re.IGNORECASE,
)


def redact(text: str, found: set[str] | None = None, links: Collection[str] = ()) -> str:
    """Returns `text` with each of them masked, and nothing else changed. What was masked is added to `found`."""
    parts: list[str] = []
    copied = 0
    for start, end, kind in sorted(_private_spans(text, links), key=lambda span: (span.start, -span.end)):
        if start >= copied and not (parts and start == copied and kind == "link"):
            is_email = kind == "link" and "@" in text[start:end] and "/" not in text[start:end]
            parts += [text[copied:start], MASKS.get(kind) or MASKS["email" if is_email else "url"]]
            if found is not None:
                found.add(text[start:end])
        copied = max(copied, end)
    return "".join([*parts, text[copied:]])


def _private_spans(text: str, links: Collection[str]) -> Iterator[Span]:
    yield from _plain_spans(text, links)
    if decodings := [_decoded(match) for match in _DISGUISES.finditer(text)]:
        written, plain = ranges_of(decodings)
        for start, end, kind in _plain_spans(apply_edits(text, decodings), ()):
            yield Span(*carry(start, end, plain, written), kind)


def _plain_spans(text: str, links: Collection[str]) -> Iterator[Span]:
    spans, prose = find_protected(text, links)
    for start, end, kind in spans:
        if kind == "tag":
            inner = _plain_spans(text[start + 1 : end], ())
            yield from (Span(start + 1 + one.start, start + 1 + one.end, one.kind) for one in inner)
        elif kind == "url":
            yield with_whole_name(text, Span(start, end, kind))
        elif kind == "name" and is_personal_site(text[start:end]):
            yield Span(start, end, "url")
        elif kind in MASKS or kind == "link":
            yield Span(start, end, kind)
    yield from find_glued_handles(prose)
    yield from find_marked_names(text)
    yield from find_phones(prose)


def _decoded(match: re.Match[str]) -> Edit:
    plain = {"at": "@", "dot": "."}.get(match.lastgroup or "", "")
    if match.lastgroup == "entity":
        plain = html.unescape(match[0].replace("amp;", "") if match[0].count(";") > 1 else match[0])
    elif match.lastgroup == "tag" and tag_name(match[0]) in BLOCKS:
        plain = "\n"
    return Edit(*match.span(), match[0], plain, "markup")
