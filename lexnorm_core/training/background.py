"""Builds the background: word counts, a trigram model and a typo model, from a corpus of health text."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import sources
from lexnorm_core.lexicon.index import DeletionIndex, build_index
from lexnorm_core.lexicon.ngrams import STOP_ID, UNKNOWN, fit_ngrams
from lexnorm_core.lexicon.typos import fit_typos
from lexnorm_core.storage import Arrays, pack_words
from lexnorm_core.text.document import MAX_WORD_LENGTH, NUMBER, PAUSE, STOP, Document

# A word seen in fewer posts could identify its writer.
_FEWEST_POSTS = 5
_PASSAGE = 7
_is_plain = re.compile(rf"[a-z][a-z']{{0,{MAX_WORD_LENGTH}}}").fullmatch
_find_capitalized = re.compile(r"(?<=[a-z,] )[A-Z][A-Za-z']*").findall
_find_lower_case = re.compile(r"(?<=[a-z,] )[a-z][A-Za-z']*").findall


@dataclass(frozen=True)
class Corpus:
    posts: Sequence[str]
    # Edited prose, whose words can be taken as correct.
    edited: Sequence[str]
    # Other copies of `posts` that kept their contractions. Only those and their sentences are counted.
    copies: Sequence[str] = ()


class SentenceFilter:
    """Drops the sentences of some texts wherever they turn up: threads repeat the posts."""

    def __init__(self, held_out: Iterable[str]) -> None:
        self._banned = {
            passage for text in held_out for sentence in _sentences(text) for passage in _passages(sentence)
        }

    def sentences(self, text: str) -> list[list[str]]:
        return [sentence for sentence in _sentences(text) if self._banned.isdisjoint(_passages(sentence))]


def build_background(corpus: Corpus, pairs: list[tuple[str, str]], held_out: Iterable[str]) -> Arrays:
    """Nothing is learned from sentences of `held_out`, so that those posts stay fit for training and measuring."""
    unseen = SentenceFilter(held_out)
    posts: Counter[str] = Counter()
    edited: Counter[str] = Counter()
    capitalized: Counter[str] = Counter()
    lower_case: Counter[str] = Counter()
    distinct: dict[str, None] = {}
    for texts in (corpus.posts, corpus.edited, corpus.copies):
        for text in texts:
            kept = unseen.sentences(text)
            distinct.update(dict.fromkeys(map(" ".join, kept)))
            words = set(chain.from_iterable(kept))
            if texts is corpus.copies:
                posts.update(word for word in words if "'" in word)
                continue
            posts.update(words)
            if texts is corpus.edited:
                edited.update(words)
            capitalized.update(words.intersection(map(str.lower, _find_capitalized(text))))
            lower_case.update(words.intersection(_find_lower_case(text)))

    frequent = [word for word, count in posts.most_common() if count >= _FEWEST_POSTS and _is_plain(word)]
    vocabulary = ["?", STOP, PAUSE, NUMBER, *frequent[: 2**16 - 5]]
    ids = {word: at for at, word in enumerate(vocabulary)}
    stream = array("H")
    for sentence in distinct:
        stream.extend([ids.get(token, UNKNOWN) for token in sentence.split()])
        stream.append(STOP_ID)
    capital_share = [(capitalized[word] + 0.5) / (capitalized[word] + lower_case[word] + 1) for word in vocabulary]
    return {
        "words": pack_words(vocabulary),
        "posts": np.array([posts[word] for word in vocabulary], np.uint32),
        "edited": np.array([edited[word] for word in vocabulary], np.uint32),
        "capitalized": np.array(capital_share, np.float16),
        **fit_ngrams(np.array(stream), len(vocabulary)),
        **fit_typos([*pairs, *_evident_typos(posts)]),
    }


def _sentences(text: str) -> list[list[str]]:
    return [tokens for part in " ".join(Document(text).tokens()).split(STOP) if (tokens := part.split())]


def _passages(sentence: list[str]) -> list[tuple[str, ...]]:
    """Runs of words long enough to tell that a sentence is a copy, even where its contractions were expanded."""
    return list(zip(*(sentence[at:] for at in range(_PASSAGE)), strict=False)) or [tuple(sentence)]


def _evident_typos(posts: Counter[str]) -> Iterator[tuple[str, str]]:
    """Unlisted words one slip from a single, far more frequent word. These teach how this corpus mistypes."""
    listed = {word.lower() for word in sources.english_words()}
    listed |= sources.words_in([*sources.drug_names(), *sources.disease_names()])
    targets = [word for word, count in posts.items() if count >= 50 and word in listed and word.isalpha()]
    index = DeletionIndex(build_index([(targets, np.arange(len(targets)), 1)]), "")
    for word, count in posts.items():
        if len(word) > 4 and word not in listed and word.isalpha() and word.isascii():
            near = {targets[at] for run in index.near(word, 1) for at in run.tolist()}
            close = [target for target in near if OSA.distance(word, target) == 1]
            if len(close) == 1 and posts[close[0]] > 20 * count and word != close[0] + "s":
                yield from [(word, close[0])] * min(count, 3)
