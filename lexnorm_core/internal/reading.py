"""For reading posts and the user's files, and for writing files."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.manifest import checksum_of_file
from lexnorm_core.options import KINDS, METHODS, PROFILES
from lexnorm_core.rules.user import UNMATCHABLE, can_be_matched
from lexnorm_core.storage import is_device, replacing
from lexnorm_core.text.html import Elements, read_html
from lexnorm_core.text.links import names_the_address
from lexnorm_core.text.protected import MASKS
from lexnorm_core.text.redaction import redact
from lexnorm_core.watch import watch_list

__all__ = [
    "KINDS",
    "MASKS",
    "METHODS",
    "PROFILES",
    "UNMATCHABLE",
    "can_be_matched",
    "checksum_of_file",
    "html_to_text",
    "is_device",
    "is_listed_misspelling",
    "names_the_address",
    "redact",
    "replacing",
    "watch_list",
]


def html_to_text(html: str, left_out: Elements = ()) -> tuple[str, list[str]]:
    """Returns the text, and the pieces of it that are links."""
    return read_html(html, default_lexicon().trusted, left_out)


def is_listed_misspelling(word: str) -> bool:
    return bool(tables.misspellings().get(word))
