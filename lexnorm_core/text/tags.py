"""What stands in the place of an HTML tag, so that the text reads as it looked."""

import re
from collections.abc import Container

# Each begins or ends a line or a cell.
BLOCKS = {"p", "br", "hr", "div", "pre", "blockquote", "aside", "details", "summary", "figure", "figcaption"}
BLOCKS |= {
    "ul",
    "ol",
    "li",
    "dl",
    "dt",
    "dd",
    "table",
    "thead",
    "tbody",
    "tr",
    "td",
    "th",
    *(f"h{n}" for n in "123456"),
}
STRUCK = {"del", "s", "strike"}
# Markdown's mark for it. The words stay, and are not taken as said.
STRIKE_MARK = "~~"
_INLINE = {"a", "b", "i", "u", "em", "strong", "span", "img", "sup", "sub", "code", "font", "ins", "mark", "small"}

_ATTRIBUTE = r"""\s{1,9}[\w-]{1,40}=(?:"[^"<>]{0,2000}"|'[^'<>]{0,2000}')"""
TAG = rf"</?(?:{'|'.join(sorted(BLOCKS | STRUCK | _INLINE))})(?:{_ATTRIBUTE}){{0,12}} ?/?>"

_LONGEST_WORD = 40
_find_last_word = re.compile(r"[^\W_]*$").search
_match_first_word = re.compile(r"[^\W_]*").match


def would_join(before: str, after: str, words: Container[str]) -> bool:
    """Whether the text on the two sides of an inline tag needs a space. "<b>un</b>able" is one word, and does not."""
    last, first = _find_last_word(before[-_LONGEST_WORD:]), _match_first_word(after[:_LONGEST_WORD])
    if not (last and first and last[0] and first[0]):
        return False
    if last[0][-1].isdigit() or first[0][0].isdigit():
        # One letter before a number makes a code: "B<sub>12</sub>".
        return len(last[0]) > 1 or last[0].isdigit()
    return (last[0] + first[0]).lower() not in words and min(len(last[0]), len(first[0])) > 1
