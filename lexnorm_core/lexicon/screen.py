"""Picks out, with a few array look-ups for a whole batch of posts, the known words that deserve a closer look.

Scoring every word against its look-alikes would cost more than all else together. So for each confusable word and
each common neighbour, a table holds the best odds that any look-alike gets from that side. The two sides' sum is an
upper bound on the odds of the bigram model, and few words pass it.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple, TypeVar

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
_LOWEST_STEPS = _LOWEST_ODDS * _STEPS_IN_A_NAT
# The first row is for words with no look-alike, and the second for those too rare to have a row.
_NEVER, _ALWAYS = 0, 1
_BROKEN_SLOTS = 1 << 22
_HASH_FACTOR = 2_654_435_761
_MOST_GAPS = 10_000
_EDGE = np.array([UNKNOWN])
Ids = TypeVar("Ids", int, Array)


class Suspects(NamedTuple):
    #: The positions of words that may stand for others.
    misfits: list[int]
    #: And of words that may be one with the next.
    halves: list[int]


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

    def look(self, documents: Sequence[Document]) -> list[Suspects]:
        """The posts are laid end to end. Each one's last gap is paired with a word that is none, to end it."""
        words: list[str] = []
        gaps: list[str] = []
        starts = []
        for document in documents:
            starts.append(len(words))
            words += document.words
            words.append("")
            gaps += document.gaps
            gaps[starts[-1]] = gaps[-1] = STOP
        gaps.append(STOP)
        ids = np.fromiter(map(self._ids.get, words, repeat(UNKNOWN)), np.int64, len(words))
        marks = np.frombuffer(bytes(map(self._gap_ids.__getitem__, gaps)), np.uint8)
        rows, columns = self._rows[ids], self._columns[np.concatenate((_EDGE, ids, _EDGE))]
        left = np.where(marks[:-1], marks[:-1], columns[:-2])
        right = np.where(marks[1:], marks[1:], columns[2:])
        odds = self._as_second[rows + left] + self._as_first[rows + right]
        found = [Suspects([], []) for _ in documents]
        for post, position in _by_post(odds > _LOWEST_STEPS, starts):
            found[post].misfits.append(position)
        for post, position in _by_post(self._broken[_slots(ids[:-1], ids[1:])], starts):
            if position + 1 < len(documents[post].words):
                found[post].halves.append(position)
        return found

    def look_at(self, document: Document, positions: Iterable[int]) -> Suspects:
        """As `look`, for a few words of one post, where arrays would cost more than they save."""
        found, words, id_of = Suspects([], []), document.words, self._ids.get
        for at in positions:
            own = id_of(words[at], UNKNOWN)
            following = id_of(words[at + 1], UNKNOWN) if at + 1 < len(words) else None
            if row := self._rows.item(own):
                left = self._column(document.gaps[at], id_of(words[at - 1], UNKNOWN) if at else None)
                right = self._column(document.gaps[at + 1], following)
                if self._as_second.item(row + left) + self._as_first.item(row + right) > _LOWEST_STEPS:
                    found.misfits.append(at)
            if following is not None and self._broken.item(_slots(own, following)):
                found.halves.append(at)
        return found

    def _column(self, gap: str, neighbour: int | None) -> int:
        if neighbour is None:
            return STOP_ID
        return self._gap_ids[gap] or (neighbour if neighbour < _COLUMNS else UNKNOWN)


def _by_post(is_chosen: Array, starts: list[int]) -> Iterator[tuple[int, int]]:
    for at in is_chosen.nonzero()[0].tolist():
        post = bisect_right(starts, at) - 1
        yield post, at - starts[post]


def _slots(first: Ids, second: Ids) -> Ids:
    slots: Ids = (first * _HASH_FACTOR + second) & (_BROKEN_SLOTS - 1)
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
