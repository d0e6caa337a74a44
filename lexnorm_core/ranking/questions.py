"""Finds the places in a post that deserve a look, and gathers the evidence on each."""

from lexnorm_core.lexicon.confusions import FIRST_DOUBTED, ONE_WORD, SECOND_DOUBTED, Confusions
from lexnorm_core.ranking import merging, nonword, realword
from lexnorm_core.ranking.candidates import CandidateFinder
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.ranking.network import Question
from lexnorm_core.ranking.topics import Topics
from lexnorm_core.ranking.vectors import load_vectors
from lexnorm_core.storage import SHIPPED
from lexnorm_core.text.document import Document

# Each task has its own evidence and its own network.
TASKS = {"merge": merging.FEATURES, "nonword": nonword.FEATURES, "real_word": realword.FEATURES}


class Questioner:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._confusions = Confusions(knowledge.lexicon.arrays)
        self.finder = CandidateFinder(knowledge)
        topics = Topics(load_vectors(SHIPPED / "vectors.npz"))
        self._nonwords = nonword.NonwordEvidence(knowledge, self.finder, topics)
        self._realwords = realword.RealwordEvidence(knowledge.lexicon, self._confusions, topics)
        self._merges = merging.MergeEvidence(knowledge.lexicon)

    def ask(self, document: Document) -> dict[str, list[Question]]:
        unknown = self._knowledge.unknown_positions(document)
        doubted: set[int] = set()
        broken = {first for at in unknown for first in (at - 1, at) if 0 <= first < len(document.words) - 1}
        doubts = self._confusions.doubts(self._knowledge.lexicon.ids_of(document.words))
        pairs = doubts.nonzero()[0]
        for first, bits in zip(pairs.tolist(), doubts[pairs].tolist(), strict=True):
            if bits & FIRST_DOUBTED:
                doubted.add(first)
            if bits & SECOND_DOUBTED:
                doubted.add(first + 1)
            if bits & ONE_WORD:
                broken.add(first)
        return {
            "merge": list(self._merges.questions(document, sorted(broken))),
            "nonword": list(self._nonwords.questions(document, unknown)),
            "real_word": list(self._realwords.questions(document, sorted(doubted))),
        }
