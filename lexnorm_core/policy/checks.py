"""The table of checks that a correction must pass, in the order in which they are tried.

A veto holds at any confidence. A margin asks for that many times the usual odds: the more harm a wrong correction would
do, the more it needs. Only the first margin that applies counts, so the largest come first.
"""

from collections.abc import Callable
from math import inf
from typing import Literal, NamedTuple

from lexnorm_core.policy import doses, polarity, rivals, terms, thresholds, unlisted
from lexnorm_core.policy import proper_names as names
from lexnorm_core.policy.facts import Pair, Proposal


class Check(NamedTuple):
    #: `lexnorm explain` shows the name and the reason.
    name: str
    why: str
    #: The check applies where both tests hold. `pair` sees only the two spellings, and `place` sees the post.
    pair: Callable[[Pair], object] = lambda _: True
    place: Callable[[Proposal], object] | None = None
    #: How many times the usual odds overcome it.
    odds: float = inf
    #: Whether it lets a correction through that the table of misspellings gives. Every margin does.
    trusts_table: bool = False
    #: The methods that it holds for.
    methods: Literal["all", "default", "published"] = "all"


# fmt: off
CHECKS = (
    # The counts protect a word. The published methods have tests of their own for that.
    Check("frequent_term", "it is a frequent term in the counts",
          lambda pair: pair.is_nonword, unlisted.is_a_frequent_term, methods="default"),

    Check("written_apart", "the counts have these words apart more often than joined",
          lambda pair: pair.is_merge and not pair.has_unknown_word, unlisted.is_written_apart, methods="default"),

    # Vetoes for doses and numbers.
    Check("dose", "it may be part of a dose", doses.touches_dosing, doses.follows_a_number),
    Check("number_or_unit", "it would change a number or a unit", doses.changes_number_or_unit),
    Check("formulation", "it may end in a formulation or a unit", doses.drops_a_formulation),

    # Vetoes for turning one drug or term into another.
    Check("drug_name", "it is the name of a drug", terms.changes_a_drug),
    Check("two_terms", "both are medical terms", terms.swaps_two_terms, trusts_table=True),
    Check("medical_term", "it is a medical term", terms.changes_a_term),
    Check("rival_drug", "it is one edit from another drug",
          rivals.may_be_a_drug, rivals.has_rival_drug, trusts_table=True),
    Check("rival_by_letters", "its letters fit another drug as well", rivals.fits_another_drug, trusts_table=True),
    Check("rival_learned", "it is as close to another frequent term",
          rivals.may_have_learned_rival, rivals.has_learned_rival, trusts_table=True),

    Check("far_from_drug", "half of its letters would change, so it may be another drug",
          unlisted.is_half_another_name, trusts_table=True),
    # Vetoes for negations and opposites.
    Check("negation", "it is a negation", polarity.drops_a_negation),
    Check("new_negation", "it would add a negation", polarity.adds_a_negation),
    Check("negating_prefix", "the first part may be a negating prefix", polarity.makes_or_parts_a_prefix),
    Check("near_negation", "it may be a negation", polarity.is_near_a_negation, polarity.negation_may_fit),
    Check("opposite", "the correction may mean the opposite", polarity.may_be_the_opposite),
    Check("near_opposite", "it is as close to the opposite word", polarity.is_near_the_negated_form, trusts_table=True),

    Check("obscenity", "it would add an obscenity", terms.adds_an_obscenity),

    # The default method's ranker has learned these. The published methods cannot.
    Check("word_to_drug", "it would turn a real word into a drug",
          lambda pair: pair.is_real_word and pair.brings_drug, methods="published"),
    Check("name", "it is a name", place=names.is_a_capitalized_name, methods="published"),
    Check("place_of_a_name", "it stands where a name does", place=names.stands_for_a_name, methods="published"),
    Check("brand", "it is written like a brand", place=names.is_written_like_a_brand, methods="published"),

    # Margins. They say how much more a wrong edit of this sort would cost than a missed one.
    Check("may_be_another", "it may be another drug, which no list holds",
          lambda pair: pair.brings_drug, unlisted.may_be_another_drug,
          odds=thresholds.OTHER_DRUG_ODDS),
    Check("rival_term", "it may be another medical term, which no list holds",
          unlisted.may_be_another_term, odds=thresholds.OTHER_TERM_ODDS),
    Check("removes_term", "it would remove a clinical word, a person or a name",
          terms.removes_a_sensitive_word, odds=thresholds.REMOVING_ODDS),
    Check("too_far", "the typo would be an unusual one", unlisted.is_unusual, odds=thresholds.FAR_ODDS),
)
# fmt: on
