"""`slang`: chat spellings and initials, and the dropped "g" of "feelin"."""

from dataclasses import replace

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL
from lexnorm_core.policy.polarity import may_be_a_negation
from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.senses import Senses
from lexnorm_core.rules.step import WordStep
from lexnorm_core.rules.table_rule import Rule, read_rules
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.tokens.doc import Doc, TokenEdit

_COMMON_ZIPF = 2.5


def slang_step(resources: Resources, *, social: bool) -> TableStep:
    """`social` adds forms that could be something else in a health post, and everyday abbreviations."""
    rules = [rule for rule in read_rules("slang") if ("medical" if social else "social") not in rule.flags]
    if social:
        rules += [rule for rule in read_rules("abbreviations") if "general" in rule.flags]
        # Outside medicine, a longer form in capitals is shouted, and is no acronym.
        rules = [
            _in_any_case(rule) if len(rule.written) > 2 and rule.flags.isdisjoint(("lower", "general")) else rule
            for rule in rules
        ]
    else:
        rules = [rule for rule in rules if not (tables.is_obscene(rule.replacement) or _may_drop_a_negation(rule))]
    return TableStep("slang", rules, resources)


def _may_drop_a_negation(rule: Rule) -> bool:
    """A form that is more often a typo than slang may be a typo for a negation: "nxt" for "not"."""
    return "slip" in rule.flags and may_be_a_negation(rule.written)


def _in_any_case(rule: Rule) -> Rule:
    return replace(rule, flags=rule.flags | {"caps"})


class DroppedGStep(WordStep):
    """Turns "feelin" into "feeling"."""

    def __init__(self, resources: Resources, *, social: bool) -> None:
        self._resources = resources
        self._lexicon = resources.lexicon
        self._social = social

    def looks_for(self, word: str, flags: int) -> bool:
        if not word.endswith("in") or len(word) < 4 or self._lexicon.has(word, ENGLISH | DRUG | MEDICAL):
            return False
        lexicon = self._lexicon
        whole = f"{word}g"
        if not (lexicon.has(whole, ENGLISH) and whole in lexicon.familiar) or tables.misspellings().get(word):
            return False
        if tables.is_obscene(whole) and not self._social:
            return False
        return lexicon.zipf_of(whole) >= _COMMON_ZIPF and lexicon.zipf_of(whole) > lexicon.zipf_of(word) + 0.5

    def asks_context_model(self, word: str) -> bool:
        return True

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        if not doc.is_prose(position):
            return None
        word = doc.words[position]
        senses = Senses(self._resources, doc, position, position)
        # Many drugs end in "in", and so do names: "Reactin".
        if not self._social and (doc.written(position).istitle() or not senses.fits(f"{word}g")):
            return None
        # "I was givin" may mean "given".
        participle = f"{word[:-2]}en"
        if self._lexicon.has(participle, ENGLISH) and not senses.beats(f"{word}g", participle):
            return None
        return doc.edit(position, position, f"{word}g", "slang", rule_confidence("slang", "-in"), {"rule": "-in"})
