"""Real words that stand in for others, and the word pairs in which that is worth a look.

Scoring every word of a post against its look-alikes would cost more than all else together. So each pair of
neighbours is hashed into one table, whose bits say whether the trigram model would doubt it.
"""

from collections import defaultdict
from math import log

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.ngrams import STEPS_IN_A_NAT, UNKNOWN
from lexnorm_core.lexicon.words import DRUG, ENGLISH, INFORMAL, TARGET, TRUSTED, Lexicon, sound
from lexnorm_core.storage import Array, Arrays

FIRST_DOUBTED, SECOND_DOUBTED, ONE_WORD = 1, 2, 4
LOWEST_ODDS = -2.5
_TABLE_SIZE = 1 << 24
_HASH_FACTOR = 2_654_435_761
_FEWEST_POSTS = 30
# How often a word is written as one that it is known to be confused with: the least, and the most believed.
_LOWEST_RATE, _HIGHEST_RATE = 0.002, 0.1
_ENDINGS = ("s", "es", "d", "ed", "'s", "ing", "ly")


def _slots(first: Array | int, second: Array | int) -> Array:
    return np.asarray((first * _HASH_FACTOR + second) & (_TABLE_SIZE - 1))


class Confusions:
    def __init__(self, arrays: Arrays) -> None:
        self._table = arrays["pair_doubts"]
        self._starts = arrays["confusion_starts"].data
        self._meant, self._scores = arrays["confusion_meant"].data, arrays["confusion_scores"].data

    def doubts(self, ids: Array) -> Array:
        """The bits of each pair of neighbouring words."""
        return self._table[_slots(ids[:-1], ids[1:])]

    def meant_by(self, typed: int) -> list[tuple[int, float]]:
        """The ids of the words that one may stand for, each with log P(typed | meant)."""
        run = slice(self._starts[typed], self._starts[typed + 1])
        return list(zip(self._meant[run], self._scores[run], strict=True))


def build_confusions(lexicon: Lexicon) -> Arrays:
    pairs = _Pairs(lexicon)
    confusions = _find_confusions(lexicon, pairs)
    table = np.zeros(_TABLE_SIZE, np.uint8)
    _mark_confusions(pairs, confusions, table)
    _mark_broken_words(lexicon, table)
    sizes = np.zeros(len(lexicon.words) + 1, np.int32)
    sizes[[typed + 1 for typed in confusions]] = [len(meant) for meant in confusions.values()]
    ordered = [pair for typed in sorted(confusions) for pair in confusions[typed].items()]
    return {
        "pair_doubts": table,
        "confusion_starts": np.cumsum(sizes, dtype=np.int32),
        "confusion_meant": np.array([meant for meant, _ in ordered], np.int32),
        "confusion_scores": np.array([score for _, score in ordered], np.float32),
    }


def _find_confusions(lexicon: Lexicon, pairs: "_Pairs") -> dict[int, dict[int, float]]:
    scores = {}
    for meant in lexicon.words[: lexicon.ngrams.size]:
        if (
            lexicon.flags_of(meant) & (TARGET | INFORMAL) == TARGET
            and lexicon.posts[lexicon.ids[meant]] >= _FEWEST_POSTS
        ):
            for typed in lexicon.within(meant, 2):
                alike = OSA.distance(typed, meant) == 1 or (len(meant) > 3 and sound(typed) == sound(meant))
                if alike and "'" not in typed + meant and not _is_grammar(typed, meant):
                    scores[typed, meant] = lexicon.typos.score(meant, typed)
    for typed, meant in tables.confused_pairs():
        scores[typed, meant] = log(_confusion_rate(pairs, *lexicon.ngram_ids((typed, meant))))

    confusions: dict[int, dict[int, float]] = defaultdict(dict)
    for (typed, meant), score in sorted(scores.items()):
        flags = lexicon.flags_of(typed)
        plausible = score + log(lexicon.weight_of(meant) / lexicon.weight_of(typed)) > -11
        if flags & TRUSTED and not flags & (DRUG | INFORMAL) and plausible and lexicon.ngram_ids([meant])[0]:
            confusions[lexicon.ids[typed]][lexicon.ids[meant]] = score
    return confusions


def _is_grammar(one: str, other: str) -> bool:
    """Whether two words are forms of one. Choosing between those is grammar, which is left as written."""
    if one[:-1] == other[:-1] and {one[-1], other[-1]} == {"s", "d"} and len(one) > 3:
        return True
    short, long = sorted((one, other), key=len)
    return len(short) > 2 and long.startswith(short) and long[len(short) :] in _ENDINGS


class _Pairs:
    """The log probabilities of a word beside each other word, where it comes first and where it comes second."""

    def __init__(self, lexicon: Lexicon) -> None:
        arrays, size = lexicon.arrays, lexicon.ngrams.size
        self._weight, self._size = lexicon.weight, size
        firsts = np.repeat(np.arange(size), arrays["bigrams_of_word"])
        seconds = arrays["second"].astype(np.int64)
        joint = arrays["unigram"][firsts] - arrays["bigram_cost"] / STEPS_IN_A_NAT
        self.one_sighting = float(np.exp(joint.min()))
        self._alone = {FIRST_DOUBTED: arrays["unigram"] + arrays["word_backoff"], SECOND_DOUBTED: arrays["novel"]}
        self.seen: dict[int, list[tuple[Array, Array]]] = {}
        for side, own, other in ((FIRST_DOUBTED, firsts, seconds), (SECOND_DOUBTED, seconds, firsts)):
            order = np.argsort(own, kind="stable")
            bounds = np.searchsorted(own[order], np.arange(1, size))
            self.seen[side] = list(zip(np.split(other[order], bounds), np.split(joint[order], bounds), strict=True))

    def beside_all(self, word: int, side: int) -> Array:
        own, other = self._alone[side], self._alone[FIRST_DOUBTED + SECOND_DOUBTED - side]
        if word >= self._size:
            scores = other + own[-1] + log(self._weight[word] / self._weight[self._size - 1])
        else:
            scores = other + own[word]
            neighbours, seen_scores = self.seen[side][word]
            scores[neighbours] = seen_scores
        return np.asarray(scores)


def _confusion_rate(pairs: _Pairs, typed: int, meant: int) -> float:
    """How often the background has `typed` for `meant`, judged where it is too rare to have a use of its own."""
    if UNKNOWN in (typed, meant):
        return _LOWEST_RATE
    sides = [(pairs.beside_all(typed, side), *pairs.seen[side][meant]) for side in pairs.seen]
    as_typed = np.exp(np.concatenate([scores[neighbours] for scores, neighbours, _ in sides]))
    as_meant = np.exp(np.concatenate([scores for _, _, scores in sides]))
    rate = _HIGHEST_RATE
    for _ in range(10):
        explained = (as_typed <= 2 * rate * as_meant) & (as_meant > 20 * pairs.one_sighting)
        rate = as_typed[explained].sum() / (as_meant[explained].sum() + 100 * pairs.one_sighting)
    return float(np.clip(rate, _LOWEST_RATE, _HIGHEST_RATE))


def _mark_confusions(pairs: _Pairs, confusions: dict[int, dict[int, float]], table: Array) -> None:
    for side, seen in pairs.seen.items():
        for typed, alternatives in confusions.items():
            as_typed = pairs.beside_all(typed, side)
            for meant, score in alternatives.items():
                beside, as_meant = seen[meant]
                beside = beside[(as_meant + score - as_typed[beside] > LOWEST_ODDS) & (beside != UNKNOWN)]
                table[_slots(typed, beside) if side == FIRST_DOUBTED else _slots(beside, typed)] |= side


def _mark_broken_words(lexicon: Lexicon, table: Array) -> None:
    ngrams = lexicon.ngrams
    for whole, word in enumerate(lexicon.words[: ngrams.size]):
        if lexicon.flags[whole] & ENGLISH or lexicon.flags[whole] & TARGET:
            for cut in range(1, len(word)):
                parts = word[:cut], word[cut:]
                if parts[0] in lexicon.ids and parts[1] in lexicon.ids:
                    first, second = lexicon.ngram_ids(parts)
                    follows, at = ngrams.bigram(first, second)
                    if at < 0 or not (first and second) or ngrams.unigram[whole] > ngrams.unigram[first] + follows:
                        table[_slots(lexicon.ids[parts[0]], lexicon.ids[parts[1]])] |= ONE_WORD
