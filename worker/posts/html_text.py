"""Reads the HTML of a platform's payload."""

from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.text.html import Elements, read_html


def html_to_text(html: str, left_out: Elements = ()) -> tuple[str, list[str]]:
    """Returns the text, and the pieces of it that are links."""
    return read_html(html, default_lexicon().trusted, left_out)
