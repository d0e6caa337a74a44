"""`markup`: HTML entities and tags, Markdown emphasis and links, and text decoded with the wrong encoding."""

import html
import re
from collections.abc import Container, Iterable, Iterator

from lexnorm_core.rules.step import GapStep
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.spans import Span
from lexnorm_core.text.tags import BLOCKS, NUMERATOR, STRIKE_MARK, STRUCK, tag_name, would_join
from lexnorm_core.tokens.doc import Doc

# In characters. This holds the word on either side of a tag.
_TAG_REACH = 40
# Editors write "&#x200B;" and "&nbsp;" for empty lines and plain spaces.
_INVISIBLE = str.maketrans({"\u200b": None, "\ufeff": None, "\xa0": " "})
_find_emphasis = re.compile(
    r"""
    (?<![\w*\\])
    (?P<opening>\*{1,3})
    (?=[^\W\d])                 # a letter comes first, so "2*3*4" is arithmetic
    [^*\n]{1,300}
    (?<=[^\s\\])
    (?P<closing>(?P=opening))
    (?![\w*])
    """,
    re.VERBOSE,
).finditer
# The backslash before one of Markdown's signs.
_find_escapes = re.compile(r"(?<!\\)\\(?=[*_~#>\[\]().+-])").finditer
# "[words](address)", in which the address has been blanked.
_find_markdown_links = re.compile(r"(?P<opening>\[)[^\[\]\n]{1,300}(?P<middle>\]\()\0{1,2000}\)").finditer
_find_mojibake = re.compile(
    r"""
    [ÂÃâð‚\x85\x91-\x97]
    (?: (?<![ÂÃâð‚])            # Windows-1252's punctuation, read as Latin-1, stands alone
      | [^\x00-\x7f]{1,20}      # the first byte of UTF-8, read as a letter, has the other bytes after it
    )
    """,
    re.VERBOSE,
).finditer


class MarkupStep(GapStep):
    def __init__(self, known: Container[str]) -> None:
        self._known = known

    def edits(self, doc: Doc) -> Iterable[Edit]:
        edits: list[Edit] = []
        if doc.spans:
            edits += self._html_edits(doc)
        if "*" in doc.prose:
            edits += _emphasis_edits(doc)
        if "\\" in doc.prose:
            edits += _escape_edits(doc)
        if doc.spans and "](" in doc.prose:
            edits += _link_edits(doc)
        if not doc.prose.isascii():
            edits += _mojibake_edits(doc)
        return edits

    def _html_edits(self, doc: Doc) -> Iterator[Edit]:
        run_start = -1
        previous_end = -1
        for span in doc.spans:
            start, end, kind = span
            if kind == "entity":
                yield _edit(doc, (start, end), _decode_entity(doc.text[start:end]), "entity")
            elif kind == "tag":
                if start != previous_end:
                    run_start = start
                previous_end = end
                yield _edit(doc, (start, end), self._in_place_of_tag(doc.text, span, run_start), "tag")

    def _in_place_of_tag(self, text: str, span: Span, run_start: int) -> str:
        """`run_start` is where the tags that touch this one begin."""
        tag = text[span.start : span.end].lower()
        name = tag_name(tag)
        before = text[max(0, run_start - _TAG_REACH) : run_start]
        after = text[span.end : span.end + _TAG_REACH]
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


def _edit(doc: Doc, offsets: tuple[int, int], replacement: str, rule: str) -> Edit:
    start, end = offsets
    return Edit(start, end, doc.text[start:end], replacement, "markup", evidence={"rule": rule})


def _emphasis_edits(doc: Doc) -> Iterator[Edit]:
    for match in _find_emphasis(doc.prose):
        yield _edit(doc, match.span("opening"), "", "markdown")
        yield _edit(doc, match.span("closing"), "", "markdown")


def _escape_edits(doc: Doc) -> Iterator[Edit]:
    for match in _find_escapes(doc.prose):
        yield _edit(doc, match.span(), "", "markdown")


def _link_edits(doc: Doc) -> Iterator[Edit]:
    """Turns "[words](address)" into "words (address)"."""
    for match in _find_markdown_links(doc.prose):
        yield _edit(doc, match.span("opening"), "", "markdown")
        yield _edit(doc, match.span("middle"), " (", "markdown")


def _mojibake_edits(doc: Doc) -> Iterator[Edit]:
    for match in _find_mojibake(doc.prose):
        yield _edit(doc, match.span(), _decode_mojibake(match[0]), "mojibake")


def _decode_entity(entity: str) -> str:
    # "&amp;amp;gt;" is "&gt;", escaped twice more.
    name = entity.rpartition("amp;")[2] or "amp;"
    entity = name if name.startswith("&") else f"&{name}"
    decoded = html.unescape(entity)
    # `unescape` also reads the start of an unknown name ("&notes;") as an entity.
    if decoded.endswith(";") and len(decoded) > 1:
        return entity
    return decoded.translate(_INVISIBLE)


def _decode_mojibake(garbled: str) -> str:
    from ftfy import fix_encoding

    return fix_encoding(garbled)
