"""Tests that keep negations, negating prefixes and opposites from being lost or gained."""

import re

from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from lexnorm_core.lexicon import tables
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import COMMON_PAIR, MIN_LEAD_OVER_NEGATION, MIN_STEM

_GUARDED = tables.word_classes("guarded")
_NEGATING_PREFIXES = tuple(_GUARDED["negating_prefix"])
# Each pair in both orders: "hypo" and "hyper", and "hyper" and "hypo".
_OPPOSITES = [pair.split("/")[::order] for pair in _GUARDED["opposite_prefix"] for order in (1, -1)]
_OPPOSITE_PREFIXES = tuple(prefix for prefix, _ in _OPPOSITES)
# "hypo" and "hyper" can go before any word or term. "in" and "de" begin many words by chance.
_FREE_PREFIXES = _GUARDED["free_prefix"]
# These prefixes are also words of their own.
_PREFIXES_THAT_ARE_WORDS = ("a", "an", "in")
# With a shorter stem, a word begins like a negating prefix by chance: "into", "undo".
_MIN_NEGATED_STEM = 4
# A prefix that has an opposite is seldom there by chance, so its stem may be shorter.
_MIN_OPPOSED_STEM = 3
# Prefixes of this length or less differ by few letters, so a distant opposite says nothing.
_MAX_SHORT_PREFIX = 3
# How many edits away the opposite with such a prefix may be.
_SHORT_PREFIX_REACH = 2

_CONTRACTED = [word for word in tables.bare_contractions().values() if word.endswith("n't")]
_BARE_NEGATIONS = {word.replace("'", "") for word in _CONTRACTED}
# Too many unrelated words are one edit from "non" and "nope".
_NEGATIONS = sorted({*_GUARDED["negation"] - {"non", "nope"}, *_CONTRACTED, *_BARE_NEGATIONS})
# The verbs that take a negating ending.
_VERBS = sorted({word.removesuffix("n't") for word in _CONTRACTED} | {"can", "will", "shall", "am"})
# The same verbs as Scots and northern English spell them: "arnae", "wisny", "divn".
_DIALECT_VERBS = _GUARDED["dialect_verb"]
# No English word that people misspell ends so, but any verb in Scots may.
_SCOTS_NOT = "nae"
_drop_negating_ending = re.compile(
    r"""
    (?<![aeiou])nn?$                # "didn"
    | nn?(?:ae|a|y|ay|ie|ee)$       # Scots: "havnae", "willna"
    """,
    re.VERBOSE,
).sub


def _respells_a_negation(pair: Pair) -> bool:
    """The correction is a negation too: "nevr" becomes "never", or "no where" becomes "nowhere"."""
    if not pair.brings_negation:
        return False
    return pair.is_nonword or (pair.is_merge and pair.typed_words[0] == "no")


def drops_a_negation(pair: Pair) -> bool:
    # These are right as they are, and even the nearest negation says something else: "nowt" is "nothing".
    if not _GUARDED["dialect_negation"].isdisjoint(pair.typed_words):
        return True
    is_dropped = any(tables.is_negation(word) and word not in pair.meant_words for word in pair.typed_words)
    return is_dropped and not _respells_a_negation(pair)


def adds_a_negation(pair: Pair) -> bool:
    return pair.brings_negation and not _respells_a_negation(pair) and pair.typed != "with out"


def makes_or_parts_a_prefix(pair: Pair) -> bool:
    """A merge would make "atypical" of "a typical", or a split "un well" of "unwell". "a little" is only a phrase."""
    if pair.is_respelling:
        return False
    first, second, *_ = pair.typed_words if pair.is_merge else pair.meant_words
    if len(second) < MIN_STEM:
        return False
    is_also_a_word = first in _PREFIXES_THAT_ARE_WORDS
    if pair.is_merge:
        return is_also_a_word and second in pair.lexicon.trusted
    log_probability, is_seen = pair.lexicon.bigram(first, second)
    is_a_phrase = is_also_a_word and is_seen and log_probability > COMMON_PAIR
    return first in _NEGATING_PREFIXES and not is_a_phrase


def is_near_a_negation(pair: Pair) -> bool:
    """An unknown word may be a typo or a dialect form of a negation, and its correction does not negate."""
    if any(map(tables.is_negation, pair.meant_words)) or pair.meant in _BARE_NEGATIONS:
        return False
    return any([word not in pair.lexicon.trusted and may_be_a_negation(word) for word in pair.typed_words])


def negation_may_fit(proposal: Proposal) -> bool:
    """The neighbouring words do not rule the negation out, as they rule out "not" in "fot four months"."""
    pair = proposal.pair
    if not pair.is_respelling or _has_form_of_a_negation(pair.typed):
        return True
    before = proposal.doc.token_before(proposal.first)
    after = proposal.doc.token_after(proposal.last)

    def log_probability(word: str) -> float:
        return pair.lexicon.bigram(before, word)[0] + pair.lexicon.bigram(word, after)[0]

    near = [word for word in _NEGATIONS if OSA.distance(pair.typed, word) <= 1]
    # A negation with no apostrophe is rare in the corpus, so the form that has one speaks for it.
    near += [word for word in _CONTRACTED if word.replace("'", "") in near]
    return log_probability(pair.meant) - max(map(log_probability, near)) < MIN_LEAD_OVER_NEGATION


def may_be_a_negation(word: str) -> bool:
    return _is_near(word, _NEGATIONS) or _has_form_of_a_negation(word)


def _has_form_of_a_negation(word: str) -> bool:
    if word.endswith(("'t", "'nt", _SCOTS_NOT)) or word in _GUARDED["dialect_negation"]:
        return True
    verb = _drop_negating_ending("", word)
    if verb == word:
        return False
    if verb in _VERBS or verb in _DIALECT_VERBS:
        return True
    # The verb may be misspelled too, unless it is so short that anything is near it.
    return len(verb) > 2 and _is_near(verb, _VERBS)


def _is_near(word: str, others: list[str]) -> bool:
    """Returns whether a word is one edit at most from one of the others."""
    return extractOne(word, others, scorer=OSA.distance, score_cutoff=1) is not None


def may_be_the_opposite(pair: Pair) -> bool:
    if not pair.is_respelling:
        return False
    # A drug's name may begin like a negating prefix, but has none.
    if not pair.brings_drug and _moves_a_prefix(pair):
        return True
    return _is_near_an_opposite(pair)


def is_near_the_negated_form(pair: Pair) -> bool:
    """An unknown word is as close to its correction with a negating prefix added or taken off: "nhealthy"."""
    if not (pair.is_nonword and pair.is_respelling):
        return False
    meant = pair.meant
    trusted = pair.lexicon.trusted
    for prefix in _NEGATING_PREFIXES:
        stem = meant.removeprefix(prefix)
        opposite = prefix + stem if stem == meant else stem
        if opposite in trusted and len(stem) >= MIN_STEM and OSA.distance(pair.typed, opposite) <= pair.distance:
            return True
    return False


def _moves_a_prefix(pair: Pair) -> bool:
    """The correction drops a negating prefix, or adds one to a word."""
    if _stems_near(pair.typed, pair.meant, pair.distance):
        return True
    for stem in _stems_near(pair.meant, pair.typed, pair.distance):
        # The lists lack many terms that are the bare stem of a negated one, as "menorrhea" is of "amenorrhea".
        if stem in pair.lexicon.trusted or (stem == pair.typed and pair.brings_term):
            return True
    return False


def _stems_near(word: str, other: str, distance: int) -> list[str]:
    """Takes off each negating prefix that `word` has and `other` lacks. Returns the stems that are then nearer."""
    if not word.startswith(_NEGATING_PREFIXES):
        return []
    prefixes = [prefix for prefix in _NEGATING_PREFIXES if word.startswith(prefix) and not other.startswith(prefix)]
    stems = [word.removeprefix(prefix) for prefix in prefixes]
    return [stem for stem in stems if len(stem) >= _MIN_NEGATED_STEM and OSA.distance(stem, other) < distance]


def _is_near_an_opposite(pair: Pair) -> bool:
    """The word is as close to "hypotension" as to "hypertension"."""
    if not pair.meant.startswith(_OPPOSITE_PREFIXES):
        return False
    trusted = pair.lexicon.trusted
    for prefix, other_prefix in _OPPOSITES:
        stem = pair.meant.removeprefix(prefix)
        if stem == pair.meant or len(stem) < _MIN_OPPOSED_STEM:
            continue
        opposite = other_prefix + stem
        can_be_formed = prefix in _FREE_PREFIXES and (stem in trusted or pair.brings_term)
        reach = pair.distance
        if len(prefix) <= _MAX_SHORT_PREFIX:
            reach = min(reach, _SHORT_PREFIX_REACH)
        if (opposite in trusted or can_be_formed) and OSA.distance(pair.typed, opposite) <= reach:
            return True
    return False
