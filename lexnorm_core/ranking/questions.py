"""Finds the places in a post that deserve a look, and gathers the evidence on each."""

from lexnorm_core.lexicon.confusions import Confusions
from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.ranking import merging, nonword, realword
from lexnorm_core.ranking.candidates import CandidateFinder
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.ranking.network import Question
from lexnorm_core.text.document import Document

# Each task has its own evidence and its own network.
TASKS = {"merge": merging.FEATURES, "nonword": nonword.FEATURES, "real_word": realword.FEATURES}


class Questioner:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._screen = Screen(knowledge.lexicon)
        self._nonwords = nonword.NonwordEvidence(knowledge, CandidateFinder(knowledge))
        self._realwords = realword.RealwordEvidence(knowledge.lexicon, Confusions(knowledge.lexicon.arrays))
        self._merges = merging.MergeEvidence(knowledge.lexicon)

    def ask(self, document: Document) -> dict[str, list[Question]]:
        unknown = self._knowledge.unknown_positions(document)
        doubted, broken = self._screen.look(document)
        if unknown:
            beside = {first for at in unknown for first in (at - 1, at) if 0 <= first < len(document.words) - 1}
            broken = sorted(beside.union(broken))
        return {
            "merge": list(self._merges.questions(document, broken)) if broken else [],
            "nonword": list(self._nonwords.questions(document, unknown)) if unknown else [],
            "real_word": list(self._realwords.questions(document, doubted)) if doubted else [],
        }
