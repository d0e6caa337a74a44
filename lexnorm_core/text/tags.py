"""What stands in the place of an HTML tag, so that the text reads as it looked."""

import re
from collections.abc import Container

# Each begins or ends a line or a cell.
BLOCKS = {"p", "br", "hr", "div", "pre", "blockquote", "aside", "details", "summary", "figure", "figcaption"}
BLOCKS |= {"ul", "ol", "li", "dl", "dt", "dd", "table", "thead", "tbody", "tr", "td", "th"}
BLOCKS |= {"h1", "h2", "h3", "h4", "h5", "h6"}
STRUCK = {"del", "s", "strike"}
# Markdown's mark for it. The words stay, and are not taken as said.
STRIKE_MARK = "~~"
_INLINE = {"a", "b", "i", "u", "em", "strong", "span", "img", "sup", "sub", "code", "font", "ins", "mark", "small"}
KNOWN_TAGS = BLOCKS | STRUCK | _INLINE

_ATTRIBUTE = r"""\s{1,9}[\w-]{1,40}=(?:"[^"<>]{0,2000}"|'[^'<>]{0,2000}')"""
TAG = rf"</?(?:{'|'.join(sorted(KNOWN_TAGS))})(?:{_ATTRIBUTE}){{0,12}} ?/?>"

#: The tag that raises the top of a fraction. Any other "<sup>" raises a power.
NUMERATOR = re.compile(r"<sup>(?=\d{1,3}</sup>(?:[/⁄]|&frasl;)<sub>\d)", re.IGNORECASE)

# No word is longer, and the bound keeps the search for the last one linear.
_MAX_WORD_LENGTH = 40
_find_names = re.compile(r"</?(\w+)").findall
_find_last_word = re.compile(r"[^\W_]*$").search
_match_first_word = re.compile(r"[^\W_]*").match


def tag_name(tag: str) -> str:
    """Returns a tag's name, in lower case."""
    name: str = _find_names(tag.lower())[0]
    return name


def would_join(before: str, after: str, words: Container[str]) -> bool:
    """Returns whether the text on the two sides of an inline tag needs a space.

    "<b>un</b>able" is one word, and does not.
    """
    last = _find_last_word(before[-_MAX_WORD_LENGTH:])
    first = _match_first_word(after[:_MAX_WORD_LENGTH])
    if not (last and first and last[0] and first[0]):
        return False
    if last[0][-1].isdigit() or first[0][0].isdigit():
        # One letter before a number makes a code: "B<sub>12</sub>".
        return len(last[0]) > 1 or last[0].isdigit()
    head = last[0].lower()
    tail = first[0].lower()
    # "<b>not</b><i>able</i>" is no "notable".
    if head in ("no", "not") and len(tail) > 2 and tail in words and tail not in ("thing", "body", "where"):
        return True
    return head + tail not in words and min(len(last[0]), len(first[0])) > 1
