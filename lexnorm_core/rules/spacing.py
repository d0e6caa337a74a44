"""`spacing`: the space missing after punctuation ("pain.It") or after a number ("3months")."""

from collections.abc import Iterable, Iterator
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
_MIN_PMI = 0.5
_SHORT_NOUNS = {"yrs", "hrs", "wks", "mins", "mths", "mos"}


class PunctuationSpacingStep(GapStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._trusted = lexicon.trusted
        self._everyday = lexicon.everyday

    def edits(self, doc: Doc) -> Iterable[Edit]:
        return () if _MARKS.isdisjoint(inner := doc.gaps[1:-1]) else self._edits(doc, inner)

    def _edits(self, doc: Doc, inner: list[str]) -> Iterator[Edit]:
        confidence = rule_confidence("spacing", "punctuation")
        for position, mark in [(at, gap) for at, gap in enumerate(inner, 1) if gap in _MARKS]:
            if self._ends_a_clause(doc, position, mark):
                end = doc.span(position)[0]
                yield Edit(end - 1, end, mark, f"{mark} ", "spacing", confidence, {"rule": "punctuation"})

    def _ends_a_clause(self, doc: Doc, position: int, mark: str) -> bool:
        before = doc.words[position - 1]
        after = doc.words[position]
        if not (before[-1].isalpha() and after[0].isalpha()):
            return False
        # "TL;DR"
        if mark == ";" and len(before + after) < 5 and before not in self._everyday:
            return False
        if mark != ".":
            return len(before) > 1 and (len(after) > 1 or after in "ai")
        # "e.g.", "b.i.d." and "file.name.ext" are no sentences.
        if "." in (doc.gaps[position - 1], doc.gaps[position + 1]) and min(len(before), len(after)) < 3:
            return False
        return len(before) > 1 and after in self._trusted and (len(after) > 1 or doc.written(position) in "AI")


class NumberSpacingStep(WordStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        guarded = tables.word_classes("guarded")
        # A dose stays exactly as it was written.
        self._nouns = (lexicon.everyday | _SHORT_NOUNS) - guarded["unit"] - guarded["schedule"]

    def looks_for(self, word: str, flags: int) -> bool:
        noun = word.lstrip(digits)
        if noun == word or len(noun) <= 2 or noun not in self._nouns:
            return False
        if spoken := _SPOKEN.get(word.removesuffix(noun)):
            return spoken + noun not in self._lexicon.trusted and self._lexicon.pmi(NUMBER, noun) > _MIN_PMI
        return True

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        before, after = doc.joiners(position, position)
        if before not in ("", "-", ".", ",", "/", "(") or after == "-":
            return None
        word = doc.words[position]
        spaced = f"{word.rstrip(ascii_lowercase)} {word.lstrip(digits)}"
        return doc.edit(position, position, spaced, "spacing", rule_confidence("spacing", "number"), {"rule": "number"})
