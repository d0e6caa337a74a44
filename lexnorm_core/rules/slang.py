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

# Any shorter form in capitals may be an acronym, even outside medicine.
_MIN_SHOUTED_LENGTH = 3
# Shorter words in "in" have lost no "g": "tin", "win".
_MIN_LENGTH_WITHOUT_G = 4
# People drop the "g" of familiar words alone. This Zipf frequency is one use in three million words.
_MIN_ZIPF_WITH_G = 2.5
# The word with its "g" must be three times as frequent, or the one without may be a name.
_MIN_ZIPF_LEAD = 0.5


def slang_step(resources: Resources, *, social: bool) -> TableStep:
    return TableStep("slang", _social_rules() if social else _medical_rules(), resources)


def _social_rules() -> list[Rule]:
    """These add forms that could be something else in a health post, and everyday abbreviations."""
    slang = read_rules("slang", without="medical")
    abbreviations = [rule for rule in read_rules("abbreviations") if "general" in rule.flags]
    return [*map(_also_when_shouted, slang), *abbreviations]


def _also_when_shouted(rule: Rule) -> Rule:
    """Outside medicine, a longer form in capitals is shouted, and is no acronym."""
    if len(rule.written) < _MIN_SHOUTED_LENGTH or "lower" in rule.flags:
        return rule
    return replace(rule, flags=rule.flags | {"caps"})


def _medical_rules() -> list[Rule]:
    rules = read_rules("slang", without="social")
    return [rule for rule in rules if not tables.is_obscene(rule.replacement) and not _may_drop_a_negation(rule)]


def _may_drop_a_negation(rule: Rule) -> bool:
    """A form that is more often a typo than slang may be a typo for a negation: "nxt" for "not"."""
    return "typo" in rule.flags and may_be_a_negation(rule.written)


class DroppedGStep(WordStep):
    """Turns "feelin" into "feeling"."""

    def __init__(self, resources: Resources, *, social: bool) -> None:
        self._resources = resources
        self._lexicon = resources.lexicon
        self._social = social

    def looks_for(self, word: str, flags: int) -> bool:
        if not word.endswith("in") or len(word) < _MIN_LENGTH_WITHOUT_G:
            return False
        lexicon = self._lexicon
        if lexicon.has(word, ENGLISH | DRUG | MEDICAL) or tables.is_listed_misspelling(word):
            return False
        whole = f"{word}g"
        if not lexicon.has(whole, ENGLISH) or whole not in lexicon.familiar:
            return False
        if tables.is_obscene(whole) and not self._social:
            return False
        zipf = lexicon.zipf_of(whole)
        return zipf >= _MIN_ZIPF_WITH_G and zipf > lexicon.zipf_of(word) + _MIN_ZIPF_LEAD

    def asks_context_model(self, word: str) -> bool:
        return True

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        if not doc.is_prose(position):
            return None
        word = doc.words[position]
        whole = f"{word}g"
        senses = Senses(self._resources, doc, position, position)
        # Many drugs end in "in", and so do names: "Reactin".
        if not self._social and (doc.written(position).istitle() or not senses.fits(whole)):
            return None
        # "I was givin" may mean "given".
        participle = word.removesuffix("in") + "en"
        if self._lexicon.has(participle, ENGLISH) and not senses.beats(whole, participle):
            return None
        return doc.edit(position, position, whole, "slang", rule_confidence("slang", "-in"), {"rule": "-in"})
