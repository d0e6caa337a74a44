"""Finds misspellings in unlabelled text, and fits the error models to them."""

from collections import Counter
from collections.abc import Iterator, Set
from functools import cache
from math import log

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.index import DeletionIndex, build_index
from lexnorm_core.lexicon.lexicon import TERM_ZIPF
from lexnorm_core.lm.error_model import TypoModel, fit_typos
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.storage import Arrays
from rebuild.lexicon import sources

#: What was typed, and what was meant.
Misspelling = tuple[str, str]

# The meant word is in this many posts, and in this many times as many as its misspelling.
_MIN_POSTS = 20
_MIN_RATIO = 10
# A misspelling counts once for each post, up to this many.
_MAX_USES = 3
_MIN_LENGTH = 5
_LETTERS_FOR_AN_EDIT = 3
# In nats. A word that is several edits away must sound the same or have this typo score, and lead its rivals this far.
_MIN_SCORE = -15.0
_MIN_LEAD = 2.5
# The model of medical words also learns from one in this many of the other pairs, which fills its gaps.
_GENERAL_STEP = 5


def find_misspellings(posts: Counter[str]) -> list[Misspelling]:
    """Takes how many posts hold each word. The slips of one edit teach a first model, which then judges the others."""
    near = dict(_frequent_neighbours(posts))
    known = [(typed, meant) for typed, meant in tables.misspellings().items() if meant.isalpha()]
    pairs = known * _MAX_USES
    for typed, distances in near.items():
        if len(closest := [meant for meant, distance in distances.items() if distance == 1]) == 1:
            pairs += [(typed, closest[0])] * min(posts[typed], _MAX_USES)

    model = TypoModel(fit_typos(pairs))
    for typed, distances in near.items():
        if min(distances.values()) > 1:
            scores = sorted((model.score(meant, typed) + log(posts[meant]), meant) for meant in distances)
            best, meant = scores.pop()
            is_usual = sound(typed) == sound(meant) or model.score(meant, typed) >= _MIN_SCORE
            is_clear = not scores or best - scores[-1][0] >= _MIN_LEAD
            # A word with another ending, or with another word glued on, is no misspelling.
            if is_usual and is_clear and meant[:-1] not in typed and typed not in meant:
                pairs += [(typed, meant)] * min(posts[typed], _MAX_USES)
    return pairs


def fit_error_models(pairs: list[Misspelling]) -> Arrays:
    """Fits one model for all words, and one for drugs and terms, which people spell by ear."""
    zipf = sources.zipf_frequencies("en", "large", TERM_ZIPF)
    medical = [pair for pair in pairs if pair[1] in _medical_words() and pair[1] not in zipf]
    return fit_typos(pairs) | fit_typos(medical + pairs[::_GENERAL_STEP], "medical_")


def _frequent_neighbours(posts: Counter[str]) -> Iterator[tuple[str, dict[str, int]]]:
    """Yields each unlisted word that is near far more frequent listed ones, with their distances."""
    listed = {word.lower() for word in sources.english_words()} | _medical_words() | tables.short_forms()
    targets = [word for word, count in posts.items() if count >= _MIN_POSTS and word in listed and _is_letters(word)]
    index = DeletionIndex(build_index([(targets, np.arange(len(targets)), 2)]), "")
    for word, count in posts.items():
        if len(word) < _MIN_LENGTH or word in listed or word in tables.misspellings() or not _is_letters(word):
            continue
        reach = len(word) // _LETTERS_FOR_AN_EDIT
        found = sorted({targets[at] for at in index.search([word], [min(reach, 2)])[1].tolist()})
        frequent = [meant for meant in found if posts[meant] > _MIN_RATIO * count and word != f"{meant}s"]
        if close := {meant: distance for meant in frequent if (distance := OSA.distance(word, meant)) <= reach}:
            yield word, close


@cache
def _medical_words() -> Set[str]:
    own = [tables.word_list(name) for name in ("drugs", "drugs-abroad", "supplements", "medical")]
    packaged = sources.words_in_names([*sources.drug_names(), *sources.disease_names()])
    return packaged.union(*own) - tables.misspellings().keys()


def _is_letters(word: str) -> bool:
    return word.isalpha() and word.isascii()
