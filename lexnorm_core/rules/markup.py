"""`markup`: HTML entities and tags, Markdown emphasis and links, and text decoded with the wrong encoding."""

import html
import re
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache

from lexnorm_core.rules.step import GapStep
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.links import Span
from lexnorm_core.text.tags import BLOCKS, NUMERATOR, STRIKE_MARK, STRUCK, tag_name, would_join
from lexnorm_core.tokens.doc import Doc

_NEAR = 40
_INVISIBLE = str.maketrans({"\u200b": None, "\ufeff": None, "\xa0": " "})
# Each has the marks to drop in its groups. Emphasis needs a letter inside, so "2*3*4" is arithmetic.
_MARKDOWN = [
    ("*", re.compile(r"(?<![\w*\\])(\*{1,3})(?=[^\W\d])[^*\n]{1,300}(?<=[^\s\\])(\1)(?![\w*])")),
    ("\\", re.compile(r"(?<!\\)(\\)(?=[*_~#>\[\]().+-])")),
]
_LINK = re.compile(r"(\[)[^\[\]\n]{1,300}(\]\()\0{1,2000}\)")
_find_mojibake = re.compile(r"[ÂÃâð‚\x85\x91-\x97](?:(?<![ÂÃâð‚])|[^\x00-\x7f]{1,20})").finditer


class MarkupStep(GapStep):
    def __init__(self, known: Container[str]) -> None:
        self._known = known

    def edits(self, doc: Doc) -> Iterable[Edit]:
        prose = doc.prose
        has_markdown = "*" in prose or "\\" in prose
        return self._edits(doc) if doc.spans or has_markdown or not prose.isascii() else ()

    def _edits(self, doc: Doc) -> Iterator[Edit]:
        text = doc.text
        prose = doc.prose

        def edit(start: int, end: int, replacement: str, rule: str) -> Edit:
            return Edit(start, end, text[start:end], replacement, "markup", evidence={"rule": rule})

        run_start = previous_end = -1
        for span in doc.spans:
            if span.kind == "entity":
                yield edit(span.start, span.end, _decode_entity(text[span.start : span.end]), "entity")
            elif span.kind == "tag":
                run_start = run_start if span.start == previous_end else span.start
                previous_end = span.end
                yield edit(span.start, span.end, self._in_place_of_tag(text, span, run_start), "tag")
        for mark, pattern in _MARKDOWN:
            for match in pattern.finditer(prose) if mark in prose else ():
                yield from (edit(*match.span(group + 1), "", "markdown") for group in range(pattern.groups))
        for match in _LINK.finditer(prose) if "](" in prose else ():
            yield from (edit(*match.span(1), "", "markdown"), edit(*match.span(2), " (", "markdown"))
        for match in () if prose.isascii() else _find_mojibake(prose):
            yield edit(*match.span(), _decode_mojibake(match[0]), "mojibake")

    def _in_place_of_tag(self, text: str, span: Span, run_start: int) -> str:
        """`run_start` is where the tags that touch this one begin."""
        tag = text[span.start : span.end].lower()
        name = tag_name(tag)
        before = text[max(0, run_start - _NEAR) : run_start]
        after = text[span.end : span.end + _NEAR]
        # Without its mark, "10<sup>9</sup>" would read as another number.
        if tag == "<sup>" and not NUMERATOR.match(text, span.start):
            return "^"
        if name in BLOCKS:
            return "\n" if span.start and after else ""
        if name in STRUCK and tag.startswith("</"):
            return f"{STRIKE_MARK} " if after[:1].isalnum() else STRIKE_MARK
        if name in STRUCK:
            return f" {STRIKE_MARK}" if before[-1:].isalnum() else STRIKE_MARK
        is_index = name == "sub" and not before[-1:].isdigit()
        return " " if would_join(before, after, self._known) and not is_index else ""


def _decode_entity(entity: str) -> str:
    name = entity.rpartition("amp;")[2] or "amp;"
    entity = name if name.startswith("&") else f"&{name}"
    decoded = html.unescape(entity)
    # `unescape` also reads the start of an unknown name ("&notes;") as an entity.
    if decoded.endswith(";") and len(decoded) > 1:
        return entity
    return decoded.translate(_INVISIBLE)


@lru_cache(1000)
def _decode_mojibake(garbled: str) -> str:
    from ftfy import fix_encoding

    return fix_encoding(garbled)
