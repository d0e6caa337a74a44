"""A post as it reads, for searching: without its markup and invisible characters, and with hashtags as words."""

import re
from html import unescape
from operator import attrgetter

from lexnorm_core.text.edits import Edit, apply_edits
from lexnorm_core.text.offsets import Range, carry, ranges_of
from lexnorm_core.text.tags import BLOCKS, tag_name
from lexnorm_core.tokens.doc import Doc

_INVISIBLE = "\xad\u200b\u200c\u200d\u2060\ufeff"
_DROP_INVISIBLE = dict.fromkeys(map(ord, _INVISIBLE))
# Superscripts, and the scripts in which a Latin name is written with no space around it, as in "吃Ozempic了".
_SET_OFF = "²³¹\u0590-\u1dff\u2070-\u209f\u3040-\ud7af"
_needs_changes = re.compile(f"[_{_INVISIBLE}{_SET_OFF}]|<wbr").search
_find_changes = re.compile(
    rf"(?P<dropped>[{_INVISIBLE}]|<wbr ?/?>)|_|(?<=[A-Za-z0-9])(?=[{_SET_OFF}])|(?<=[{_SET_OFF}])(?=[A-Za-z0-9])"
).finditer
_READ_SPANS = ("entity", "tag", "hashtag")


class Readable:
    __slots__ = ("_hashtag_ends", "_ranges", "doc", "has_hashtags")

    def __init__(self, typed: Doc) -> None:
        self.doc = typed
        self._hashtag_ends: dict[int, int] = {}
        changes = _changes(typed)
        self._ranges = ranges_of(changes)
        if changes:
            self.doc = typed.with_text(apply_edits(typed.text, changes))
            self._hashtag_ends = {span.start: span.end for span in typed.spans if span.kind == "hashtag"}
        self.has_hashtags = bool(self._hashtag_ends)

    def as_typed(self, span: Range) -> Range:
        """Carries a span of this text back to the text as typed."""
        typed, readable = self._ranges
        return carry(*span, readable, typed)

    def is_hashtag(self, position: int) -> bool:
        """Returns whether a word is a hashtag, or the start of one."""
        return self.has_hashtags and self.as_typed(self.doc.span(position))[0] - 1 in self._hashtag_ends


def _changes(doc: Doc) -> list[Edit]:
    spans = [span for span in doc.spans if span.kind in _READ_SPANS]
    is_plain = doc.prose.isascii() and "_" not in doc.prose and "<" not in doc.prose
    changes = [] if is_plain or not _needs_changes(doc.prose) else _changes_in(doc.prose, 0)
    for start, end, kind in spans:
        written = doc.text[start:end]
        if kind == "hashtag":
            changes += [_change(start, "#", " "), *_changes_in(written, start)]
        elif kind == "entity" and doc.text[start - 1 : start] == doc.text[end : end + 1] == "\n":
            # Editors write an empty line so. It is inside no name, and reading it would mean cutting the post again.
            continue
        elif kind == "entity":
            changes.append(_change(start, written, unescape(written).translate(_DROP_INVISIBLE)))
        else:
            changes.append(_change(start, written, "\n" if tag_name(written) in BLOCKS else ""))
    return sorted(changes, key=attrgetter("start", "end"))


def _changes_in(text: str, offset: int) -> list[Edit]:
    return [_change(offset + found.start(), found[0], "" if found["dropped"] else " ") for found in _find_changes(text)]


def _change(start: int, written: str, replacement: str) -> Edit:
    return Edit(start, start + len(written), written, replacement, "markup")
