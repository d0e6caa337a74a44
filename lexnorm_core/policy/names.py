"""Tests for a word that is a name, stands where one does, or is written like one."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, PROPER, TRUSTED
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.text.tokenizer import STOP

_CLASSES = tables.word_classes("classes")


def is_a_listed_name(pair: Pair) -> bool:
    return pair.lexicon.flags_of(pair.typed_words[0]) & (PROPER | ENGLISH | TRUSTED) == PROPER | TRUSTED


def is_capitalized(proposal: Proposal) -> bool:
    return proposal.written[0].isupper() and not proposal.written.isupper()


def is_introduced(proposal: Proposal) -> bool:
    """A capitalized word follows a title or a greeting, as in "Dr. Okafor" and "Hi Dannielle"."""
    if not (proposal.first and is_capitalized(proposal)):
        return False
    previous, gap = proposal.doc.words[proposal.first - 1], proposal.doc.gaps[proposal.first]
    return (previous in _CLASSES["title"] and gap in (" ", ".", ". ")) or (
        previous in _CLASSES["greeting"] and gap == " "
    )


def is_written_like_a_brand(proposal: Proposal) -> bool:
    """It has a capital inside, like "BetterHelp". "HelloMy name is" has only lost a line break."""
    has_hump = is_capitalized(proposal) and inner_capital(proposal.written) > 0
    return has_hump and proposal.pair.meant.partition(" ")[2] not in _CLASSES["opener"]


def is_marked_by_case(proposal: Proposal) -> bool:
    """It is in capitals among words that are not, or has a capital inside its sentence."""
    if proposal.written.isupper():
        return len(proposal.written) > 1 and not proposal.doc.is_shouted(proposal.first)
    return proposal.written[0].isupper() and proposal.doc.token_before(proposal.first) != STOP


def looks_like_a_name(proposal: Proposal) -> bool:
    """It is marked by its case, or has no vowel, like an acronym."""
    return is_marked_by_case(proposal) or set(proposal.pair.typed).isdisjoint("aeiouy")
