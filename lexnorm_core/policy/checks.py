"""The table of checks that a correction must pass, in the order in which they are tried.

A veto holds at any confidence. A margin asks for that many times the usual odds: the more harm a wrong correction would
do, the more it needs. Only the first margin that applies counts, so the largest come first.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.policy import doses, names, polarity, rivals, terms, unlisted
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import SURE_FROM_AFAR


class Check(NamedTuple):
    #: `lexnorm explain` shows the name and the reason.
    name: str
    why: str
    #: The check applies where both tests hold. The first sees only the two spellings.
    pair: Callable[[Pair], object] = lambda _: True
    place: Callable[[Proposal], object] | None = None
    #: How many times the usual odds overcome it.
    odds: float = inf
    #: Whether it passes a known misspelling. Every margin does.
    trusts_table: bool = False
    #: Whether the published methods go without it, since their papers have tests of their own.
    default_only: bool = False


def _is_nonword(pair: Pair) -> bool:
    return pair.is_nonword


def _is_cut_off(proposal: Proposal) -> bool:
    return proposal.last + 1 == len(proposal.doc.words) and proposal.doc.gaps[-1].startswith("…")


def _makes_real_words_sensitive(proposal: Proposal) -> bool:
    if proposal.pair.is_merge:
        return proposal.pair.brings_drug
    return proposal.pair.brings_sensitive_word or names.is_marked_by_case(proposal)


# fmt: off
CHECKS = (
    # Vetoes for a word that may be right as it is.
    Check("frequent_term", "it is a frequent term in the counts",
          _is_nonword, unlisted.is_a_frequent_term, default_only=True),
    Check("too_far", "it is too far from its correction",
          unlisted.is_far, lambda proposal: proposal.best.confidence < SURE_FROM_AFAR, default_only=True),

    # Vetoes for doses and numbers.
    Check("dose", "it may be part of a dose", doses.touches_dosing, doses.follows_a_number),
    Check("number_or_unit", "it would change a number or a unit", doses.changes_number_or_unit),
    Check("formulation", "it may end in a formulation or a unit", doses.drops_a_formulation),

    # Vetoes for drugs, terms and other real words.
    Check("drug_name", "it is the name of a drug", terms.changes_a_drug),
    Check("obscenity", "it would add an obscenity", terms.adds_an_obscenity),
    Check("two_terms", "both are medical terms", terms.swaps_two_terms, trusts_table=True),
    Check("medical_term", "it is a medical term", terms.changes_a_term),
    Check("word_to_drug", "it would turn a real word into a drug", lambda pair: pair.is_real_word and pair.brings_drug),
    Check("either_word", "either word makes sense", terms.is_either_word),

    # Vetoes for negations and opposites.
    Check("negation", "it is a negation", polarity.drops_a_negation),
    Check("new_negation", "it would add a negation", polarity.adds_a_negation),
    Check("negating_prefix", "the first part may be a negating prefix", polarity.makes_or_parts_a_prefix),
    Check("near_negation", "it may be a negation", polarity.is_near_a_negation, trusts_table=True),
    Check("opposite", "the correction may mean the opposite", polarity.may_be_the_opposite),
    Check("near_opposite", "it is as close to the opposite word", polarity.is_near_the_negated_form, trusts_table=True),

    # Vetoes for names, and for words that only look like halves.
    Check("name", "it is a name", names.is_a_listed_name, names.is_capitalized),
    Check("place_of_a_name", "it stands where a name does", place=names.is_introduced),
    Check("brand", "it is written like a brand", place=names.is_written_like_a_brand),
    Check("little_word", "both are words, and the second may begin the next phrase", terms.swallows_a_little_word),

    # Vetoes for a word that may as well be another drug or term.
    Check("rival_drug", "it is about as close to another drug",
          rivals.listed_rivals, rivals.has_rival_drug, trusts_table=True),
    Check("rival_term", "another medical term is closer", rivals.has_closer_term, trusts_table=True),
    Check("rival_learned", "it is as close to another frequent term",
          rivals.may_have_learned_rival, rivals.has_learned_rival, trusts_table=True),

    # Margins.
    Check("may_be_another", "it may be a drug or a term that no list holds",
          _is_nonword, unlisted.may_be_another, odds=300),
    Check("replaces_listed", "a word list holds the word as written",
          lambda pair: pair.is_nonword and pair.lexicon.has(pair.typed, LISTED), odds=60),
    Check("cut_off", "it may have been cut off", _is_nonword, _is_cut_off, odds=60),
    Check("removes_term", "it would remove a clinical word, a person or a name",
          terms.removes_a_sensitive_word, odds=30),
    Check("far_from_drug", "it would bring in a drug whose name is more than one slip away",
          lambda pair: pair.is_nonword and pair.brings_drug and not pair.is_plausible_typo, odds=25),
    Check("passes_term", "a clinical word or a drug is also a candidate",
          _is_nonword, rivals.passes_over_a_sensitive_word, odds=5),
    Check("real_to_term", "it would turn a real word into a clinical word, a person or a name",
          lambda pair: not pair.is_nonword, _makes_real_words_sensitive, odds=4),
    Check("in_chatter", "posts with a handle or a hashtag are full of coinages",
          _is_nonword, lambda proposal: proposal.doc.has_handle_or_hashtag(), odds=4),
    Check("adds_drug", "it would bring in a drug", lambda pair: pair.is_nonword and pair.brings_drug, odds=3),
    Check("looks_like_name", "the word is written like a name or an acronym",
          _is_nonword, names.looks_like_a_name, odds=3),
    Check("adds_negation", "it would bring in a negation",
          lambda pair: pair.is_nonword and pair.brings_negation, odds=3),
    Check("adds_term", "it would bring in a clinical word, a person or a name",
          lambda pair: pair.is_nonword and pair.brings_sensitive_word, odds=1.5),
)
# fmt: on
