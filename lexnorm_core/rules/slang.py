"""`slang`: chat spellings and initials, and the dropped "g" of "feelin"."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL
from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.senses import Senses
from lexnorm_core.rules.step import WordStep
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.tokens.doc import Doc, TokenEdit

_COMMON_ZIPF = 2.5


def slang_step(resources: Resources, *, social: bool) -> TableStep:
    """`social` adds forms that could be something else in a health post, and everyday abbreviations."""
    rules = [rule for rule in read_rules("slang") if ("medical" if social else "social") not in rule.flags]
    if social:
        rules += [rule for rule in read_rules("abbreviations") if "general" in rule.flags]
    return TableStep("slang", rules, resources)


class DroppedGStep(WordStep):
    """Turns "feelin" into "feeling"."""

    def __init__(self, resources: Resources, *, social: bool) -> None:
        self._resources, self._lexicon, self._social = resources, resources.lexicon, social

    def looks_for(self, word: str, flags: int) -> bool:
        if not word.endswith("in") or len(word) < 4 or self._lexicon.has(word, ENGLISH | DRUG | MEDICAL):
            return False
        lexicon, whole = self._lexicon, f"{word}g"
        if not (lexicon.has(whole, ENGLISH) and whole in lexicon.familiar) or tables.misspellings().get(word):
            return False
        return lexicon.zipf_of(whole) >= _COMMON_ZIPF and lexicon.zipf_of(whole) > lexicon.zipf_of(word) + 0.5

    def asks_context_model(self, word: str) -> bool:
        return True

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        if not doc.is_prose(position):
            return None
        word, senses = doc.words[position], Senses(self._resources, doc, position, position)
        # Many drugs end in "in", and so do names: "Reactin".
        if not self._social and (doc.written(position).istitle() or not senses.fits(f"{word}g")):
            return None
        # "I was givin" may mean "given".
        participle = f"{word[:-2]}en"
        if self._lexicon.has(participle, ENGLISH) and not senses.beats(f"{word}g", participle):
            return None
        return doc.edit(position, position, f"{word}g", "slang", rule_confidence("slang", "-in"), {"rule": "-in"})
