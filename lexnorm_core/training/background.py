"""Builds the background: word counts, a trigram model and a typo model, from a corpus of health text."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.language.ngrams import UNKNOWN_ID, fit_ngrams
from lexnorm_core.language.typos import fit_typos
from lexnorm_core.lexicon.build import sources
from lexnorm_core.lexicon.index import DeletionIndex, build_index
from lexnorm_core.storage import Arrays, pack_words
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH, NUMBER, PAUSE, STOP
from lexnorm_core.training.corpus import MIN_POSTS, Reading

_is_plain = re.compile(rf"[a-z][a-z']{{0,{MAX_WORD_LENGTH}}}").fullmatch
# These look inside sentences, where the case of a word says something about it.
_find_capitalized = re.compile(r"(?<=[a-z,] )[A-Z][A-Za-z']*").findall
_find_lower_case = re.compile(r"(?<=[a-z,] )[a-z][A-Za-z']*").findall


def build_background(readings: Sequence[Reading], pairs: list[tuple[str, str]]) -> Arrays:
    posts: Counter[str] = Counter()
    edited: Counter[str] = Counter()
    capitalized: Counter[str] = Counter()
    lower_case: Counter[str] = Counter()
    for reading in readings:
        words = reading.words()
        posts.update(words)
        if reading.origin == "edited":
            edited.update(words)
        capitalized.update(words.intersection(map(str.lower, _find_capitalized(reading.text))))
        lower_case.update(words.intersection(_find_lower_case(reading.text)))

    frequent = [word for word, count in posts.most_common() if count >= MIN_POSTS and _is_plain(word)]
    vocabulary = ["?", STOP, PAUSE, NUMBER, *frequent[: 2**16 - 5]]
    ids = {word: at for at, word in enumerate(vocabulary)}
    stream = array("H")
    for reading in readings:
        stream.extend([ids.get(token, UNKNOWN_ID) for token in f" {STOP} ".join([*reading.sentences, ""]).split()])
    capital_share = [(capitalized[word] + 0.5) / (capitalized[word] + lower_case[word] + 1) for word in vocabulary]
    return {
        "words": pack_words(vocabulary),
        "posts": np.array([posts[word] for word in vocabulary], np.uint32),
        "edited": np.array([edited[word] for word in vocabulary], np.uint32),
        "capitalized": np.array(capital_share, np.float16),
        **fit_ngrams(np.array(stream), len(vocabulary)),
        **fit_typos([*pairs, *_evident_typos(posts)]),
    }


def _evident_typos(posts: Counter[str]) -> Iterator[tuple[str, str]]:
    """Returns unlisted words one slip from a single, far more frequent word. These teach how this corpus mistypes."""
    listed = {word.lower() for word in sources.english_words()}
    listed |= sources.words_in_names([*sources.drug_names(), *sources.disease_names()])
    targets = [word for word, count in posts.items() if count >= 50 and word in listed and word.isalpha()]
    index = DeletionIndex(build_index([(targets, np.arange(len(targets)), 1)]), "")
    for word, count in posts.items():
        if len(word) > 4 and word not in listed and word.isalpha() and word.isascii():
            near = {targets[at] for at in index.search([word], [1])[1].tolist()}
            close = [target for target in near if OSA.distance(word, target) == 1]
            if len(close) == 1 and posts[close[0]] > 20 * count and word != close[0] + "s":
                yield from [(word, close[0])] * min(count, 3)
