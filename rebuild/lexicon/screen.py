"""Builds the tables that `lexicon/screen.py` reads."""

import numpy as np

from lexnorm_core.lexicon.flags import ENGLISH, TARGET
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.screen import COLUMNS, PAIR_SLOTS, ROWS, STEPS_IN_A_NAT, pair_slots
from lexnorm_core.util.storage import Array, Arrays
from rebuild.lexicon.pairs import AS_FIRST, AS_SECOND, Pairs

# The first row is for words with no look-alike, and the second for those too rare to have a row.
_NEVER = 0
_ALWAYS = 1


def build_screen(lexicon: Lexicon, pairs: Pairs) -> Arrays:
    confusable = np.flatnonzero(np.diff(lexicon.arrays["confusion_starts"]))
    rows = np.full(len(lexicon.words), _NEVER, np.int32)
    rows[confusable] = _ALWAYS
    odds = np.empty((2, ROWS, COLUMNS), np.int8)
    odds[:, _NEVER] = -60
    odds[:, _ALWAYS] = 60
    unigram = lexicon.ngrams.unigram
    # Ids are in order of frequency.
    for row, typed in enumerate(confusable[confusable < lexicon.ngrams.size][: ROWS - 2].tolist(), 2):
        rows[typed] = row
        for side in (AS_FIRST, AS_SECOND):
            # Each side's pair holds the words' own frequencies, and the sum must hold those and the typo once.
            sides = [
                pairs.beside_all(meant, side)[:COLUMNS] + (score - unigram[meant] + unigram[typed]) / 2
                for meant, score in lexicon.confusions_of(typed)
            ]
            best = np.max(sides, axis=0) - pairs.beside_all(typed, side)[:COLUMNS]
            odds[side, row] = np.clip(np.ceil(best * STEPS_IN_A_NAT), -60, 60)
    halves = _broken_words(lexicon)
    broken = np.zeros(PAIR_SLOTS, bool)
    for hash_number in (0, 1):
        broken[pair_slots(halves[:, 0], halves[:, 1], hash_number)] = True
    return {
        "screen_rows": rows * COLUMNS,
        "screen_odds": odds.reshape(2, -1),
        "screen_broken": broken,
    }


def _broken_words(lexicon: Lexicon) -> Array:
    """Returns the ids of the pairs of words that are rarer than the word that they spell together."""
    ngrams = lexicon.ngrams
    found = []
    for whole, word in enumerate(lexicon.words[: ngrams.size]):
        for cut in range(1, len(word)) if lexicon.flags[whole] & (ENGLISH | TARGET) and len(word) > 3 else ():
            parts = word[:cut], word[cut:]
            if parts[0] in lexicon.ids and parts[1] in lexicon.ids:
                first, second = lexicon.ngram_ids(parts)
                follows, is_seen = ngrams.bigram(first, second)
                if not (is_seen and first and second) or ngrams.unigram[whole] > ngrams.unigram[first] + follows:
                    found.append([lexicon.ids[part] for part in parts])
    return np.array(found)
