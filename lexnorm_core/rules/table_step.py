"""The step that most kinds of edit use: a table of rewrite rules."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.periods import whose_period
from lexnorm_core.rules.senses import Senses
from lexnorm_core.rules.short_forms import is_part_of_a_name, long_form_in_case
from lexnorm_core.rules.step import WordStep
from lexnorm_core.rules.table_rule import Rule
from lexnorm_core.text.casing import respell
from lexnorm_core.tokens.doc import Doc, TokenEdit

# The key of the rules that need no particular word before the one that is looked for.
_ANY_WORD = ""
# The letters that "an" may come before.
_AFTER_AN = "aeiouh"


class TableStep(WordStep):
    def __init__(self, kind: str, rules: Iterable[Rule], resources: Resources) -> None:
        self._kind = kind
        self._has_short_forms = kind in ("abbreviation", "slang")
        self._resources = resources
        # By the word looked for, and then by the word that a phrase has before it.
        self._rules: dict[str, dict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
        # Longer phrases first; otherwise the table's order holds.
        for rule in sorted(rules, key=lambda rule: -len(rule.written)):
            previous = rule.words[rule.anchor - 1] if rule.anchor else _ANY_WORD
            self._rules[rule.words[rule.anchor]][previous].append(rule)
        # Where no phrase fits, a rule for the word alone still may.
        for by_previous in self._rules.values():
            for previous in by_previous.keys() - {_ANY_WORD}:
                by_previous[previous] += by_previous.get(_ANY_WORD, [])
        self.words = frozenset(self._rules)

    def looks_for(self, word: str, flags: int) -> bool:
        return word in self.words

    def asks_context_model(self, word: str) -> bool:
        return any(rule.needs_context_model for rules in self._rules[word].values() for rule in rules)

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        """Uses the first rule that fits."""
        by_previous = self._rules[doc.words[position]]
        rules = by_previous.get(doc.words[position - 1]) or by_previous.get(_ANY_WORD, [])
        for rule in rules:
            run = rule.match(doc, position)
            if run is None:
                continue
            if not rule.needs_context_model or self._has_sense(rule, doc, *run):
                return self._edit(doc, rule, *run)
        return None

    def _has_sense(self, rule: Rule, doc: Doc, first: int, last: int) -> bool:
        senses = Senses(self._resources, doc, first, last)
        if "fits" in rule.flags and not senses.fits(rule.replacement):
            return False
        return not rule.rivals or senses.beats(rule.replacement, *rule.rivals)

    def _edit(self, doc: Doc, rule: Rule, first: int, last: int) -> TokenEdit | None:
        is_users = "always" in rule.flags
        if not is_users and self._would_mislead(doc, rule, first, last):
            return None
        confidence = 1.0 if is_users else rule_confidence(self._kind, rule.written)
        of_the_words = doc.edit(first, last, rule.replacement, self._kind, confidence, {"rule": rule.written})
        if self._has_short_forms and not of_the_words.edit.original.islower():
            cased = self._in_case(doc, rule, first, last, of_the_words.edit.original)
            of_the_words = of_the_words._replace(edit=replace(of_the_words.edit, replacement=cased))
        may_have_a_period = doc.gaps[last + 1].startswith(".") and self._may_own_a_period(rule)
        if may_have_a_period or not rule.written.endswith(rule.words[-1]):
            return self._with_punctuation(doc, rule, of_the_words)
        return of_the_words

    def _would_mislead(self, doc: Doc, rule: Rule, first: int, last: int) -> bool:
        # "an Rx" would become "an prescription".
        follows_an = first > 0 and doc.words[first - 1] == "an"
        if follows_an and rule.replacement[:1] not in _AFTER_AN:
            return True
        return self._has_short_forms and is_part_of_a_name(doc, first, last, rule.replacement)

    def _in_case(self, doc: Doc, rule: Rule, first: int, last: int, original: str) -> str:
        if self._has_short_forms:
            return long_form_in_case(doc, first, last, original, rule.replacement)
        return respell(original, rule.replacement)

    def _with_punctuation(self, doc: Doc, rule: Rule, of_the_words: TokenEdit) -> TokenEdit | None:
        """Extends an edit over the punctuation after its words: the slash of "w/", or the period of "approx."."""
        edit, first, last, _ = of_the_words
        text = doc.text
        end = edit.start + len(rule.written)
        replacement = self._in_case(doc, rule, first, last, text[edit.start : end])
        if text.startswith(".", end) and self._may_own_a_period(rule):
            owner = whose_period(doc, doc.position_at(end - 1), rule)
            if owner == "own":
                end += 1
                if text[end : end + 1].isalnum():
                    replacement += " "
            elif owner == "unsure" and "always" not in rule.flags:
                return None
            elif end == edit.end:
                return of_the_words
        original = text[edit.start : end]
        # "w/food" and "w/.25 mg" need a space where the slash was.
        next_character = text[end : end + 2].removeprefix(".")[:1]
        if original.endswith("/") and next_character.isalnum():
            replacement += " "
        extended = replace(edit, end=end, original=original, replacement=replacement)
        return TokenEdit(extended, first, min(last + 1, len(doc.words) - 1), is_words_only=False)

    def _may_own_a_period(self, rule: Rule) -> bool:
        return self._kind == "abbreviation" or "general" in rule.flags or "/" in rule.written[:-1]
