"""Picks out, with a few array look-ups for a whole post, the known words that deserve a closer look.

Scoring every word against its look-alikes would cost more than all else together. So for each confusable word and
each common neighbour, a table holds the best odds that any look-alike gets from that side. The two sides' sum is an
upper bound on the odds of the bigram model, and few words pass it.
"""

from itertools import repeat

import numpy as np

from lexnorm_core.lexicon.confusions import Confusions
from lexnorm_core.lexicon.ngrams import PAUSE_ID, STOP_ID, UNKNOWN
from lexnorm_core.lexicon.pairs import AS_FIRST, AS_SECOND, Pairs
from lexnorm_core.lexicon.words import ENGLISH, TARGET, Lexicon
from lexnorm_core.storage import Array, Arrays
from lexnorm_core.text.document import PAUSE, STOP, Document, mark_in

_LOWEST_ODDS = -4.0
_ROWS, _COLUMNS = 4000, 4000
_STEPS_IN_A_NAT = 4
# The first row is for words with no look-alike, and the second for those too rare to have a row.
_NEVER, _ALWAYS = 0, 1
_BROKEN_SLOTS = 1 << 22
_HASH_FACTOR = 2_654_435_761
_MOST_GAPS = 10_000


class _GapIds(dict[str, int]):
    def __missing__(self, gap: str) -> int:
        mark = {"": 0, STOP: STOP_ID, PAUSE: PAUSE_ID}[mark_in(gap)]
        if len(gap) < 10 and len(self) < _MOST_GAPS:
            self[gap] = mark
        return mark


class Screen:
    def __init__(self, lexicon: Lexicon) -> None:
        # Only the words that matter here: a small dictionary stays in the processor's cache.
        self._ids = {lexicon.words[at]: at for at in lexicon.arrays["screen_words"].tolist()}
        self._rows, self._broken = lexicon.arrays["screen_rows"], lexicon.arrays["screen_broken"]
        self._as_first, self._as_second = lexicon.arrays["screen_odds"]
        self._columns = np.arange(len(lexicon.words), dtype=np.int32)
        self._columns[_COLUMNS:] = UNKNOWN
        self._gap_ids = _GapIds()

    def look(self, document: Document) -> tuple[list[int], list[int]]:
        """The positions of words that may stand for others, and of words that may be one with the next."""
        ids = np.fromiter(map(self._ids.get, document.words, repeat(UNKNOWN)), np.int64, len(document.words))
        rows, columns = self._rows[ids], self._columns[ids]
        left = np.frombuffer(bytes(map(self._gap_ids.__getitem__, document.gaps)), np.uint8).astype(np.int32)
        left[0] = left[-1] = STOP_ID
        right, is_space = left[1:].copy(), left[1:-1] == 0
        np.copyto(left[1:-1], columns[:-1], where=is_space)
        np.copyto(right[:-1], columns[1:], where=is_space)
        odds = self._as_second[rows + left[:-1]] + self._as_first[rows + right]
        doubted = (odds > _LOWEST_ODDS * _STEPS_IN_A_NAT).nonzero()[0]
        return doubted.tolist(), self._broken[_slots(ids[:-1], ids[1:])].nonzero()[0].tolist()


def _slots(first: Array, second: Array) -> Array:
    slots: Array = (first * _HASH_FACTOR + second) & (_BROKEN_SLOTS - 1)
    return slots


def build_screen(lexicon: Lexicon, pairs: Pairs) -> Arrays:
    confusions = Confusions(lexicon.arrays)
    confusable = np.flatnonzero(np.diff(lexicon.arrays["confusion_starts"]))
    rows = np.full(len(lexicon.words), _NEVER, np.int32)
    rows[confusable] = _ALWAYS
    odds = np.empty((2, _ROWS, _COLUMNS), np.int8)
    odds[:, _NEVER], odds[:, _ALWAYS] = -60, 60
    unigram = lexicon.ngrams.unigram
    # Ids are in order of frequency.
    for row, typed in enumerate(confusable[confusable < lexicon.ngrams.size][: _ROWS - 2].tolist(), 2):
        rows[typed] = row
        for side in (AS_FIRST, AS_SECOND):
            # Each side's pair holds the words' own frequencies, and the sum must hold those and the typo once.
            sides = [
                pairs.beside_all(meant, side)[:_COLUMNS] + (score - unigram[meant] + unigram[typed]) / 2
                for meant, score in confusions.meant_by(typed)
            ]
            best = np.max(sides, axis=0) - pairs.beside_all(typed, side)[:_COLUMNS]
            odds[side, row] = np.clip(np.ceil(best * _STEPS_IN_A_NAT), -60, 60)
    halves, broken = _broken_words(lexicon), np.zeros(_BROKEN_SLOTS, bool)
    broken[_slots(*halves.T)] = True
    return {
        "screen_words": np.unique(np.concatenate([np.arange(_COLUMNS), confusable, halves.ravel()])),
        "screen_rows": rows * _COLUMNS,
        "screen_odds": odds.reshape(2, -1),
        "screen_broken": broken,
    }


def _broken_words(lexicon: Lexicon) -> Array:
    """The ids of the pairs of words that are rarer than the word that they spell together."""
    ngrams, found = lexicon.ngrams, []
    for whole, word in enumerate(lexicon.words[: ngrams.size]):
        for cut in range(1, len(word)) if lexicon.flags[whole] & (ENGLISH | TARGET) and len(word) > 3 else ():
            parts = word[:cut], word[cut:]
            if parts[0] in lexicon.ids and parts[1] in lexicon.ids:
                first, second = lexicon.ngram_ids(parts)
                follows, at = ngrams.bigram(first, second)
                if at < 0 or not (first and second) or ngrams.unigram[whole] > ngrams.unigram[first] + follows:
                    found.append([lexicon.ids[part] for part in parts])
    return np.array(found)
