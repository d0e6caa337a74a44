"""The default method: small networks weigh the features of each candidate."""

from collections.abc import Iterator, Sequence
from math import exp

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.methods.default.extractors import TASKS, Extractors
from lexnorm_core.methods.default.features.matrix import CandidateSet
from lexnorm_core.methods.default.features.whole_post import Posts
from lexnorm_core.methods.default.ranker import Ranker
from lexnorm_core.policy import thresholds
from lexnorm_core.policy.definitions import is_known_misspelling, is_rival
from lexnorm_core.ranking import Candidate, Query, Ranked, Ranking, kind_of
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.util.storage import Array

# The features that an edit gives as its evidence, each with the type that it is shown in.
_SHOWN: dict[str, type] = dict.fromkeys(("same_sound", "known_misspelling", "often_confused"), bool) | {"distance": int}
_SHOWN |= dict.fromkeys(("typo_score", "posts", "posts_ratio", "frequency_ratio", "community_slips"), float)
_SHOWN |= dict.fromkeys(("fit_left", "fit_right", "typed_left", "typed_right", "odds"), float)
_SHOWN |= dict.fromkeys(("context_fit", "context_odds", "place_drug"), float)
_SHOWN_COLUMNS = {
    task: [(name, at) for at, name in enumerate(names) if name in _SHOWN] for task, names in TASKS.items()
}
_SHOWN_ALONE = ("typo_score", "distance", "same_sound", "known_misspelling", "posts", "posts_ratio")
_DISTANCE = TASKS["nonword"].index("distance")
_FITS = [
    TASKS["nonword"].index(name) for name in ("fit_left", "fit_right", "fit_far_left", "fit_far_right", "context_fit")
]
# A place with less confidence than this is not looked at again, unless an edit changes its neighbours.
_CLOSE_CALL = 0.11
# In the units of `budget.py`: a place to rank, and the search for a new word's candidates.
_PLACE_WORK = 30
_SEARCH_WORK = 90


class DefaultMethod:
    min_confidence = thresholds.MIN_CONFIDENCE
    max_work = 2 * _PLACE_WORK + _SEARCH_WORK

    def __init__(self, resources: Resources, ranker: Ranker) -> None:
        self._lexicon = resources.lexicon
        self._ranker = ranker
        self._extractors = Extractors(resources)
        self._no_counts = CountsView(Counts(resources.lexicon), resources.lexicon)
        #: For each known misspelling met so far, its candidates if the ranker is sure with no context, or else none.
        self._settled: dict[str, list[Candidate]] = {}

    def work(self, doc: Doc) -> Array:
        posts, found = self._extractors.detect([Query(doc, self._no_counts)])
        work = np.zeros(len(doc.words), int)
        for places in (found.merge, found.nonword, posts.batch.places(found.real_word)):
            work[[place.position for place in places]] += _PLACE_WORK
        first_uses = {doc.words[place.position]: place.position for place in reversed(found.nonword)}
        work[list(first_uses.values())] += _SEARCH_WORK
        return work

    def rank(self, queries: Sequence[Query], threshold: float) -> list[Ranked]:
        posts, detections = self._extractors.detect(queries)
        settled = self._settle(posts, detections.nonword)
        detections = detections._replace(nonword=[place for place in detections.nonword if place not in settled])
        rankings: list[list[Ranking]] = [[] for _ in queries]
        close_calls: list[set[str]] = [set() for _ in queries]
        for task, found in self._extractors.extract(posts, detections):
            for (post, first, _), rows, confidences in self._score(task, found):
                if sum(confidences) >= min(_CLOSE_CALL, threshold):
                    close_calls[post].add(posts.docs[post].words[first])
                if max(confidences) >= threshold:
                    candidates = _candidates(task, found, rows, confidences, threshold)
                    ranking = Ranking(first, first + found.length - 1, candidates)
                    rankings[post].append(_with_other_half(posts.docs[post], ranking) if task == "nonword" else ranking)
        for (post, position, _), candidates in settled.items():
            rankings[post].append(Ranking(position, position, candidates))
        return list(map(Ranked, rankings, close_calls))

    def _score(self, task: str, found: CandidateSet) -> Iterator[tuple[Place, slice, list[float]]]:
        """Yields each place with its rows, and the confidence in each."""
        confidences = self._ranker[task].confidences(found.features, found.sizes).tolist()
        for place, rows in found.rows_by_place():
            own = confidences[rows]
            if task == "nonword" and len(own) > 1:
                self._let_context_choose(found.words[rows], found.features[rows], own)
            yield place, rows, own

    def _let_context_choose(self, words: list[str], features: Array, confidences: list[float]) -> None:
        """Shares out the confidence of two terms that are equally close ("anemia", "enema") by their fit alone."""
        pair = second, best = sorted(range(len(words)), key=confidences.__getitem__)[-2:]
        is_tie = features[second, _DISTANCE] == features[best, _DISTANCE] == 1
        if not is_tie or confidences[second] < 0.01:
            return
        lexicon = self._lexicon
        if all(lexicon.is_medical_term(words[at]) for at in pair) and is_rival(lexicon, words[best], words[second]):
            fits = [exp(features[at, _FITS].sum() / 2) for at in pair]
            pooled = confidences[second] + confidences[best]
            confidences[second], confidences[best] = (pooled * fit / sum(fits) for fit in fits)

    def _settle(self, posts: Posts, places: list[Place]) -> dict[Place, list[Candidate]]:
        """Picks out the known misspellings that need no context. Each is ranked once, and not for each use."""
        misspellings = tables.misspellings()
        known = {}
        for place in places:
            doc = posts.docs[place.post]
            if (word := doc.words[place.position]) in misspellings and doc.written(place.position)[1:].islower():
                known[place] = word
        if new := sorted(set(known.values()).difference(self._settled)):
            self._rank_alone(new, posts.docs[0].vocab)
        return {place: self._settled[word] for place, word in known.items() if self._settled[word]}

    def _rank_alone(self, words: list[str], vocab: Vocab) -> None:
        settled = {word: list[Candidate]() for word in words}
        queries = [Query(Doc(word, vocab), self._no_counts) for word in words]
        if found := dict(self._extractors.extract(*self._extractors.detect(queries))).get("nonword"):
            for place, rows, confidences in self._score("nonword", found):
                candidates = _candidates("nonword", found, rows, confidences, 0)
                word = words[place.post]
                if is_known_misspelling(word, candidates[0].words) and max(confidences) >= thresholds.SURE_ALONE:
                    settled[word] = [
                        one._replace(evidence={name: one.evidence[name] for name in _SHOWN_ALONE}) for one in candidates
                    ]
        self._settled |= settled


def _with_other_half(doc: Doc, ranking: Ranking) -> Ranking:
    """Turns a correction into a merge if the letters that it adds are the next or last word: "a torvastatin"."""
    best = ranking.candidates[0]
    for first in (ranking.first - 1, ranking.first):
        if first >= 0 and "".join(doc.words[first : first + 2]) == best.words and doc.gaps[first + 1] == " ":
            return Ranking(first, first + 1, [best._replace(kind="merge")])
    return ranking


def _candidates(
    task: str, found: CandidateSet, rows: slice, confidences: list[float], threshold: float
) -> list[Candidate]:
    """Returns a place's candidates, best first. Those under `threshold` cannot become edits, and get no evidence."""
    candidates = []
    for at, confidence in sorted(enumerate(confidences, rows.start), key=lambda pair: -pair[1]):
        words = found.words[at]
        evidence = {}
        if confidence >= threshold:
            row = found.features[at].tolist()
            evidence = {name: _SHOWN[name](row[column]) for name, column in _SHOWN_COLUMNS[task]}
        candidates.append(Candidate(words, kind_of(words) if task == "nonword" else task, confidence, evidence))
    return candidates
