"""The protocol of a step, and the step that most kinds of edit are: a table of rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Protocol

from lexnorm_core.lexicon.rules import Rule
from lexnorm_core.text.casing import respell
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

# What a rule's edit reports. It is a convention, where a ranked correction's confidence is measured.
_CONFIDENCE_IN_CONTEXT = 0.95


class Step(Protocol):
    def edits(self, document: Document) -> Iterable[Edit]:
        """Proposals, which may overlap. Of two that do, the earlier is made."""


class RuleStep:
    def __init__(self, kind: str, rules: Iterable[Rule]) -> None:
        self._kind = kind
        self._rules: dict[str, list[Rule]] = defaultdict(list)
        # Longer phrases first; otherwise the table's order holds.
        for rule in sorted(rules, key=lambda rule: -len(rule.written)):
            self._rules[rule.words[-1]].append(rule)
        self._last_words = frozenset(self._rules)

    def edits(self, document: Document) -> Iterator[Edit]:
        for position in document.positions(self._last_words):
            for rule in self._rules[document.words[position]]:
                if span := rule.match(document, position):
                    yield self._edit(document.text, rule, *span)
                    break

    def _edit(self, text: str, rule: Rule, start: int, end: int) -> Edit:
        original = text[start:end]
        replacement = respell(original, rule.replacement)
        if original[-1] == "/" and text[end : end + 1].isalnum():
            replacement += " "
        confidence = _CONFIDENCE_IN_CONTEXT if rule.neighbours else 1.0
        return Edit(start, end, original, replacement, self._kind, confidence, {"rule": rule.written})
