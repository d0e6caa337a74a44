"""The default method: small networks weigh the features of each candidate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.methods.default.detect import Detections
from lexnorm_core.methods.default.extractors import Extractors
from lexnorm_core.methods.default.features.whole_post import Posts
from lexnorm_core.methods.default.ranker import Ranker
from lexnorm_core.methods.default.scored import Scored
from lexnorm_core.policy import thresholds
from lexnorm_core.policy.definitions import is_known_misspelling
from lexnorm_core.ranking import Candidate, Query, Ranking
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place, TokenBatch
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.util.storage import Array

# The evidence that does not depend on the context.
_SHOWN_ALONE = ("typo_score", "distance", "same_sound", "known_misspelling", "posts", "posts_ratio")
# In the units of `budget.py`: ranking one word or pair, and the search for a new word's candidates.
_RANKING_WORK = 30
_SEARCH_WORK = 90


class Probe(NamedTuple):
    """Asks how the word at a position of a post compares with `meant`, whether or not that is among its candidates."""

    query: Query
    position: int
    meant: str


class Weighing(NamedTuple):
    #: The ranker's score for each candidate, in nats. Leaving the word scores 0.
    scores: dict[str, float]
    #: The features of the word that was asked about.
    features: Array


class DefaultMethod:
    min_confidence: Mapping[str, float] = thresholds.MIN_CONFIDENCE
    max_work = 2 * _RANKING_WORK + _SEARCH_WORK

    def __init__(self, resources: Resources, ranker: Ranker) -> None:
        self._ranker = ranker
        self._extractors = Extractors(resources)
        self._no_counts = CountsView(Counts(resources.lexicon), resources.lexicon)
        #: For each known misspelling met so far, its candidates if the ranker is sure with no context, or else none.
        self._settled: dict[str, list[Candidate]] = {}

    def work(self, doc: Doc) -> Array:
        posts, found = self._extractors.detect([Query(doc, self._no_counts)])
        work = np.zeros(len(doc.words), int)
        for places in (found.merge, found.nonword, posts.batch.places(found.real_word)):
            work[[place.position for place in places]] += _RANKING_WORK
        first_uses = {doc.words[place.position]: place.position for place in reversed(found.nonword)}
        work[list(first_uses.values())] += _SEARCH_WORK
        return work

    def rank(self, queries: Sequence[Query], threshold: float) -> list[list[Ranking]]:
        posts, detections = self._extractors.detect(queries)
        settled = self._settle(posts, detections.nonword)
        detections = detections._replace(nonword=[place for place in detections.nonword if place not in settled])
        rankings: list[list[Ranking]] = [[] for _ in queries]
        for scored in self.score(posts, detections):
            for (post, first, _), rows in scored.places_over(threshold):
                doc = posts.docs[post]
                if candidates := scored.candidates(rows, threshold):
                    ranking = Ranking(first, first + scored.found.length - 1, candidates)
                    rankings[post].append(_with_other_half(doc, ranking) if scored.task == "nonword" else ranking)
        for (post, position, _), candidates in settled.items():
            rankings[post].append(Ranking(position, position, candidates))
        return rankings

    def score(self, posts: Posts, detections: Detections) -> Iterator[Scored]:
        """Yields the candidates of each task that has any."""
        for task, found in self._extractors.extract(posts, detections):
            yield Scored(task, found, self._ranker[task].scores(found.features))

    def weigh(self, probes: Sequence[Probe]) -> list[Weighing]:
        queries = [probe.query for probe in probes]
        posts = Posts(TokenBatch([query.doc for query in queries]), queries)
        tokens = posts.batch.mask([[probe.position] for probe in probes]).nonzero()[0]
        found = self._extractors.nonword.extract(posts, posts.batch.places(tokens), [probe.meant for probe in probes])
        assert found
        scores = self.rescore(posts, Scored("nonword", found, self._ranker["nonword"].scores(found.features))).scores
        weighings = []
        for probe, (_, rows) in zip(probes, found.rows_by_place(), strict=True):
            words = found.words[rows]
            features = found.features[rows.start + words.index(probe.meant)]
            weighings.append(Weighing(dict(zip(words, scores[rows].tolist(), strict=True)), features))
        return weighings

    def rescore(self, posts: Posts, scored: Scored) -> Scored:
        """Lets a method that builds on this one have its say."""
        return scored

    def _settle(self, posts: Posts, places: list[Place]) -> dict[Place, list[Candidate]]:
        """Picks out the known misspellings that need no context. Each is ranked once, and not for each use."""
        misspellings = tables.misspellings()
        known = {}
        for place in places:
            doc = posts.docs[place.post]
            word = doc.words[place.position]
            if word in misspellings and doc.written(place.position)[1:].islower():
                known[place] = word
        if new := sorted(set(known.values()).difference(self._settled)):
            self._settled |= zip(new, map(_if_sure, new, self.rank_alone(new, posts.docs[0].vocab)), strict=True)
        return {place: self._settled[word] for place, word in known.items() if self._settled[word]}

    def rank_alone(self, words: Sequence[str], vocab: Vocab) -> list[list[Candidate]]:
        """Returns the candidates of unknown words that have no context, best first."""
        ranked: list[list[Candidate]] = [[] for _ in words]
        posts, detections = self._extractors.detect([Query(Doc(word, vocab), self._no_counts) for word in words])
        if detections.nonword and (found := self._extractors.nonword.extract(posts, detections.nonword)):
            scored = Scored("nonword", found, self._ranker["nonword"].scores(found.features))
            for place, rows in found.rows_by_place():
                ranked[place.post] = scored.candidates(rows, 0)
        return ranked


def _if_sure(word: str, candidates: list[Candidate]) -> list[Candidate]:
    """Returns a known misspelling's candidates if they hold wherever it stands."""
    if not candidates or not is_known_misspelling(word, candidates[0].words):
        return []
    if candidates[0].confidence < thresholds.SURE_ALONE:
        return []
    return [one._replace(evidence={name: one.evidence[name] for name in _SHOWN_ALONE}) for one in candidates]


def _with_other_half(doc: Doc, ranking: Ranking) -> Ranking:
    """Turns a correction into a merge if the letters that it adds are the next or last word: "a torvastatin"."""
    best = ranking.candidates[0]
    for first in (ranking.first - 1, ranking.first):
        if first >= 0 and "".join(doc.words[first : first + 2]) == best.words and doc.gaps[first + 1] == " ":
            return Ranking(first, first + 1, [best._replace(kind="merge")])
    return ranking
