"""How people mistype: the probability of what was typed, given the word that was meant."""

from collections import Counter
from collections.abc import Iterable
from math import log
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from lexnorm_core.util.memo import Memo
from lexnorm_core.util.storage import Arrays, pack_words, unpack_words

_MAX_CHANGE_LENGTH = 3
# The share of words that people misspell. The pairs that the model is fitted to are all misspelled.
_LOG_ERROR_RATE = log(0.01)
_UNSEEN_SHARE = 0.1
_KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {key: (row, column + row / 2) for row, keys in enumerate(_KEY_ROWS) for column, key in enumerate(keys)}
NEIGHBOURING_KEYS = frozenset(
    one + other
    for one, (row, column) in _KEYS.items()
    for other, (other_row, other_column) in _KEYS.items()
    if one != other and abs(row - other_row) <= 1 and abs(column - other_column) <= 1
)

# (letter before, letters meant, letters typed, letter after)
Change = tuple[str, str, str, str]


def changes(meant: str, typed: str) -> list[Change]:
    """Returns the places where two spellings differ. A swap of two letters is one change."""
    meant = f"^{meant}$"
    typed = f"^{typed}$"
    found: list[Change] = []
    start = end = typed_start = typed_end = -2
    operations: list[Any] = Levenshtein.editops(meant, typed).as_list()
    for tag, at, typed_at in operations:
        new_end = at + (tag != "insert")
        new_typed_end = typed_at + (tag != "delete")
        if at == end or (at == end + 1 and meant[start:new_end] == typed[typed_start:new_typed_end][::-1]):
            del found[-1]
        else:
            start = at
            typed_start = typed_at
        end = new_end
        typed_end = new_typed_end
        found.append((meant[start - 1], meant[start:end], typed[typed_start:typed_end], meant[end]))
    return found


class TypoModel:
    def __init__(self, arrays: Arrays, prefix: str = "") -> None:
        keys = unpack_words(arrays[f"{prefix}typo_keys"])
        counts = arrays[f"{prefix}typo_counts"].tolist()
        #: How often each change was made ("ei>ie"), and how many chances there were to make it ("ei").
        self.counts: dict[str, int] = dict(zip(keys, counts, strict=True))
        self._change_score = Memo(self._score_change, 50_000).__getitem__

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
        prior = _prior(change)
        count = self.counts.get
        seen_left = 0
        seen_right = 0
        seen_both = 0
        if seen := count(f"{meant}>{typed}", 0):
            seen_left = count(f"{before}{meant}>{before}{typed}", 0)
            seen_right = count(f"{meant}{after}>{typed}{after}", 0)
            seen_both = seen_left and seen_right and count(f"{before}{meant}{after}>{before}{typed}{after}", 0)
        # Each estimate is smoothed with those that know fewer of the letters around the change.
        plain = (seen + 300 * prior) / (count(meant, 0) + 300)
        left = (seen_left + 150 * plain) / (count(before + meant, 0) + 150)
        right = (seen_right + 150 * plain) / (count(meant + after, 0) + 150)
        both = (seen_both + 60 * (left + right) / 2) / (count(before + meant + after, 0) + 60)
        # Fingers slip in ways that no list of misspellings has seen.
        return log(both + _UNSEEN_SHARE * prior)


def _prior(change: Change) -> float:
    before, meant, typed, after = change
    if len(meant) == 2 and meant == typed[::-1]:
        return 0.01
    # Two letters trade places around a third, as the syllables of a long name do.
    if len(meant) == 3 and meant == typed[::-1]:
        return 0.003
    if len(meant) > 1 or len(typed) > 1:
        return 0.3 * 0.02 ** len(typed) * 0.15 ** len(meant)
    if not typed:
        return 0.03
    slip = not NEIGHBOURING_KEYS.isdisjoint((meant + typed,) if meant else (before + typed, after + typed))
    return 0.003 if slip or typed in (before, after) else 0.0003


def fit_typos(pairs: Iterable[tuple[str, str]], prefix: str = "") -> Arrays:
    """Counts each change, and the chances there were to make it, in (typed, meant) pairs."""
    counts: Counter[str] = Counter()
    for typed, meant in pairs:
        edged = f"^{meant}$"
        counts[""] += len(edged) - 1
        counts.update(
            edged[at : at + size] for size in range(1, _MAX_CHANGE_LENGTH + 3) for at in range(len(edged) - size + 1)
        )
        for before, old, new, after in changes(meant, typed):
            if max(len(old), len(new)) <= _MAX_CHANGE_LENGTH:
                counts.update(
                    f"{left}{old}{right}>{left}{new}{right}" for left in ("", before) for right in ("", after)
                )
    kept = {key: count for key, count in sorted(counts.items()) if count >= 2}
    return {f"{prefix}typo_keys": pack_words(kept), f"{prefix}typo_counts": np.array(list(kept.values()), np.uint32)}
