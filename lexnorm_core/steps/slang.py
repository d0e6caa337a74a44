"""`slang`: chat spellings and initials, and the dropped "g" of "feelin"."""

from collections.abc import Iterator

from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.lexicon.words import DRUG, ENGLISH, MEDICAL, Lexicon
from lexnorm_core.steps.step import RuleStep
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

_COMMON_ZIPF = 2.5


class SlangStep:
    def __init__(self, lexicon: Lexicon, *, social: bool) -> None:
        """`social` adds forms that could be something else in a health post, and everyday abbreviations."""
        self._lexicon = lexicon
        rules = [rule for rule in read_rules("slang") if ("medical" if social else "social") not in rule.flags]
        if social:
            rules += [rule for rule in read_rules("abbreviations") if "general" in rule.flags]
        self._table = RuleStep("slang", rules)
        self._dropped_g = frozenset(
            word[:-1]
            for word in lexicon.familiar
            if word.endswith("ing") and len(word) > 4 and lexicon.flags_of(word) & ENGLISH and self._is_clipped(word)
        )
        self.words = self._table.words | self._dropped_g

    def _is_clipped(self, word: str) -> bool:
        lexicon = self._lexicon
        zipf = lexicon.zipf_of(word)
        is_word = lexicon.flags_of(word[:-1]) & (ENGLISH | DRUG | MEDICAL)
        return not is_word and zipf >= _COMMON_ZIPF and zipf > lexicon.zipf_of(word[:-1]) + 0.5

    def edits(self, document: Document) -> Iterator[Edit]:
        yield from self._table.edits(document)
        for position in document.positions(self._dropped_g):
            if document.is_prose(position):
                yield document.edit(position, position, f"{document.words[position]}g", "slang", 0.95, {"rule": "-in"})
