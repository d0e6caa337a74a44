"""Words that are left before any method is asked about them."""

import re

from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.text.document import Document

_LONGEST_ACRONYM = 4
# Laughs, sighs and groans are spelled as the writer likes.
_is_noise = re.compile(
    r"b?[ha]{5,}|[he]{6,}|(?:a+|e+|o+|u+g*)h{2,}|o{2,}h*|[aeo]+w{2,}|[hu]?m{3,}|z{3,}|[xo]{3,}"
).fullmatch


def why_no_word(document: Document, position: int) -> Reason | None:
    """For letters that no list holds. With a reason, they do not count as an unknown word."""
    if _is_noise(document.words[position]):
        return reasons.NOISE
    if not document.is_prose(position):
        return reasons.NOT_PROSE
    return None


def is_acronym(document: Document, position: int) -> bool:
    """An unknown letter, or a short unknown word in capitals among words that are not."""
    written = document.written(position)
    if len(written) == 1:
        return True
    return len(written) <= _LONGEST_ACRONYM and written.isupper() and not document.is_shouted(position)


def is_label(document: Document, position: int) -> bool:
    """A known word in a code, or a single letter that is a capital or is tied to a neighbour."""
    if not document.is_prose(position):
        return True
    written = document.written(position)
    return len(written) == 1 and (written.isupper() or any(document.joiners(position, position)))
