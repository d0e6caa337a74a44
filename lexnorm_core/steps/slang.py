"""`slang`: chat spellings and initials, and the dropped "g" of "feelin"."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.lexicon.words import DRUG, ENGLISH, MEDICAL
from lexnorm_core.ranking.context import window_of
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.steps.senses import beats, fits
from lexnorm_core.steps.step import RuleStep
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

_COMMON_ZIPF = 2.5


class SlangStep:
    def __init__(self, knowledge: Knowledge, *, social: bool) -> None:
        """`social` adds forms that could be something else in a health post, and everyday abbreviations."""
        self._lexicon = lexicon = knowledge.lexicon
        self._context, self._social = knowledge.context, social
        rules = [rule for rule in read_rules("slang") if ("medical" if social else "social") not in rule.flags]
        if social:
            rules += [rule for rule in read_rules("abbreviations") if "general" in rule.flags]
        self._table = RuleStep("slang", rules, knowledge.context)
        self._dropped_g = frozenset(
            word[:-1]
            for word in lexicon.familiar
            if word.endswith("ing") and len(word) > 4 and lexicon.flags_of(word) & ENGLISH and self._is_clipped(word)
        )
        self.words = self._table.words | self._dropped_g

    def _is_clipped(self, word: str) -> bool:
        lexicon = self._lexicon
        zipf = lexicon.zipf_of(word)
        is_word = lexicon.flags_of(word[:-1]) & (ENGLISH | DRUG | MEDICAL) or tables.misspellings().get(word[:-1])
        return not is_word and zipf >= _COMMON_ZIPF and zipf > lexicon.zipf_of(word[:-1]) + 0.5

    def edits(self, document: Document) -> Iterator[Edit]:
        yield from self._table.edits(document)
        for position in document.positions(self._dropped_g):
            word = document.words[position]
            if document.is_prose(position) and self._has_dropped_its_g(document, position):
                yield document.edit(
                    position, position, f"{word}g", "slang", rule_confidence("slang", "-in"), {"rule": "-in"}
                )

    def _has_dropped_its_g(self, document: Document, position: int) -> bool:
        word, window = document.words[position], window_of(document, position, position)
        # Many drugs end in "in", and so do names: "Reactin".
        if not self._social and (document.written(position).istitle() or not fits(self._context, window, f"{word}g")):
            return False
        # "I was givin" may mean "given".
        participle = f"{word[:-2]}en"
        return not self._lexicon.flags_of(participle) & ENGLISH or beats(self._context, window, f"{word}g", participle)
