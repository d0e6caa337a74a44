"""Tests for a misspelling that may as well stand for another drug or term. `definitions.py` says what a rival is."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED
from lexnorm_core.lexicon.similar import shared_letters
from lexnorm_core.policy import thresholds
from lexnorm_core.policy.definitions import is_rival, rival_drugs
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import SEEN_WEIGHT


def may_be_a_drug(pair: Pair) -> bool:
    """The correction is a listed drug, or is a word that only the counts know."""
    return pair.is_nonword and pair.is_respelling and (pair.brings_drug or not pair.lexicon.has(pair.meant, LISTED))


def has_rival_drug(proposal: Proposal) -> bool:
    """The word is one edit from another drug that people write."""
    pair = proposal.pair
    counts = proposal.counts
    rivals = rival_drugs(pair.lexicon, pair.typed, pair.meant)
    return any([pair.lexicon.weight_of(rival) >= SEEN_WEIGHT or counts.posts(rival) for rival in rivals])


def fits_another_drug(pair: Pair) -> bool:
    """People move the syllables of a long name. "predlisone" has as much of prednisolone in it as of prednisone."""
    is_long_drug = pair.brings_drug and len(pair.typed) >= thresholds.LONG_NAME
    if not (is_long_drug and pair.is_nonword and pair.is_respelling):
        return False
    lexicon = pair.lexicon
    needed = shared_letters(pair.typed, pair.meant)
    return any(
        shared_letters(pair.typed, rival) >= needed
        and OSA.distance(pair.typed, rival) <= pair.distance + thresholds.RIVAL_EDITS_BEHIND
        and lexicon.weight_of(rival) >= max(SEEN_WEIGHT, thresholds.RIVAL_SHARE * lexicon.weight_of(pair.meant))
        and is_rival(lexicon, pair.meant, rival)
        for rival in lexicon.similar_drugs.find(pair.typed)
    )


def may_have_learned_rival(pair: Pair) -> bool:
    is_ordinary = pair.lexicon.flags_of(pair.meant) & (ENGLISH | DRUG) == ENGLISH
    return pair.is_nonword and pair.is_respelling and not is_ordinary


def has_learned_rival(proposal: Proposal) -> bool:
    """A frequent term in the counts, which may be a new drug, is as close as the correction."""
    pair = proposal.pair
    posts = proposal.counts.posts
    return any(
        OSA.distance(pair.typed, rival) <= pair.distance
        and posts(rival) >= max(thresholds.TERM_POSTS, thresholds.FREQUENCY_LEAD * posts(pair.typed))
        # Otherwise it is one more misspelling of the correction.
        and (OSA.distance(rival, pair.meant) > pair.distance or posts(rival) > posts(pair.meant))
        and is_rival(pair.lexicon, pair.meant, rival)
        for rival in proposal.counts.near(pair.typed) - {pair.typed}
    )
