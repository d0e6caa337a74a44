"""The step that most kinds of edit use: a table of rewrite rules."""

from collections import defaultdict
from collections.abc import Iterable

from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.periods import whose_period
from lexnorm_core.rules.senses import Senses
from lexnorm_core.rules.step import WordStep
from lexnorm_core.rules.table_rule import Rule
from lexnorm_core.text.casing import respell
from lexnorm_core.text.edits import Edit
from lexnorm_core.tokens.doc import Doc, TokenEdit


class TableStep(WordStep):
    def __init__(self, kind: str, rules: Iterable[Rule], resources: Resources) -> None:
        self._kind = kind
        self._resources = resources
        # By the word looked for, and then by the word that a phrase has before it.
        self._rules: dict[str, dict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
        # Longer phrases first; otherwise the table's order holds.
        for rule in sorted(rules, key=lambda rule: -len(rule.written)):
            self._rules[rule.words[rule.anchor]][rule.words[rule.anchor - 1] if rule.anchor else ""].append(rule)
        for by_previous in self._rules.values():
            for previous in by_previous.keys() - {""}:
                by_previous[previous] += by_previous.get("", [])
        self.words = frozenset(self._rules)

    def looks_for(self, word: str, flags: int) -> bool:
        return word in self.words

    def asks_context_model(self, word: str) -> bool:
        return any(rule.needs_context_model for rules in self._rules[word].values() for rule in rules)

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        """Uses the first rule that fits."""
        by_previous = self._rules[doc.words[position]]
        for rule in by_previous.get(doc.words[position - 1]) or by_previous.get("", []):
            if (run := rule.match(doc, position)) and (
                not rule.needs_context_model or self._has_sense(rule, doc, *run)
            ):
                return self._edit(doc, rule, *run)
        return None

    def _has_sense(self, rule: Rule, doc: Doc, first: int, last: int) -> bool:
        senses = Senses(self._resources, doc, first, last)
        if "fits" in rule.flags and not senses.fits(rule.replacement):
            return False
        return not rule.rivals or senses.beats(rule.replacement, *rule.rivals)

    def _edit(self, doc: Doc, rule: Rule, first: int, last: int) -> TokenEdit | None:
        # "an Rx" would become "an prescription".
        if (
            doc.words[first - 1] == "an"
            and first
            and rule.replacement[:1] not in "aeiouh"
            and "always" not in rule.flags
        ):
            return None
        confidence = 1.0 if "always" in rule.flags else rule_confidence(self._kind, rule.written)
        evidence = {"rule": rule.written}
        gap = doc.gaps[last + 1]
        if rule.written.endswith(rule.words[-1]) and not (gap.startswith(".") and self._may_own_a_period(rule)):
            return doc.edit(first, last, rule.replacement, self._kind, confidence, evidence)

        # The edit may take in punctuation after the words: the slash of "w/", or the period of "approx.".
        text = doc.text
        start = doc.span(first)[0]
        end = start + len(rule.written)
        original = text[start:end]
        replacement = respell(original, rule.replacement)
        if text.startswith(".", end) and self._may_own_a_period(rule):
            owner = whose_period(doc, last if end == doc.span(last)[1] else doc.position_at(end - 1), rule)
            if owner == "own":
                end = end + 1
                original = f"{original}."
                replacement += " " if text[end : end + 1].isalnum() else ""
            elif owner == "unsure" and "always" not in rule.flags:
                return None
            elif end == doc.span(last)[1]:
                return doc.edit(first, last, rule.replacement, self._kind, confidence, evidence)
        if original[-1] == "/" and text[end : end + 2].removeprefix(".")[:1].isalnum():
            replacement += " "
        edit = Edit(start, end, original, replacement, self._kind, confidence, evidence)
        return TokenEdit(edit, first, min(last + 1, len(doc.words) - 1), is_words_only=False)

    def _may_own_a_period(self, rule: Rule) -> bool:
        return self._kind == "abbreviation" or "general" in rule.flags or "/" in rule.written[:-1]
