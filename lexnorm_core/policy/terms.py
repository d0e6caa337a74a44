"""Tests that keep drugs, medical terms and other real words from becoming something else."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, MEDICAL
from lexnorm_core.policy.facts import Pair
from lexnorm_core.policy.thresholds import COMMON_ZIPF

_CLASSES = tables.word_classes("classes")
_OBSCENITIES = tables.word_classes("guarded")["obscenity"]
_INTERCHANGEABLE = [_CLASSES["subject"] - {"it"}, _CLASSES["modal"]]


def changes_a_drug(pair: Pair) -> bool:
    return any(pair.lexicon.is_drug(word) and word not in pair.meant_words for word in pair.typed_words)


def adds_an_obscenity(pair: Pair) -> bool:
    return pair.meant in _OBSCENITIES and pair.is_respelling and (pair.is_real_word or pair.distance > 1)


def swaps_two_terms(pair: Pair) -> bool:
    return pair.brings_term and pair.lexicon.has(pair.typed, MEDICAL)


def changes_a_term(pair: Pair) -> bool:
    """A medical term may only become an ordinary word that people are known to confuse it with."""
    if not (pair.is_real_word and pair.is_respelling and pair.lexicon.is_medical_term(pair.typed)):
        return False
    return pair.brings_term or (pair.typed, pair.meant) not in tables.confused_pairs()


def is_either_word(pair: Pair) -> bool:
    """Both are pronouns, or both are modal verbs, so either fits wherever the other does."""
    return pair.is_real_word and any(pair.typed in group and pair.meant in group for group in _INTERCHANGEABLE)


def swallows_a_little_word(pair: Pair) -> bool:
    """A merge would join a whole word to the little word after it, as in "my last pen is"."""
    first, _, second = pair.typed.partition(" ")
    if second not in _CLASSES["little"] or first in _CLASSES["joining"]:
        return False
    return pair.lexicon.has(first, ENGLISH) and pair.lexicon.zipf_of(first) >= COMMON_ZIPF


def removes_a_sensitive_word(pair: Pair) -> bool:
    """A clinical word, a person or a name would go. "breath" for "breathe" names the same thing."""
    is_same = pair.brings_sensitive_word and pair.meant.rstrip("e") == pair.typed.rstrip("e")
    return pair.is_real_word and pair.lexicon.is_sensitive(pair.typed) and not is_same
