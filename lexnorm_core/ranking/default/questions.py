"""Finds the places in posts that deserve a look, and gathers the evidence on each."""

from collections.abc import Callable, Sequence, Set
from typing import Any, NamedTuple, Protocol

from lexnorm_core.lexicon.screen import Screen, Suspects
from lexnorm_core.ranking.context import Window
from lexnorm_core.ranking.default.candidates import CandidateFinder
from lexnorm_core.ranking.default.evidence import merging, nonword, realword
from lexnorm_core.ranking.default.evidence.setting import SettingEvidence
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document

# Each task has its own evidence and its own network.
TASKS = {"merge": merging.FEATURES, "nonword": nonword.FEATURES, "real_word": realword.FEATURES}
# For each task in one post. The evidence takes kilobytes a place, and only gibberish has so many.
_MOST_PLACES = 20_000


class Gatherer(Protocol):
    def suspect(self, document: Document, position: int) -> tuple[Any, Sequence[Window]] | None: ...

    def study(self, document: Document, suspicion: Any, unknown: Sequence[int]) -> Any: ...

    def ask(self, document: Document, study: Any, settings: SettingEvidence) -> Question | None: ...


class Doubts(NamedTuple):
    """All that can be said of a post without the counts."""

    document: Document
    unknown: list[int]
    #: By task.
    studies: dict[str, list[Any]]
    #: The unknown words that need no study.
    settled: list[int]


class Questioner:
    def __init__(self, knowledge: Knowledge, is_settled: Callable[[str], bool] = lambda _: False) -> None:
        """No evidence is gathered on an unknown word that, as written, `is_settled`."""
        self._knowledge, self._is_settled = knowledge, is_settled
        self._screen = Screen(knowledge.lexicon)
        self._gatherers: dict[str, Gatherer] = {
            "merge": merging.MergeEvidence(knowledge),
            "nonword": nonword.NonwordEvidence(knowledge, CandidateFinder(knowledge)),
            "real_word": realword.RealwordEvidence(knowledge),
        }

    def doubts(self, documents: Sequence[Document]) -> list[Doubts]:
        """Each step is done for all the posts before the next, which keeps its code and tables in the CPU's cache."""
        posts = [Doubts(document, self._knowledge.unknown_positions(document), {}, []) for document in documents]
        suspects = self._screen.look(documents)
        self._study(
            posts, [self._by_task(post, post.unknown, found) for post, found in zip(posts, suspects, strict=True)]
        )
        return posts

    def doubts_at(self, document: Document, positions: Set[int]) -> Doubts:
        post = Doubts(document, self._knowledge.unknown_positions(document), {}, [])
        unknown = [at for at in post.unknown if at in positions]
        self._study([post], [self._by_task(post, unknown, self._screen.look_at(document, sorted(positions)))])
        return post

    def _by_task(self, post: Doubts, unknown: list[int], found: Suspects) -> dict[str, list[int]]:
        halves, unsettled = found.halves, []
        if unknown:
            # An unknown word may also be one with either neighbour.
            last = len(post.document.words) - 1
            halves = sorted({first for at in unknown for first in (at - 1, at) if 0 <= first < last}.union(halves))
        for at in unknown:
            if self._is_settled(post.document.written(at)):
                post.settled.append(at)
            else:
                unsettled.append(at)
        return {"merge": halves, "nonword": unsettled, "real_word": found.misfits}

    def _study(self, posts: list[Doubts], positions: list[dict[str, list[int]]]) -> None:
        suspected, windows = [], list[Window]()
        for task, gatherer in self._gatherers.items():
            for post, chosen in zip(posts, positions, strict=True):
                for position in chosen[task][:_MOST_PLACES]:
                    if found := gatherer.suspect(post.document, position):
                        suspected.append((post, task, found[0]))
                        windows += found[1]
        self._knowledge.context.read_ahead(windows)
        for post, task, suspicion in suspected:
            study = self._gatherers[task].study(post.document, suspicion, post.unknown)
            post.studies.setdefault(task, []).append(study)

    def ask(self, doubts: Doubts) -> dict[str, list[Question]]:
        if not doubts.studies:
            return {}
        document, questions = doubts.document, {}
        settings = SettingEvidence(self._knowledge, document, doubts.unknown)
        for task, studies in doubts.studies.items():
            ask = self._gatherers[task].ask
            if asked := [question for study in studies if (question := ask(document, study, settings))]:
                questions[task] = asked
        return questions
