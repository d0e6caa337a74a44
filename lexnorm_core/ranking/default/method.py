"""The default method: small networks weigh the evidence on each candidate."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import compress, count
from math import exp
from types import MappingProxyType

from lexnorm_core.counts.table import Counts
from lexnorm_core.lexicon import tables
from lexnorm_core.ranking.default.model import Model
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.default.questions import TASKS, Doubts, Questioner
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking, Reader, are_kin, kind_of
from lexnorm_core.text.document import Document

# The evidence that a person can read. Counts and odds are natural logarithms.
_READABLE = {"distance", "same_sound", "typo_score", "posts", "posts_ratio", "frequency_ratio", "known_misspelling"}
_READABLE |= {"often_confused", "fit_left", "fit_right", "typed_left", "typed_right", "odds"}
_READABLE |= {"context_fit", "context_odds", "community_slips"}
_SHOWN = {task: [(name, at) for at, name in enumerate(names) if name in _READABLE] for task, names in TASKS.items()}
_OF_SPELLING = {"distance", "same_sound", "typo_score", "posts", "posts_ratio", "known_misspelling"}
_SHOWN_ALONE = [(name, at) for name, at in _SHOWN["nonword"] if name in _OF_SPELLING]
_SURE_ALONE = 0.98
_CONTEXT_FITS = ("fit_left", "fit_right", "fit_far_left", "fit_far_right", "context_fit")
_LEAST_RIVAL = 0.01
# A place under this share of the floor is not asked about again, unless an edit changes its neighbours.
_HOPELESS, _NEAR = 0.15, 2


class DefaultMethod:
    # Replacing words that were spelled right costs more when it is wrong, and the evidence for it is thinner.
    min_confidence = MappingProxyType({"spelling": 0.8, "split": 0.9, "merge": 0.8, "real_word": 0.85})

    def __init__(self, knowledge: Knowledge, model: Model) -> None:
        self._lexicon, self._model = knowledge.lexicon, model
        self.questioner = Questioner(knowledge, self._is_settled)
        self._without_counts = Questioner(Knowledge(knowledge.lexicon, Counts(knowledge.lexicon)))
        self.settled_candidates = cache(self._rank_alone)

    def readers(self, documents: Sequence[Document]) -> Sequence[Reader]:
        return [_Reader(self, doubts) for doubts in self.questioner.doubts(documents)]

    def answers(self, doubts: Doubts, floor: float) -> Iterator[tuple[str, Question, list[float]]]:
        """Each task's questions, with the confidence in each option."""
        for task, questions in self.questioner.ask(doubts).items():
            for question, confidences in zip(questions, self._model[task].confidences(questions), strict=True):
                if task == "nonword" and len(confidences) > 1 and sum(confidences) >= floor:
                    self._let_context_choose(question, confidences)
                yield task, question, confidences

    def _is_settled(self, written: str) -> bool:
        """A known misspelling that the ranker is sure of with no context is ranked once, and not for each use."""
        word = written.lower()
        return word in tables.misspellings() and written[1:].islower() and bool(self.settled_candidates(word))

    def _rank_alone(self, word: str) -> list[Candidate]:
        (doubts,) = self._without_counts.doubts([Document(word)])
        for question in self._without_counts.ask(doubts).get("nonword", ()):
            (confidences,) = self._model["nonword"].confidences([question])
            candidates = _candidates("nonword", question, confidences, _SHOWN_ALONE)
            if candidates[0].words == tables.misspellings()[word] and candidates[0].confidence >= _SURE_ALONE:
                return candidates
        return []

    def _let_context_choose(self, question: Question, confidences: list[float]) -> None:
        """Between two medical terms that are equally close ("anemia", "enema"), being more frequent is no evidence."""
        second, best = sorted(range(len(confidences)), key=confidences.__getitem__)[-2:]
        words = [question.options[at] for at in (second, best)]
        if confidences[second] < _LEAST_RIVAL or not all(map(self._lexicon.is_medical_term, words)):
            return
        one, other = (dict(zip(TASKS["nonword"], question.rows[at], strict=True)) for at in (second, best))
        if one["distance"] == other["distance"] and not are_kin(*words):
            fits = [exp(sum(evidence[name] for name in _CONTEXT_FITS) / 2) for evidence in (one, other)]
            pooled = confidences[second] + confidences[best]
            confidences[second], confidences[best] = (pooled * fit / sum(fits) for fit in fits)


class _Reader:
    def __init__(self, method: DefaultMethod, doubts: Doubts) -> None:
        self._method, self._doubts = method, doubts
        self._hopeful_words: set[str] = set()

    def rank(self, document: Document, floor: float, changed: Iterable[int] = ()) -> Iterator[Ranking]:
        if document is not self._doubts.document:
            self._doubts = self._method.questioner.doubts_at(document, self._worth_another_look(document, changed))
        for task, question, confidences in self._method.answers(self._doubts, floor):
            if sum(confidences) >= _HOPELESS * floor:
                self._hopeful_words.add(document.words[question.first])
            if max(confidences) >= floor:
                yield Ranking(question.first, question.last, _candidates(task, question, confidences, _SHOWN[task]))
        for at in self._doubts.settled:
            yield Ranking(at, at, self._method.settled_candidates(document.words[at]))

    def _worth_another_look(self, document: Document, changed: Iterable[int]) -> set[int]:
        near = document.positions_near(changed, _NEAR)
        if self._hopeful_words.isdisjoint(document.vocabulary):
            return near
        return near.union(compress(count(), map(self._hopeful_words.__contains__, document.words)))


def _candidates(
    task: str, question: Question, confidences: list[float], shown: list[tuple[str, int]]
) -> list[Candidate]:
    return [
        Candidate(words, _kind(task, words), confidence, {name: row[at] for name, at in shown})
        for confidence, words, row in sorted(zip(confidences, question.options, question.rows, strict=True))[::-1]
    ]


def _kind(task: str, words: str) -> str:
    return kind_of(words) if task == "nonword" else task
