"""What an edit touches that a drug-safety team cares about."""

import re
from functools import lru_cache

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION, Edit

# The lists of drugs also hold "water" and "iron", which are mostly meant in other ways.
_EVERYDAY_ZIPF = 4.2
_find_words = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*").findall


def recovers_a_drug(edit: Edit, lexicon: Lexicon) -> bool:
    """Returns whether the replacement names a drug that a search of the text as written would have missed."""
    before, after = _words_of(edit)
    return any([_is_drug(word, lexicon) for word in after - before])


def risks_of(edit: Edit, lexicon: Lexicon) -> list[str]:
    """Returns any of "drug", "clinical" and "negation"."""
    before, after = _words_of(edit)
    drugs = {word for word in before ^ after if _is_drug(word, lexicon)}
    found = {
        "drug": bool(drugs),
        "clinical": any(map(lexicon.is_clinical, (before ^ after) - drugs)),
        "negation": any(map(_is_negation, before)) != any(map(_is_negation, after)),
    }
    return [risk for risk, is_there in found.items() if is_there]


def _words_of(edit: Edit) -> tuple[frozenset[str], frozenset[str]]:
    if edit.kind in NOTATION:
        return frozenset(), frozenset()
    return _words_in(edit.original), _words_in(edit.replacement)


@lru_cache(4000)
def _words_in(text: str) -> frozenset[str]:
    return frozenset(_find_words(folded(text)))


def _is_drug(word: str, lexicon: Lexicon) -> bool:
    return lexicon.is_drug(word) and not (lexicon.has(word, ENGLISH) and lexicon.zipf_of(word) > _EVERYDAY_ZIPF)


def _is_negation(word: str) -> bool:
    """Returns whether a word is a negation, with its apostrophe or without."""
    return tables.is_negation(word) or tables.is_negation(tables.bare_contractions().get(word, ""))
