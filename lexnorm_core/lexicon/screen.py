"""Picks out, with a few array look-ups for a whole batch, the known words that deserve a closer look.

Scoring every word against its look-alikes would cost more than all else together. So for each confusable word and
each common neighbour, a table holds the best odds that any look-alike gets from that side. The two sides' sum is an
upper bound on the odds of the bigram model, and few words pass it.
"""

from lexnorm_core.util.storage import Array, Arrays

#: A rarer confusable word has no row, and always gets a closer look.
ROWS = 4000
#: The commonest neighbours have a column each. The others share theirs, which keeps the table small.
COLUMNS = 1400
#: Odds are stored in one byte, in steps of this size.
STEPS_IN_A_NAT = 4
#: The size of the Bloom filter of broken words.
PAIR_SLOTS = 1 << 22

# With lower odds than these, the ranker has no use for a look-alike.
_MIN_ODDS = -3 * STEPS_IN_A_NAT
# Two large primes, one for each hash of the filter.
_HASH_FACTORS = (2_654_435_761, 2_246_822_519)


class Screen:
    """Each method takes the ids of a `TokenBatch`, and returns indexes into them."""

    def __init__(self, arrays: Arrays) -> None:
        self._rows = arrays["screen_rows"]
        self._columns = arrays["screen_columns"]
        self._is_broken = arrays["screen_broken"]
        self._as_first, self._as_second = arrays["screen_odds"]

    def confusable(self, ids: Array) -> Array:
        """Finds the real words that may stand for others, as "affects" does in "side affects"."""
        rows = self._rows[ids[1:-1]]
        columns = self._columns.take(ids, mode="clip")
        odds = self._as_second[rows + columns[:-2]] + self._as_first[rows + columns[2:]]
        found: Array = (odds > _MIN_ODDS).nonzero()[0] + 1
        return found

    def first_halves(self, ids: Array, is_word: Array) -> Array:
        """Finds the words that may be one with the next, as in "head ache". A Bloom filter gives a few others too."""
        found: Array = (self._is_broken[pair_slots(ids[:-1], ids[1:], 0)] & is_word[:-1]).nonzero()[0]
        return found[self._is_broken[pair_slots(ids[found], ids[found + 1], 1)]] if len(found) else found


def pair_slots(first: Array, second: Array, hash_number: int) -> Array:
    slots: Array = (first * _HASH_FACTORS[hash_number] + second) & (PAIR_SLOTS - 1)
    return slots
