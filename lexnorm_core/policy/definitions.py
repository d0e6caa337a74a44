"""The three notions that the candidate finder, the ranker and the policy share."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.sounds import sound
from lexnorm_core.policy.thresholds import PLAUSIBLE_TYPO_SCORE


def is_plausible_typo(lexicon: Lexicon, typed: str, meant: str) -> bool:
    """Returns whether people make such a slip: it is one edit, or sounds the same, or is usual by the error model."""
    if OSA.distance(typed, meant) == 1 or sound(typed) == sound(meant):
        return True
    return lexicon.typo_score(meant, typed) >= PLAUSIBLE_TYPO_SCORE


def is_known_misspelling(typed: str, meant: str) -> bool:
    """Returns whether the table of misspellings gives this very correction."""
    return tables.misspellings().get(typed) == meant


def is_rival(lexicon: Lexicon, meant: str, other: str) -> bool:
    """Returns whether another reading would say something else. A plural, or a name of the same drug, would not."""
    return not lexicon.same_drug(meant, other) and meant.rstrip("es") != other.rstrip("es")


def rival_drugs(lexicon: Lexicon, typed: str, meant: str) -> list[str]:
    """Returns the listed drugs that are one edit from a word, and are rivals of its correction."""
    return [name for name in lexicon.drugs_one_edit_from([typed])[0] if is_rival(lexicon, meant, name)]
