"""One task's candidates with their scores, and the confidences that follow from those."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from lexnorm_core.methods.default.features.matrix import CandidateSet
from lexnorm_core.methods.default.network import confidences_of
from lexnorm_core.ranking import Candidate, kind_of
from lexnorm_core.tokens.token_batch import Place
from lexnorm_core.util.storage import Array

# The features that an edit gives as its evidence, each with the type that it is shown in.
_SHOWN: dict[str, type] = {
    **dict.fromkeys(("same_sound", "known_misspelling", "often_confused"), bool),
    "distance": int,
    **dict.fromkeys(("typo_score", "posts", "posts_ratio", "frequency_ratio", "community_slips"), float),
    **dict.fromkeys(("fit_left", "fit_right", "typed_left", "typed_right", "odds"), float),
    **dict.fromkeys(("context_fit", "context_odds", "place_drug", "language_model_lead"), float),
}


class Scored:
    __slots__ = ("confidences", "found", "scores", "task")

    def __init__(self, task: str, found: CandidateSet, scores: Array) -> None:
        self.task = task
        self.found = found
        #: Both have an entry for each candidate. Leaving the word scores 0.
        self.scores = scores
        self.confidences = confidences_of(scores, found.sizes)

    def places_over(self, min_total: float) -> Iterator[tuple[Place, slice]]:
        """Yields the places whose candidates have that much confidence together, each with its rows."""
        ends = self.found.sizes.cumsum()
        starts = ends - self.found.sizes
        numbers = (np.add.reduceat(self.confidences, starts) >= min_total).nonzero()[0]
        for number, start, end in zip(numbers.tolist(), starts[numbers].tolist(), ends[numbers].tolist(), strict=True):
            yield self.found.places[number], slice(start, end)

    def candidates(self, rows: slice, threshold: float) -> list[Candidate]:
        """Returns a place's candidates, best first, or none if all are under `threshold`. Those get no evidence."""
        confidences = self.confidences[rows].tolist()
        if max(confidences) < threshold:
            return []
        candidates = []
        for row, confidence in sorted(enumerate(confidences, rows.start), key=lambda pair: -pair[1]):
            words = self.found.words[row]
            kind = kind_of(words) if self.task == "nonword" else self.task
            evidence = self._evidence(row) if confidence >= threshold else {}
            candidates.append(Candidate(words, kind, confidence, evidence))
        return candidates

    def _evidence(self, row: int) -> dict[str, float]:
        names, columns, not_floats = _shown_columns(self.found.names)
        evidence = dict(zip(names, self.found.features[row].take(columns).tolist(), strict=True))
        for name in not_floats:
            evidence[name] = _SHOWN[name](evidence[name])
        return evidence


@cache
def _shown_columns(features: tuple[str, ...]) -> tuple[list[str], Array, list[str]]:
    """Returns the names of the features that are shown, their columns, and the names of those that are no floats."""
    names = [name for name in features if name in _SHOWN]
    columns = np.array(list(map(features.index, names)))
    return names, columns, [name for name in names if _SHOWN[name] is not float]
