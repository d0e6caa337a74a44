"""Draws the look-alikes that the context model learns to tell a word from."""

from collections import defaultdict

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.storage import Array

# Shorter words are two edits from too many others, unless they also sound alike.
_MIN_LENGTH_FOR_TWO_EDITS = 5
# How much less often a word is drawn that is two edits away and sounds different.
_FAR_WEIGHT = 0.15
# Drawing by this power of the frequency gives rare look-alikes their turn too.
_FREQUENCY_POWER = 0.6
# With this correction, a word that has no look-alike adds nothing to the loss.
_NEVER = -1e4


class LookAlikeSampler:
    def __init__(self, vocabulary: list[str], prior: Array, lexicon: Lexicon) -> None:
        likeness = _likeness(vocabulary, lexicon)
        popularity = prior**_FREQUENCY_POWER
        totals = [sum(weight * popularity[other] for other, weight in own.items()) for own in likeness]
        others = []
        corrections = []
        # Each word's chances add up to 1, so a search for its row plus a fraction finds one of its look-alikes.
        chances = []
        for row, own in enumerate(likeness):
            if not own:
                others.append(row)
                corrections.append(_NEVER)
                chances.append(1.0)
            for other, weight in own.items():
                chance = weight * popularity[other] / totals[row]
                reverse_chance = weight * popularity[row] / totals[other]
                others.append(other)
                corrections.append(np.log(reverse_chance / chance))
                chances.append(chance)
        self._others = np.array(others, np.int32)
        self._corrections = np.array(corrections, np.float32)
        self._cumulative = np.cumsum(chances)

    def draw(self, targets: Array, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        """Returns `count` look-alikes for each target, and the log odds that each would have drawn it in turn."""
        fractions = random.uniform(1e-6, 1 - 1e-6, (len(targets), count))
        drawn = self._cumulative.searchsorted(targets[:, None] + fractions)
        return self._others[drawn], self._corrections[drawn]


def _likeness(vocabulary: list[str], lexicon: Lexicon) -> list[dict[int, float]]:
    """Returns each row's look-alikes, with weights that are the same in both directions."""
    rows = {word: row for row, word in enumerate(vocabulary) if word in lexicon.trusted}
    pairs = dict.fromkeys(sorted(tables.confused_pairs()), 1.0)
    for word in lexicon.with_neighbours(list(rows)):
        for other, distance in lexicon.within(word, 2).items():
            if distance == 1 or sound(word) == sound(other):
                pairs[word, other] = 1.0
            elif min(len(word), len(other)) >= _MIN_LENGTH_FOR_TWO_EDITS:
                pairs.setdefault((word, other), _FAR_WEIGHT)
    likeness: defaultdict[int, dict[int, float]] = defaultdict(dict)
    for (word, other), weight in pairs.items():
        if word in rows and other in rows:
            likeness[rows[word]][rows[other]] = weight
            likeness[rows[other]][rows[word]] = weight
    return [likeness[row] for row in range(len(vocabulary))]
