"""How people mistype: the probability of what was typed, given the word that was meant.

Two spellings differ by a few changes, such as "ei" typed as "ie". The model counts how often each change was made in
known misspellings, and how many chances there were to make it. "^" and "$" stand for the edges of a word.
"""

from collections import Counter
from collections.abc import Iterable
from math import log
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from lexnorm_core.util.memo import Memo
from lexnorm_core.util.storage import Arrays, pack_words, unpack_words

# Longer changes are too rare to count.
_MAX_CHANGE_LENGTH = 3
# What was counted once may be chance, and would make the table far larger.
_MIN_COUNT = 2
# The share of words that people misspell. The pairs that the model is fitted to are all misspelled.
_LOG_ERROR_RATE = log(0.01)
# Fingers make typos that no list of misspellings has seen, so this share of the prior is always added.
_UNSEEN_SHARE = 0.1
# The same few changes come up in most candidates, and this many hold them.
_REMEMBERED_CHANGES = 50_000

# Each estimate is smoothed with one that knows less. These say how many chances that one counts for.
# The prior, in the estimate that knows only the change:
_WEIGHT_OF_PRIOR = 300
# That estimate, in those that know the letter on one side:
_WEIGHT_OF_PLAIN = 150
# Their mean, in the estimate that knows both sides:
_WEIGHT_OF_ONE_SIDE = 60

# The priors: how likely each kind of change is before any is counted.
# Two letters trade positions: "ie" for "ei".
_SWAP = 0.01
# Two letters trade positions around a third, as the syllables of a long name do.
_FAR_SWAP = 0.003
# One letter is left out.
_OMISSION = 0.03
# A letter is doubled, or a neighbouring key is struck.
_NEAR_KEY = 0.003
# Any other letter is struck.
_FAR_KEY = 0.0003
# A change of several letters starts from this.
_LONG_CHANGE = 0.3
# Each letter that it puts in is one of many, and so makes it far less likely.
_FOR_EACH_TYPED = 0.02
# Each letter that it takes out makes it somewhat less likely.
_FOR_EACH_MEANT = 0.15

_KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
# Each key's row and column. A row starts half a key to the right of the one above it.
_KEYS = {key: (row, column + row / 2) for row, keys in enumerate(_KEY_ROWS) for column, key in enumerate(keys)}
NEIGHBOURING_KEYS = frozenset(
    one + other
    for one, (row, column) in _KEYS.items()
    for other, (other_row, other_column) in _KEYS.items()
    if one != other and abs(row - other_row) <= 1 and abs(column - other_column) <= 1
)

#: The letter before, the letters meant, the letters typed, and the letter after.
Change = tuple[str, str, str, str]
# An offset that no change touches, even across one letter.
_NOWHERE = -2


def changes(meant: str, typed: str) -> list[Change]:
    """Returns how two spellings differ. Edits that touch are one change, and so is a swap of two letters."""
    meant = f"^{meant}$"
    typed = f"^{typed}$"
    found: list[Change] = []
    # Where the last change starts in each spelling, and where it ends in `meant`.
    start = _NOWHERE
    typed_start = _NOWHERE
    last_end = _NOWHERE
    operations: list[Any] = Levenshtein.editops(meant, typed).as_list()
    for operation, at, typed_at in operations:
        end = at if operation == "insert" else at + 1
        typed_end = typed_at if operation == "delete" else typed_at + 1
        completes_a_swap = at == last_end + 1 and meant[start:end] == typed[typed_start:typed_end][::-1]
        if at == last_end or completes_a_swap:
            del found[-1]
        else:
            start = at
            typed_start = typed_at
        last_end = end
        found.append((meant[start - 1], meant[start:end], typed[typed_start:typed_end], meant[end]))
    return found


class TypoModel:
    def __init__(self, arrays: Arrays, prefix: str = "") -> None:
        keys = unpack_words(arrays[f"{prefix}typo_keys"])
        counts = arrays[f"{prefix}typo_counts"].tolist()
        #: How often each change was made ("ei>ie"), and how many chances there were to make it ("ei").
        self.counts: dict[str, int] = dict(zip(keys, counts, strict=True))
        self._change_score = Memo(self._score_change, _REMEMBERED_CHANGES).__getitem__

    def score(self, meant: str, typed: str) -> float:
        """Returns log P(typed | meant)."""
        return _LOG_ERROR_RATE + sum(map(self._change_score, changes(meant, typed)))

    def edit_weight(self, change: Change) -> float:
        """Returns the cost of a change in a weighted edit distance: 1 for each letter if never seen, less if common."""
        _, meant, typed, _ = change
        seen = self.counts.get(f"{meant}>{typed}", 0)
        return 1 / (1 + log(seen)) if seen else max(len(meant), len(typed))

    def _score_change(self, change: Change) -> float:
        before, meant, typed, after = change
        count = self.counts.get
        made = count(f"{meant}>{typed}", 0)
        # Most changes were never made, and then they were not made beside any letter either.
        made_left = count(f"{before}{meant}>{before}{typed}", 0) if made else 0
        made_right = count(f"{meant}{after}>{typed}{after}", 0) if made else 0
        made_both = count(f"{before}{meant}{after}>{before}{typed}{after}", 0) if made_left and made_right else 0

        prior = _prior(change)
        plain = (made + _WEIGHT_OF_PRIOR * prior) / (count(meant, 0) + _WEIGHT_OF_PRIOR)
        left = (made_left + _WEIGHT_OF_PLAIN * plain) / (count(before + meant, 0) + _WEIGHT_OF_PLAIN)
        right = (made_right + _WEIGHT_OF_PLAIN * plain) / (count(meant + after, 0) + _WEIGHT_OF_PLAIN)
        one_side = (left + right) / 2
        both = (made_both + _WEIGHT_OF_ONE_SIDE * one_side) / (count(before + meant + after, 0) + _WEIGHT_OF_ONE_SIDE)
        return log(both + _UNSEEN_SHARE * prior)


def _prior(change: Change) -> float:
    before, meant, typed, after = change
    if len(meant) == 2 and meant == typed[::-1]:
        return _SWAP
    if len(meant) == 3 and meant == typed[::-1]:
        return _FAR_SWAP
    if len(meant) > 1 or len(typed) > 1:
        return _LONG_CHANGE * _FOR_EACH_TYPED ** len(typed) * _FOR_EACH_MEANT ** len(meant)
    if not typed:
        return _OMISSION
    # An added letter was struck on the way to one of its neighbours.
    key_pairs = (meant + typed,) if meant else (before + typed, after + typed)
    is_neighbouring_key = not NEIGHBOURING_KEYS.isdisjoint(key_pairs)
    is_doubled = typed in (before, after)
    return _NEAR_KEY if is_neighbouring_key or is_doubled else _FAR_KEY


def fit_typos(pairs: Iterable[tuple[str, str]], prefix: str = "") -> Arrays:
    """Counts each change, and the chances there were to make it, in (typed, meant) pairs."""
    counts: Counter[str] = Counter()
    for typed, meant in pairs:
        counts.update(_chances_in(meant))
        for change in changes(meant, typed):
            counts.update(_keys_of(change))
    kept = {key: count for key, count in sorted(counts.items()) if count >= _MIN_COUNT}
    return {f"{prefix}typo_keys": pack_words(kept), f"{prefix}typo_counts": np.array(list(kept.values()), np.uint32)}


def _chances_in(word: str) -> list[str]:
    """Returns each run of letters that a change could take, with or without the letter on either side."""
    edged = f"^{word}$"
    # A letter can be added between any two.
    chances = [""] * (len(edged) - 1)
    longest = _MAX_CHANGE_LENGTH + 2
    for size in range(1, longest + 1):
        chances += [edged[at : at + size] for at in range(len(edged) - size + 1)]
    return chances


def _keys_of(change: Change) -> list[str]:
    """A change is counted alone, with the letter on each side, and with both."""
    before, meant, typed, after = change
    if max(len(meant), len(typed)) > _MAX_CHANGE_LENGTH:
        return []
    return [f"{left}{meant}{right}>{left}{typed}{right}" for left in ("", before) for right in ("", after)]
