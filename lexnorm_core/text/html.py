"""The text that a reader sees in a piece of HTML."""

import re
from collections.abc import Collection, Container
from html import unescape
from html.parser import HTMLParser

from lexnorm_core.text.links import names_the_address
from lexnorm_core.text.tags import BLOCKS, KNOWN_TAGS, NUMERATOR, STRIKE_MARK, STRUCK, would_join

#: Elements, each as a tag and one of its classes.
Elements = Collection[tuple[str, str]]

_PARAGRAPHS = ("p", "blockquote")
_UNSEEN = ("script", "style")
# Attributes that need no value.
_FLAGS = ("open", "hidden", "controls", "reversed", "nowrap", "noshade", "itemscope", "async", "defer", "href", "alt")
_find_closed_tags = re.compile(r"</([\w:-]+)").findall
# Past this many, all later tags are text too, which keeps the time linear.
_MAX_UNFINISHED_TAGS = 20
# No character has so long a number, and the parser raises on one of thousands of digits.
_escape_endless_reference = re.compile(r"&(?=#[0-9]{20})").sub


class _TextCollector(HTMLParser):
    def __init__(self, known: Container[str], left_out: Elements, closed: Container[str]) -> None:
        super().__init__()
        self._closed = closed
        self._known = known
        self._left_out = left_out
        #: The tag of the element that is being left out, once for each such tag that is open.
        self._skipping: list[str] = []
        self.parts: list[str] = []
        self.links: list[str] = []
        #: What has to stand before the next text: a line break, or a space if words would run together.
        self._line_break = ""
        self._after_tag = False
        self._after_strike = False
        #: The address of the open link, and where its text begins among the parts.
        self._anchor: tuple[str, int] | None = None
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        written = self.get_starttag_text() or ""
        if self._is_prose(tag, attrs, written):
            self.handle_data(unescape(written))
            return
        classes = (dict(attrs).get("class") or "").split() if self._left_out else ()
        if tag in self._skipping or (not self._skipping and any((tag, one) in self._left_out for one in classes)):
            self._skipping.append(tag)
        if self._skipping:
            return
        self._note(tag)
        self._is_unseen = tag in _UNSEEN
        if tag == "a":
            self._anchor = dict(attrs).get("href") or "", len(self.parts)
        elif tag == "br":
            self.parts.append("\n")
        elif tag == "sup":
            # Without its mark, "10<sup>9</sup>" would read as another number.
            self._add("^")
        elif tag in STRUCK:
            self._add(f" {STRIKE_MARK}" if self.parts and self.parts[-1][-1].isalnum() else STRIKE_MARK)

    def handle_endtag(self, tag: str) -> None:
        if tag in self._skipping:
            self._skipping.pop()
        if self._skipping:
            return
        self._is_unseen = False
        if tag == "a" and self._anchor:
            shown = "".join(self.parts[self._anchor[1] :]).strip()
            self.links += [shown] if names_the_address(shown, self._anchor[0]) else []
            self._anchor = None
        elif tag in STRUCK:
            self.parts.append(STRIKE_MARK)
            self._after_strike = True
        self._note(tag)

    def handle_comment(self, data: str) -> None:
        self._after_tag = True

    def handle_data(self, data: str) -> None:
        if data and not (self._is_unseen or self._skipping) and not (self._line_break and data.isspace()):
            self._add(data)

    def _is_prose(self, tag: str, attrs: list[tuple[str, str | None]], written: str) -> bool:
        """Much that is given as HTML is plain text: "<sigh>", or "began <a day after it, fever >38"."""
        if written.endswith("/>") or any(value is not None for _, value in attrs):
            return False
        if attrs:
            return not all(name in _FLAGS or "-" in name for name, _ in attrs)
        return tag not in KNOWN_TAGS and tag not in self._closed and tag != "wbr"

    def _note(self, tag: str) -> None:
        if tag in BLOCKS and tag != "br":
            self._line_break = max(self._line_break, "\n\n" if tag in _PARAGRAPHS else "\n")
        # Mastodon cuts a link's text into spans, to hide the middle. <wbr> only lets a long word wrap.
        self._after_tag |= not ((self._anchor and tag == "span") or tag == "wbr")

    def _add(self, text: str) -> None:
        before = self.parts[-1] if self.parts else ""
        if self._line_break:
            self.parts.append(self._line_break)
        elif (self._after_tag and would_join(before, text, self._known)) or (self._after_strike and text[0].isalnum()):
            self.parts.append(" ")
        self.parts.append(text)
        self._line_break = ""
        self._after_tag = False
        self._after_strike = False


def read_html(html: str, known: Container[str], left_out: Elements = ()) -> tuple[str, list[str]]:
    """Returns the text, and the pieces of it that are links. Two pieces that spell a `known` word stay joined."""
    html = _escape_endless_reference("&amp;", NUMERATOR.sub("<span>", html))
    # A "<" that nothing closes is text. Left to the parser, each would make it scan to the end.
    *pieces, rest = html.replace("<![", "&lt;![").split(">")
    escaped = [piece.replace("<", "&lt;", piece.count("<") - 1) if "<" in piece else piece for piece in pieces]
    collector = _TextCollector(known, left_out, set(_find_closed_tags(html.lower())))
    collector.feed(">".join([*escaped, rest.replace("<", "&lt;")]))
    # The parser stops at a tag that does not end, and has scanned to the end to learn that. Such a tag is text.
    for passed in range(_MAX_UNFINISHED_TAGS + 1):
        if collector.rawdata.startswith("<"):
            unread = collector.rawdata
            collector.rawdata = ""
            collector.feed(unread.replace("<", "&lt;", 1 if passed < _MAX_UNFINISHED_TAGS else -1))
    collector.close()
    return "".join(collector.parts).strip(), collector.links
