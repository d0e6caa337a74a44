"""The protocol of a step, and the step that most kinds of edit are: a table of rules."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Protocol

from lexnorm_core.lexicon.rules import Rule
from lexnorm_core.ranking.context import ContextModel, window_of
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.steps.periods import whose_period
from lexnorm_core.steps.senses import beats, fits
from lexnorm_core.text.casing import respell
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit


class Step(Protocol):
    #: The known words that the step looks for. Any other known word can be passed over unseen.
    words: frozenset[str]

    def edits(self, document: Document) -> Iterable[Edit]:
        """Proposals, which may overlap. Of two that do, the earlier is made."""


class RuleStep:
    def __init__(self, kind: str, rules: Iterable[Rule], context: ContextModel | None = None) -> None:
        """Without a `context`, a rule that asks the context model never holds."""
        self._kind, self._context = kind, context
        # By the word looked for, and then by the word that a phrase has before it.
        self._rules: dict[str, dict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
        # Longer phrases first; otherwise the table's order holds.
        for rule in sorted(rules, key=lambda rule: -len(rule.written)):
            self._rules[rule.words[rule.anchor]][rule.words[rule.anchor - 1] if rule.anchor else ""].append(rule)
        for by_previous in self._rules.values():
            for previous in by_previous.keys() - {""}:
                by_previous[previous] += by_previous.get("", [])
        self.words = frozenset(self._rules)

    def edits(self, document: Document) -> list[Edit]:
        edits, words = [], document.words
        for position in document.positions(self.words):
            by_previous = self._rules[words[position]]
            for rule in by_previous.get(words[position - 1]) or by_previous.get("", []):
                if (span := rule.match(document, position)) and self._has_its_sense(rule, document, position):
                    if edit := self._edit(document, rule, *span):
                        edits.append(edit)
                    break
        return edits

    def _has_its_sense(self, rule: Rule, document: Document, position: int) -> bool:
        if "fits" not in rule.flags and not rule.rivals:
            return True
        if self._context is None:
            return False
        first = position - rule.anchor
        window = window_of(document, first, first + len(rule.words) - 1)
        if "fits" in rule.flags and not fits(self._context, window, rule.replacement):
            return False
        return all(beats(self._context, window, rule.replacement, rival) for rival in rule.rivals)

    def _edit(self, document: Document, rule: Rule, start: int, end: int) -> Edit | None:
        text = document.text
        original = text[start:end]
        replacement = respell(original, rule.replacement)
        is_abbreviation = self._kind == "abbreviation" or "general" in rule.flags or "/" in rule.written[:-1]
        if is_abbreviation and text.startswith(".", end):
            owner = whose_period(document, document.position_at(end - 1), rule)
            if owner == "own":
                end, original = end + 1, f"{original}."
                replacement += " " if text[end : end + 1].isalnum() else ""
            elif owner == "unsure" and "always" not in rule.flags:
                return None
        if original[-1] == "/" and text[end : end + 2].removeprefix(".")[:1].isalnum():
            replacement += " "
        confidence = 1.0 if "always" in rule.flags else rule_confidence(self._kind, rule.written)
        return Edit(start, end, original, replacement, self._kind, confidence, {"rule": rule.written})
