"""Tests for an unknown word that may be right: a drug or a term that no list holds."""

import numpy as np

from lexnorm_core.language.context import A_DRUG
from lexnorm_core.lexicon import tables
from lexnorm_core.policy import thresholds
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import FREQUENCY_LEAD, TERM_POSTS


def is_a_frequent_term(proposal: Proposal) -> bool:
    """People keep writing the word, and its correction is not far more frequent."""
    pair, counts = proposal.pair, proposal.counts
    if counts.posts(pair.typed) < TERM_POSTS or pair.typed in tables.misspellings():
        return False
    if min(map(counts.frequency, pair.meant_words)) < FREQUENCY_LEAD * counts.frequency(pair.typed):
        return True
    if not pair.is_respelling or (pair.meant in pair.lexicon.everyday and pair.is_plausible_typo):
        return False
    # The background cannot know a new name. Where people write this word more than the other, they mean it.
    posts = counts.local_posts if counts.local_posts(pair.typed) >= TERM_POSTS else counts.posts
    return posts(pair.typed) > posts(pair.meant)


def is_far(pair: Pair) -> bool:
    return pair.is_nonword and pair.distance > thresholds.NEAR_EDITS and not pair.is_plausible_typo


def may_be_another(proposal: Proposal) -> bool:
    return _is_far_from_a_name(proposal) or _stands_for_a_drug(proposal)


def _is_far_from_a_name(proposal: Proposal) -> bool:
    """Names of drugs and terms are made of the same few parts, so two real ones are often close."""
    pair = proposal.pair
    if not (pair.brings_drug or pair.brings_term):
        return False
    if (frequency := proposal.counts.frequency(pair.meant)) >= thresholds.SEEN_WEIGHT:
        # People jumble the letters of a long name that they know well: "amlopodine".
        is_jumbled = frequency >= thresholds.WELL_KNOWN_WEIGHT and set(pair.typed) <= set(pair.meant)
        return pair.brings_drug and not (is_jumbled or pair.is_plausible_typo)
    has_other_letter = len(pair.typed) == len(pair.meant) and sorted(pair.typed) != sorted(pair.meant)
    if pair.sounds_alike:
        return pair.distance > 1 and pair.brings_drug
    return pair.distance > 1 or has_other_letter


def _stands_for_a_drug(proposal: Proposal) -> bool:
    """The place calls for a drug, and the candidate is none."""
    pair, lexicon = proposal.pair, proposal.pair.lexicon
    # A word that only the counts know may well be a new drug.
    is_learned = pair.meant not in lexicon.familiar and proposal.counts.posts(pair.meant) > 0
    if pair.brings_drug or is_learned or not pair.is_respelling:
        return False
    is_well_known = lexicon.weight_of(pair.meant) >= thresholds.WELL_KNOWN_WEIGHT
    if is_well_known and len(pair.meant) >= thresholds.LONG_WORD and pair.distance == 1:
        return False
    drug_fit, own_fit = _fits(proposal)
    return drug_fit > max(thresholds.DRUG_PLACE_FIT, own_fit)


def _fits(proposal: Proposal) -> tuple[float, float]:
    """Returns how well a rare drug and the candidate fit the place. The default method has worked that out."""
    evidence, resources = proposal.best.evidence, proposal.resources
    if "place_drug" in evidence:
        return float(evidence["place_drug"]), float(evidence["context_fit"])
    model = resources.context_model
    vector = model.encode(resources.context_of(proposal.doc, proposal.first, proposal.last))
    own = model.fit(vector, np.array(resources.lexicon.ids_of([proposal.pair.meant])))
    return model.class_fits(vector).item(A_DRUG), own.item()
