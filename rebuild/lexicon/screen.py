"""Builds the tables that `lexicon/screen.py` reads."""

import numpy as np

from lexnorm_core.lexicon.flags import ENGLISH, TARGET, flagged
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.screen import COLUMNS, PAIR_SLOTS, ROWS, STEPS_IN_A_NAT, pair_slots
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.util.storage import Array, Arrays
from rebuild.lexicon.pairs import AS_FIRST, AS_SECOND, Pairs

# The first row is for words with no look-alike, and the second for those too rare to have a row.
_NEVER = 0
_ALWAYS = 1
_FIRST_OWN_ROW = 2
# In steps. The sum of two sides must fit in a signed byte.
_MAX_ODDS = 60
# A rarer neighbour is read as an unknown word.
_NEIGHBOURS = 4000
# This many of the commonest neighbours have a column to themselves.
_OWN_COLUMNS = 900
# Any two letters are a word of some list, so a shorter word can always be cut.
_MIN_JOINED_LENGTH = 4


def build_screen(lexicon: Lexicon, pairs: Pairs) -> Arrays:
    confusable = np.flatnonzero(np.diff(lexicon.arrays["confusion_starts"]))
    # Ids are in order of frequency.
    with_rows = confusable[confusable < lexicon.ngrams.size][: ROWS - _FIRST_OWN_ROW]
    rows = np.full(len(lexicon.words), _NEVER, np.int32)
    rows[confusable] = _ALWAYS
    columns = np.arange(_NEIGHBOURS)
    columns[_OWN_COLUMNS:] = _OWN_COLUMNS + columns[_OWN_COLUMNS:] % (COLUMNS - _OWN_COLUMNS)
    odds = np.full((2, ROWS, COLUMNS), -_MAX_ODDS, np.int8)
    odds[:, _ALWAYS] = _MAX_ODDS
    for row, typed in enumerate(with_rows.tolist(), _FIRST_OWN_ROW):
        rows[typed] = row
        for side in (AS_FIRST, AS_SECOND):
            # A shared column holds the best odds of its words, so it is still an upper bound.
            np.maximum.at(odds[side, row], columns, _best_odds(lexicon, pairs, typed, side))

    halves = _broken_words(lexicon)
    broken = np.zeros(PAIR_SLOTS, bool)
    for hash_number in (0, 1):
        broken[pair_slots(halves[:, 0], halves[:, 1], hash_number)] = True
    return {
        "screen_rows": rows * COLUMNS,
        "screen_columns": np.append(columns, UNKNOWN_ID),
        "screen_odds": odds.reshape(2, -1),
        "screen_broken": broken,
        "joinable_pairs": halves[_are_right_words(lexicon, halves).all(axis=1)].astype(np.int32),
    }


def _best_odds(lexicon: Lexicon, pairs: Pairs, typed: int, side: int) -> Array:
    """Returns the best odds that any look-alike of a word gets from each neighbour on one side."""
    unigram = lexicon.ngrams.unigram
    # Each side's pair holds the words' own frequencies, and the sum must hold those and the typo once.
    of_look_alikes = [
        pairs.beside_all(meant, side)[:_NEIGHBOURS] + (score - unigram[meant] + unigram[typed]) / 2
        for meant, score in lexicon.confusions_of(typed)
    ]
    best = np.max(of_look_alikes, axis=0) - pairs.beside_all(typed, side)[:_NEIGHBOURS]
    steps: Array = np.clip(np.ceil(best * STEPS_IN_A_NAT), -_MAX_ODDS, _MAX_ODDS)
    return steps.astype(np.int8)


def _are_right_words(lexicon: Lexicon, ids: Array) -> Array:
    """Tells "hay" and "fever" from the pieces of a word that a stray space has cut."""
    is_in_use = (lexicon.arrays["posts"][ids] > 0) & (lexicon.arrays["lengths"][ids] > 2)
    are_right: Array = is_in_use & flagged(lexicon.arrays["flags"][ids], TARGET)
    return are_right


def _broken_words(lexicon: Lexicon) -> Array:
    """Returns the ids of the pairs of words that are rarer than the word that they spell together."""
    ngrams = lexicon.ngrams
    found = []
    for whole, word in enumerate(lexicon.words[: ngrams.size]):
        if not lexicon.flags[whole] & (ENGLISH | TARGET) or len(word) < _MIN_JOINED_LENGTH:
            continue
        for cut in range(1, len(word)):
            parts = (word[:cut], word[cut:])
            if not all(part in lexicon.ids for part in parts):
                continue
            first, second = lexicon.ngram_ids(parts)
            follows, is_seen = ngrams.bigram(first, second)
            is_a_phrase = is_seen and UNKNOWN_ID not in (first, second)
            if not is_a_phrase or ngrams.unigram[whole] > ngrams.unigram[first] + follows:
                found.append(lexicon.ids_of(parts))
    return np.array(found)
