"""The default method: networks weigh the evidence on each candidate, and the counts can overrule them."""

from collections.abc import Iterator
from math import exp
from types import MappingProxyType

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import sound
from lexnorm_core.ranking.default.model import Model
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.default.questions import TASKS, Questioner
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking, kind_of
from lexnorm_core.text.document import Document

# A word in this many posts is a term of their writers', unless its correction is this many times as frequent.
TERM_POSTS = 8
_CORRECTION_LEAD = 4

# The evidence that a person can read. Counts and odds are natural logarithms.
_READABLE = {"distance", "same_sound", "typo_score", "posts", "posts_ratio", "frequency_ratio", "known_misspelling"}
_READABLE |= {"often_confused", "fit_left", "fit_right", "typed_left", "typed_right", "odds"}
_READABLE |= {"context_fit", "context_odds", "community_slips"}
_SHOWN = {task: [(name, at) for at, name in enumerate(names) if name in _READABLE] for task, names in TASKS.items()}
_DISTANCE = TASKS["nonword"].index("distance")
_CONTEXT = [at for at, name in enumerate(TASKS["nonword"]) if name.startswith("fit_")]
_CONTEXT_FIT = TASKS["nonword"].index("context_fit")
_LEAST_RIVAL = 0.01
_SURE_FROM_AFAR = 0.98


class DefaultMethod:
    # Replacing words that were spelled right costs more when it is wrong, and the evidence for it is thinner.
    min_confidence = MappingProxyType({"spelling": 0.7, "split": 0.8, "merge": 0.8, "real_word": 0.85})

    def __init__(self, knowledge: Knowledge, model: Model) -> None:
        self._knowledge = knowledge
        self._model = model
        self._questioner = Questioner(knowledge)

    def rank(self, document: Document, floor: float) -> Iterator[Ranking]:
        for task, questions in self._questioner.ask(document).items():
            if questions:
                for question, confidences in zip(questions, self._model[task].confidences(questions), strict=True):
                    if task == "nonword" and len(confidences) > 1 and sum(confidences) >= floor:
                        self._let_context_choose(question, confidences)
                    if max(confidences) >= floor:
                        yield self._ranking(document, task, question, confidences)

    def _let_context_choose(self, question: Question, confidences: list[float]) -> None:
        """Between two medical terms that are equally close ("anemia", "enema"), being more frequent is no evidence."""
        one, other = sorted(range(len(confidences)), key=confidences.__getitem__)[-2:]
        words, rows = [question.options[at] for at in (one, other)], [question.rows[at] for at in (one, other)]
        if (
            confidences[one] >= _LEAST_RIVAL
            and rows[0][_DISTANCE] == rows[1][_DISTANCE]
            and all(map(self._knowledge.lexicon.is_medical_term, words))
            and Prefix.similarity(*words) < min(map(len, words)) - 2
        ):
            fits = [exp((sum(row[at] for at in _CONTEXT) + row[_CONTEXT_FIT]) / 2) for row in rows]
            pooled = confidences[one] + confidences[other]
            confidences[one], confidences[other] = (pooled * fit / sum(fits) for fit in fits)

    def _ranking(self, document: Document, task: str, question: Question, confidences: list[float]) -> Ranking:
        candidates = [
            Candidate(words, _kind(task, words), confidence, {name: row[at] for name, at in _SHOWN[task]})
            for confidence, words, row in sorted(zip(confidences, question.options, question.rows, strict=True))[::-1]
        ]
        objection = self._objection(document, question.first, candidates[0]) if task == "nonword" else ""
        return Ranking(question.first, question.last, candidates, objection)

    def _objection(self, document: Document, position: int, best: Candidate) -> str:
        word = document.words[position]
        if self._is_term(word, best.words, document.community):
            return "it is a frequent term in the counts"
        # Labelled posts hold few unlisted terms, so the network takes "craniocaudal" too readily for "craniofacial".
        is_far = OSA.distance(word, best.words) > 2 and sound(word) != sound(best.words)
        if is_far and best.confidence < _SURE_FROM_AFAR:
            return "it is too far from its correction"
        return ""

    def _is_term(self, word: str, meant: str, community: str | None) -> bool:
        knowledge, counts = self._knowledge, self._knowledge.counts
        if counts.posts(word) < TERM_POSTS or word in tables.misspellings():
            return False
        if min(map(knowledge.frequency, meant.split())) < _CORRECTION_LEAD * knowledge.frequency(word):
            return True
        if " " in meant or (
            meant in knowledge.lexicon.everyday and (OSA.distance(word, meant) == 1 or sound(word) == sound(meant))
        ):
            return False
        # The background cannot know a new name. Where people write this word more than the other, they mean it.
        scope = community if counts.posts(word, community) >= TERM_POSTS else None
        return counts.posts(word, scope) > counts.posts(meant, scope)


def _kind(task: str, words: str) -> str:
    return kind_of(words) if task == "nonword" else task
