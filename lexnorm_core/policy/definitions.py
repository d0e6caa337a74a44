"""The three notions that the candidate finder, the ranker and the policy share."""

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.lexicon.lexicon import Lexicon, sound
from lexnorm_core.policy.thresholds import ENDING, PLAUSIBLE_TYPO_SCORE, SHARED_STEM


def is_plausible_typo(lexicon: Lexicon, typed: str, meant: str) -> bool:
    """Returns whether people make such a slip: it is one edit, or sounds the same, or is usual by the error model."""
    if OSA.distance(typed, meant) == 1 or sound(typed) == sound(meant):
        return True
    return lexicon.typos.score(meant, typed) >= PLAUSIBLE_TYPO_SCORE


def is_known_misspelling(typed: str, meant: str) -> bool:
    """Returns whether the table of misspellings gives this very correction."""
    return tables.misspellings().get(typed) == meant


def is_rival(lexicon: Lexicon, meant: str, other: str) -> bool:
    """Returns whether another reading would say something else. A form of the same word or drug would not."""
    if lexicon.same_drug(meant, other) or meant.rstrip("es") == other.rstrip("es"):
        return False
    # The names of two drugs may differ only in their last letters. So may an unlisted word, or a pair of words.
    if any(lexicon.is_drug(word) or not lexicon.has(word, LISTED) for word in (meant, other)):
        return meant not in other.split()
    return Prefix.similarity(meant, other) < min(len(meant) - ENDING, len(other) - ENDING, SHARED_STEM)
