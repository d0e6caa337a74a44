"""Tests that keep negations, negating prefixes and opposites from being lost or gained."""

import re
from functools import lru_cache

from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from lexnorm_core.lexicon import tables
from lexnorm_core.policy.facts import Pair
from lexnorm_core.policy.thresholds import COMMON_PAIR, MIN_STEM

_GUARDED = tables.word_classes("guarded")
_PREFIXES = tuple(_GUARDED["negating_prefix"])
_OPPOSITES = [pair.split("/")[::order] for pair in _GUARDED["opposite_prefix"] for order in (1, -1)]
_FREE_PREFIXES = _GUARDED["free_prefix"]
_OPPOSITE_PREFIXES = tuple(prefix for prefix, _ in _OPPOSITES)
_CONTRACTED = [word for word in tables.bare_contractions().values() if word.endswith("n't")]
_BARE_NEGATIONS = {word.replace("'", "") for word in _CONTRACTED}
_NEGATIONS = sorted({*_GUARDED["negation"] - {"non", "nope"}, *_CONTRACTED, *_BARE_NEGATIONS})
_VERBS = sorted({word.removesuffix("n't") for word in _CONTRACTED} | {"can", "will", "shall", "am"})
_drop_negating_ending = re.compile(r"(?<![aeiou])nn?$|nn?(?:ae|a|y|ay|ie|ee)$").sub


def _respells_a_negation(pair: Pair) -> bool:
    """The correction is a negation too: "nevr" becomes "never", or "no where" becomes "nowhere"."""
    return pair.brings_negation and (pair.is_nonword or (pair.is_merge and pair.typed_words[0] == "no"))


def drops_a_negation(pair: Pair) -> bool:
    is_dropped = any(tables.is_negation(word) and word not in pair.meant_words for word in pair.typed_words)
    return is_dropped and not _respells_a_negation(pair)


def adds_a_negation(pair: Pair) -> bool:
    return pair.brings_negation and not _respells_a_negation(pair) and pair.typed != "with out"


def makes_or_parts_a_prefix(pair: Pair) -> bool:
    """A merge would make "atypical" of "a typical", or a split "un well" of "unwell". "a little" is only a phrase."""
    if pair.is_respelling:
        return False
    first, second, *_ = pair.typed_words if pair.is_merge else pair.meant_words
    is_also_a_word = first in ("a", "an", "in")
    if len(second) < MIN_STEM or pair.is_merge:
        return len(second) >= MIN_STEM and is_also_a_word and second in pair.lexicon.trusted
    follows, is_seen = pair.lexicon.bigram(first, second)
    return first in _PREFIXES and not (is_also_a_word and is_seen and follows > COMMON_PAIR)


def is_near_a_negation(pair: Pair) -> bool:
    """An unknown word may be a slip or a dialect form of a negation, and its correction does not negate."""
    if any(map(tables.is_negation, pair.meant_words)) or pair.meant in _BARE_NEGATIONS:
        return False
    return any([word not in pair.lexicon.trusted and may_be_a_negation(word) for word in pair.typed_words])


@lru_cache(2000)
def may_be_a_negation(word: str) -> bool:
    if word.endswith(("'t", "'nt")) or extractOne(word, _NEGATIONS, scorer=OSA.distance, score_cutoff=1):
        return True
    # "havnae", "willna" and "didn". The verb may be misspelled too.
    verb = _drop_negating_ending("", word)
    return (
        verb != word
        and len(verb) > 1
        and extractOne(verb, _VERBS, scorer=OSA.distance, score_cutoff=len(verb) > 2) is not None
    )


def may_be_the_opposite(pair: Pair) -> bool:
    return pair.is_respelling and ((not pair.brings_drug and _moves_a_prefix(pair)) or _is_near_an_opposite(pair))


def is_near_the_negated_form(pair: Pair) -> bool:
    """An unknown word is as close to its correction with a negating prefix added or taken off: "nhealthy"."""
    if not (pair.is_nonword and pair.is_respelling):
        return False
    meant = pair.meant
    trusted = pair.lexicon.trusted
    for prefix in _PREFIXES:
        stem = meant.removeprefix(prefix)
        opposite = prefix + stem if stem == meant else stem
        if opposite in trusted and len(stem) >= MIN_STEM and OSA.distance(pair.typed, opposite) <= pair.distance:
            return True
    return False


def _moves_a_prefix(pair: Pair) -> bool:
    """The correction drops a negating prefix, or adds one to a word."""
    for longer, shorter in ((pair.typed, pair.meant), (pair.meant, pair.typed)):
        for prefix in _PREFIXES if longer.startswith(_PREFIXES) else ():
            stem = longer[len(prefix) :]
            differs = longer.startswith(prefix) and len(stem) > 3 and not shorter.startswith(prefix)
            # The lists lack many terms that are the bare stem of a negated one, as "menorrhea" is of "amenorrhea".
            is_word = longer is pair.typed or stem in pair.lexicon.trusted or (stem == shorter and pair.brings_term)
            if differs and is_word and OSA.distance(stem, shorter) < pair.distance:
                return True
    return False


def _is_near_an_opposite(pair: Pair) -> bool:
    """The word is as close to "hypotension" as to "hypertension"."""
    if not pair.meant.startswith(_OPPOSITE_PREFIXES):
        return False
    trusted = pair.lexicon.trusted
    for one, other in [prefixes for prefixes in _OPPOSITES if pair.meant.startswith(prefixes[0])]:
        stem = pair.meant[len(one) :]
        # "hypo" and "hyper" can go before any word or term. "in" and "de" begin many words by chance.
        exists = other + stem in trusted or (one in _FREE_PREFIXES and (stem in trusted or pair.brings_term))
        reach = min(pair.distance, 2) if len(one) < 4 else pair.distance
        if len(stem) > 2 and exists and OSA.distance(pair.typed, other + stem) <= reach:
            return True
    return False
