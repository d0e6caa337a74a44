"""Words that are left before any method is asked about them."""

from lexnorm_core.policy import reasons
from lexnorm_core.policy.thresholds import MAX_ACRONYM
from lexnorm_core.ranking import Reason
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN


def is_acronym(doc: Doc, position: int) -> bool:
    """Returns whether an unknown word is one letter, or is short and in capitals among words that are not."""
    written = doc.written(position)
    return len(written) == 1 or (len(written) <= MAX_ACRONYM and written.isupper() and not doc.is_shouted(position))


def is_label(doc: Doc, position: int) -> bool:
    """Returns whether a known word is in a code, or is one letter that is a capital or is tied to a neighbour."""
    if not doc.is_prose(position):
        return True
    written = doc.written(position)
    return len(written) == 1 and (written.isupper() or any(doc.joiners(position, position)))


def reason_for_no_ranking(doc: Doc, position: int) -> Reason:
    """Says why an untrusted word has no candidates."""
    if not doc.flags[position] & UNKNOWN:
        return reasons.NOISE
    if not doc.is_prose(position):
        return reasons.NOT_PROSE
    return reasons.ACRONYM if is_acronym(doc, position) else reasons.NO_CANDIDATE
