"""Builds the background: word counts, a trigram model and the error models, from a corpus of health text."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence

import numpy as np

from lexnorm_core.lm.ngrams import UNKNOWN_ID, fit_ngrams
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH, NUMBER, PAUSE, STOP
from lexnorm_core.training.embedding import MIN_POSTS
from lexnorm_core.util.storage import Arrays, pack_words
from rebuild.models.corpus import Passage
from rebuild.models.misspellings import Misspelling, find_misspellings, fit_error_models

_is_plain = re.compile(rf"[a-z][a-z']{{0,{MAX_WORD_LENGTH}}}").fullmatch
# These look inside sentences, where the case of a word says something about it.
_find_capitalized = re.compile(r"(?<=[a-z,] )[A-Z][A-Za-z']*").findall
_find_lower_case = re.compile(r"(?<=[a-z,] )[a-z][A-Za-z']*").findall


def build_background(passages: Sequence[Passage]) -> tuple[Arrays, list[Misspelling]]:
    """Returns the arrays, and the misspellings that were found in the text."""
    posts: Counter[str] = Counter()
    edited: Counter[str] = Counter()
    capitalized: Counter[str] = Counter()
    lower_case: Counter[str] = Counter()
    for passage in passages:
        words = passage.words()
        posts.update(words)
        if passage.origin == "edited":
            edited.update(words)
        capitalized.update(words.intersection(map(str.lower, _find_capitalized(passage.text))))
        lower_case.update(words.intersection(_find_lower_case(passage.text)))

    frequent = [word for word, count in posts.most_common() if count >= MIN_POSTS and _is_plain(word)]
    vocabulary = ["?", STOP, PAUSE, NUMBER, *frequent[: 2**16 - 5]]
    ids = {word: at for at, word in enumerate(vocabulary)}
    stream = array("H")
    for passage in passages:
        stream.extend([ids.get(token, UNKNOWN_ID) for token in f" {STOP} ".join([*passage.sentences, ""]).split()])
    capital_share = [(capitalized[word] + 0.5) / (capitalized[word] + lower_case[word] + 1) for word in vocabulary]
    pairs = find_misspellings(posts)
    return {
        "words": pack_words(vocabulary),
        "posts": np.array([posts[word] for word in vocabulary], np.uint32),
        "edited": np.array([edited[word] for word in vocabulary], np.uint32),
        "capitalized": np.array(capital_share, np.float16),
        **fit_ngrams(np.array(stream), len(vocabulary)),
        **fit_error_models(pairs),
    }, pairs
