"""Finds the places in a post that deserve a look, and gathers the evidence on each."""

from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.ranking.default.candidates import CandidateFinder
from lexnorm_core.ranking.default.evidence import merging, nonword, realword
from lexnorm_core.ranking.default.evidence.setting import SettingEvidence
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document

# Each task has its own evidence and its own network.
TASKS = {"merge": merging.FEATURES, "nonword": nonword.FEATURES, "real_word": realword.FEATURES}


class Questioner:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._screen = Screen(knowledge.lexicon)
        self._nonwords = nonword.NonwordEvidence(knowledge, CandidateFinder(knowledge))
        self._realwords = realword.RealwordEvidence(knowledge)
        self._merges = merging.MergeEvidence(knowledge)

    def ask(self, document: Document) -> dict[str, list[Question]]:
        unknown = self._knowledge.unknown_positions(document)
        doubted, broken = self._screen.look(document)
        if unknown:
            beside = {first for at in unknown for first in (at - 1, at) if 0 <= first < len(document.words) - 1}
            broken = sorted(beside.union(broken))
        if not (unknown or doubted or broken):
            return {}
        settings = SettingEvidence(self._knowledge, document, unknown)
        return {
            "merge": list(self._merges.questions(document, broken, settings)),
            "nonword": list(self._nonwords.questions(document, unknown, settings)),
            "real_word": list(self._realwords.questions(document, doubted, settings)),
        }
