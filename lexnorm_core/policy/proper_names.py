"""Tests for a word that is a name, or stands where one does. The default method has them as features."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, PROPER, TRUSTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.policy.facts import Proposal
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.tokens.doc import Doc

_CLASSES = tables.word_classes("classes")


def is_name(lexicon: Lexicon, word: str) -> bool:
    return lexicon.flags_of(word) & (PROPER | ENGLISH | TRUSTED) == PROPER | TRUSTED


def is_introduced(doc: Doc, position: int) -> bool:
    """A capitalized word follows a title or a greeting, as in "Dr. Okafor" and "Hi Dannielle"."""
    previous = doc.words[position - 1] if position else ""
    gap = doc.gaps[position]
    follows_title = previous in _CLASSES["title"] and gap in (" ", ".", ". ")
    return (follows_title or (previous in _CLASSES["greeting"] and gap == " ")) and _is_capitalized(doc, position)


def is_a_capitalized_name(proposal: Proposal) -> bool:
    pair = proposal.pair
    return is_name(pair.lexicon, pair.typed_words[0]) and _is_capitalized(proposal.doc, proposal.first)


def stands_for_a_name(proposal: Proposal) -> bool:
    return is_introduced(proposal.doc, proposal.first)


def is_written_like_a_brand(proposal: Proposal) -> bool:
    """It has a capital inside, like "BetterHelp". "HelloMy name is" has only lost a line break."""
    has_hump = _is_capitalized(proposal.doc, proposal.first) and inner_capital(proposal.written) > 0
    return has_hump and proposal.pair.meant.partition(" ")[2] not in _CLASSES["opener"]


def _is_capitalized(doc: Doc, position: int) -> bool:
    written = doc.written(position)
    return written[0].isupper() and not written.isupper()
