"""Picks, by a rough cost, the neighbours of unknown words that are worth the error model's time."""

from collections.abc import Sequence

import numpy as np

from lexnorm_core.lexicon.flags import TARGET
from lexnorm_core.lexicon.lexicon import Lexicon

# A shortlist holds this many words, within this many nats of its best.
_SIZE = 6
_MAX_BEHIND = 6.0
# People seldom get the first letter wrong.
_COST_OF_AN_EDIT = 3.5
_SAME_FIRST_LETTER = 2

#: For each neighbour: the word, its edit distance and its weight.
Shortlist = list[tuple[str, int, float]]


def shortlists(lexicon: Lexicon, words: Sequence[str]) -> list[Shortlist]:
    """Returns a shortlist for each ASCII word, best first."""
    numbers, ids, min_distances = lexicon.hits(words)
    weights = lexicon.arrays["weight"][ids]
    starts_alike = lexicon.arrays["first_letters"][ids] == np.array(words, "S1").view(np.uint8)[numbers]
    bonuses = np.log(weights) + np.float64(_SAME_FIRST_LETTER) * starts_alike
    distances = np.zeros(len(ids), int)
    max_costs = np.full(len(words), np.inf)

    # The closest hits are measured first. Most of the others then cannot catch up, and need not be measured.
    for are_next in (min_distances <= 1, min_distances > 1):
        rows = (are_next & (_COST_OF_AN_EDIT * min_distances - bonuses < max_costs[numbers])).nonzero()[0]
        distances[rows] = lexicon.distances(words, numbers[rows], ids[rows])
        costs = np.where(distances, _COST_OF_AN_EDIT * distances - bonuses, np.inf)
        np.minimum.at(max_costs, numbers, costs + _MAX_BEHIND)

    rows = (costs < max_costs[numbers]).nonzero()[0]
    rows = rows[np.lexsort((costs[rows], numbers[rows]))]
    ranks = np.arange(len(rows)) - numbers[rows].searchsorted(numbers[rows])
    rows = rows[(ranks < _SIZE) & (lexicon.arrays["flags"][ids[rows]] & TARGET > 0)]
    found: list[Shortlist] = [[] for _ in words]
    neighbours = zip(
        lexicon.word_array[ids[rows]].tolist(), distances[rows].tolist(), weights[rows].tolist(), strict=True
    )
    for number, neighbour in zip(numbers[rows].tolist(), neighbours, strict=True):
        found[number].append(neighbour)
    return found
