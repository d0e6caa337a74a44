"""The protocol of a step, and the step that most kinds of edit are: a table of rules."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Protocol

from lexnorm_core.lexicon.rules import Rule
from lexnorm_core.text.casing import respell
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

# What a rule's edit reports. It is a convention, where a ranked correction's confidence is measured.
_CONFIDENCE_IN_CONTEXT = 0.95


class Step(Protocol):
    #: The known words that the step looks for. Any other known word can be passed over unseen.
    words: frozenset[str]

    def edits(self, document: Document) -> Iterable[Edit]:
        """Proposals, which may overlap. Of two that do, the earlier is made."""


class RuleStep:
    def __init__(self, kind: str, rules: Iterable[Rule]) -> None:
        self._kind = kind
        # By the word looked for, and then by the word that a phrase has before it.
        self._rules: dict[str, dict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
        # Longer phrases first; otherwise the table's order holds.
        for rule in sorted(rules, key=lambda rule: -len(rule.written)):
            self._rules[rule.words[rule.anchor]][rule.words[rule.anchor - 1] if rule.anchor else ""].append(rule)
        self.words = frozenset(self._rules)

    def edits(self, document: Document) -> list[Edit]:
        edits, words = [], document.words
        for position in document.positions(self.words):
            by_previous = self._rules[words[position]]
            for rule in (*by_previous.get(words[position - 1], ()), *by_previous.get("", ())):
                if span := rule.match(document, position):
                    edits.append(self._edit(document.text, rule, *span))
                    break
        return edits

    def _edit(self, text: str, rule: Rule, start: int, end: int) -> Edit:
        original = text[start:end]
        replacement = respell(original, rule.replacement)
        if original[-1] == "/" and text[end : end + 1].isalnum():
            replacement += " "
        confidence = _CONFIDENCE_IN_CONTEXT if rule.neighbours else 1.0
        return Edit(start, end, original, replacement, self._kind, confidence, {"rule": rule.written})
