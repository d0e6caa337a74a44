"""`spacing`: the space missing after punctuation ("pain.It") or after a number ("3months")."""

from collections.abc import Iterator
from string import ascii_lowercase, digits

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import GapStep, WordStep
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.tokenizer import NUMBER
from lexnorm_core.tokens.doc import Doc, TokenEdit

_MARKS = frozenset(".,;!?")
# Digits that stand for their sounds: "2day", "4ever", "4pain". They are numbers only before what people count.
_SPOKEN = {"2": "to", "4": "for"}
# In nats. What people count is this much likelier after a number than elsewhere.
_MIN_PMI_AFTER_A_NUMBER = 0.5
# These are counted, but are no everyday words.
_SHORT_NOUNS = {"yrs", "hrs", "wks", "mins", "mths", "mos"}
# A shorter ending belongs to its number: "2nd", "10am".
_MIN_NOUN_LENGTH = 3
# The number may follow these. Any other sign makes it part of a code.
_BEFORE_A_NUMBER = ("", "-", ".", ",", "/", "(")
# So few letters around a semicolon are an acronym: "TL;DR".
_MAX_ACRONYM_LETTERS = 4
# So few letters between periods are part of an abbreviation or a file's name.
_MAX_DOTTED_LETTERS = 2


class PunctuationSpacingStep(GapStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._trusted = lexicon.trusted
        self._everyday = lexicon.everyday

    def edits(self, doc: Doc) -> Iterator[Edit]:
        inner_gaps = doc.gaps[1:-1]
        # Most posts have no bare mark, and this test is quicker than the loop.
        if _MARKS.isdisjoint(inner_gaps):
            return
        confidence = rule_confidence("spacing", "punctuation")
        for position, gap in enumerate(inner_gaps, 1):
            if gap in _MARKS and self._ends_a_clause(doc, position, gap):
                end, _ = doc.span(position)
                yield Edit(end - 1, end, gap, f"{gap} ", "spacing", confidence, {"rule": "punctuation"})

    def _ends_a_clause(self, doc: Doc, position: int, mark: str) -> bool:
        before = doc.words[position - 1]
        after = doc.words[position]
        if len(before) == 1 or not before[-1].isalpha() or not after[0].isalpha():
            return False
        if mark == ";" and len(before + after) <= _MAX_ACRONYM_LETTERS and before not in self._everyday:
            return False
        if mark != ".":
            return len(after) > 1 or after in ("a", "i")
        # "e.g.", "b.i.d." and "file.name.ext" are no sentences.
        has_more_periods = "." in (doc.gaps[position - 1], doc.gaps[position + 1])
        if has_more_periods and min(len(before), len(after)) <= _MAX_DOTTED_LETTERS:
            return False
        return after in self._trusted and (len(after) > 1 or doc.written(position) in ("A", "I"))


class NumberSpacingStep(WordStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        guarded = tables.word_classes("guarded")
        # A dose stays exactly as it was written.
        self._nouns = (lexicon.everyday | _SHORT_NOUNS) - guarded["unit"] - guarded["schedule"]

    def looks_for(self, word: str, flags: int) -> bool:
        noun = word.lstrip(digits)
        if noun == word or len(noun) < _MIN_NOUN_LENGTH or noun not in self._nouns:
            return False
        number = word.removesuffix(noun)
        if number not in _SPOKEN:
            return True
        spells_a_word = _SPOKEN[number] + noun in self._lexicon.trusted
        return not spells_a_word and self._lexicon.pmi(NUMBER, noun) > _MIN_PMI_AFTER_A_NUMBER

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        before, after = doc.joiners(position, position)
        if before not in _BEFORE_A_NUMBER or after == "-":
            return None
        word = doc.words[position]
        spaced = f"{word.rstrip(ascii_lowercase)} {word.lstrip(digits)}"
        return doc.edit(position, position, spaced, "spacing", rule_confidence("spacing", "number"), {"rule": "number"})
