"""Tests for an unknown word that may be right: a drug or a term that no list holds."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.similar import similarity
from lexnorm_core.lm.sounds import sound
from lexnorm_core.policy.definitions import is_plausible_typo
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import (
    FREQUENCY_LEAD,
    LONG_NAME,
    SAME_NAME_SIMILARITY,
    SEEN_WEIGHT,
    TERM_POSTS,
    WELL_KNOWN_WEIGHT,
)


def is_a_frequent_term(proposal: Proposal) -> bool:
    """People keep writing the word, and its correction is not far more frequent."""
    pair = proposal.pair
    counts = proposal.counts
    if counts.posts(pair.typed) < TERM_POSTS or pair.typed in tables.misspellings():
        return False
    # Many people make the same small slip, but not the same large one.
    if pair.is_respelling and pair.distance > 1 and sound(pair.typed) != sound(pair.meant):
        return True
    if min(map(counts.frequency, pair.meant_words)) < FREQUENCY_LEAD * counts.frequency(pair.typed):
        return True
    if not pair.is_respelling or (
        pair.meant in pair.lexicon.everyday and is_plausible_typo(pair.lexicon, pair.typed, pair.meant)
    ):
        return False
    # The background cannot know a new name. Where people write this word more than the other, they mean it.
    return _is_written_more(proposal)


def is_written_apart(proposal: Proposal) -> bool:
    """The writer's community, or the whole feed, keeps a phrase such as "hay fever" in two words."""
    return proposal.counts.posts(proposal.pair.typed) >= TERM_POSTS and _is_written_more(proposal)


def _is_written_more(proposal: Proposal) -> bool:
    """Compares the two spellings in the writer's community if that writes the first often, and else in all."""
    pair = proposal.pair
    counts = proposal.counts
    posts = counts.local_posts if counts.local_posts(pair.typed) >= TERM_POSTS else counts.posts
    return posts(pair.typed) > posts(pair.meant)


def _is_far(pair: Pair) -> bool:
    return pair.is_nonword and pair.is_respelling and not is_plausible_typo(pair.lexicon, pair.typed, pair.meant)


def is_unusual(pair: Pair) -> bool:
    """For a short name, sounding the same is not enough, since brands do: Amyben is not Ambien."""
    if _is_far(pair):
        return True
    is_short_drug = pair.brings_drug and len(pair.typed) < LONG_NAME
    if not (is_short_drug and pair.is_nonword and pair.is_respelling):
        return False
    return not _is_one_slip(pair) and pair.lexicon.edits_by_ear(pair.meant, pair.typed) > 0


def is_half_another_name(pair: Pair) -> bool:
    return pair.brings_drug and 2 * pair.distance >= len(pair.typed) and _is_far(pair)


def _is_one_slip(pair: Pair) -> bool:
    """Another drug would hardly differ by one edit, or by one swap, as "zoplicone" does from zopiclone."""
    is_swap = pair.distance == 2 and sorted(pair.typed) == sorted(pair.meant)
    return pair.distance == 1 or is_swap


def may_be_another_drug(proposal: Proposal) -> bool:
    """Drug names share their parts, so a word may be near one by chance, unless many people write that one."""
    pair = proposal.pair
    # A listed drug that nobody writes is no likelier than an unlisted one.
    if pair.meant.removesuffix("'s") not in pair.lexicon.drugs_in_use and not proposal.counts.posts(pair.meant):
        return pair.is_nonword
    if _is_one_slip(pair):
        return False
    frequency = proposal.counts.frequency(pair.meant)
    if frequency >= TERM_POSTS and similarity(pair.typed, pair.meant) >= SAME_NAME_SIMILARITY:
        return False
    return _is_far(pair) or (pair.is_nonword and frequency < WELL_KNOWN_WEIGHT)


def may_be_another_term(pair: Pair) -> bool:
    """Hardly anybody writes the correction, so an unlisted term is as likely: "hepatogenous" is no "hematogenous"."""
    is_rare = pair.lexicon.weight_of(pair.meant) < SEEN_WEIGHT
    return pair.is_nonword and pair.brings_term and not pair.brings_drug and is_rare
