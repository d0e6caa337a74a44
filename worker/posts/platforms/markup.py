"""Turns a platform's markup into text. Each function also returns the pieces of the text that are links."""

import re
from typing import Any

from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.text.html import Elements, read_html
from worker.posts.platforms.paths import decoded, get_items, get_path

# Quoted posts, previews of links, and the captions of pictures: each a tag and one of its classes.
_NOT_THE_WRITERS = (("aside", "quote"), ("aside", "onebox"), ("div", "meta"))
# As HTML, a comment on YouTube has no line end and no bare "<" or "&".
_is_youtubes_html = re.compile(r"(?:[^<&\n]|</?(?:br|b|i|s|del|a)(?: [^<>]*)?/?>|&#?\w+;)*+").fullmatch


def html_to_text(html: Any, left_out: Elements = ()) -> tuple[Any, list[str]]:
    return read_html(html, default_lexicon().trusted, left_out) if isinstance(html, str) else (html, [])


def from_discourse(html: Any) -> tuple[Any, list[str]]:
    return html_to_text(html, _NOT_THE_WRITERS)


def from_youtube(text: Any) -> tuple[Any, list[str]]:
    """`textDisplay` is HTML, or plain text if that was asked for."""
    return html_to_text(text) if _is_youtubes_html(str(text)) else (text, [])


def from_takeout(text: Any) -> tuple[Any, list[str]]:
    """Google Takeout gives a comment as a run of JSON objects: one for each line, link and mention."""
    pieces = get_items(decoded(f'{{"all": [{text}]}}'), "all.*.text all.0.takeoutSegments.*.text")
    return "".join(map(str, pieces)) or text, []


def from_telegram(text: Any) -> tuple[Any, list[str]]:
    """A text with any formatting is a list of pieces. So are a poll's answers, which have no type."""
    if not isinstance(text, list):
        return text, []
    gap = "\n" if get_path(text, "0.voters") is not None else ""
    return gap.join(map(_text_of_piece, text)), []


def _text_of_piece(piece: Any) -> str:
    text = str(piece.get("text", "") if isinstance(piece, dict) else piece)
    return f"~~{text}~~" if get_path(piece, "type") == "strikethrough" else text
