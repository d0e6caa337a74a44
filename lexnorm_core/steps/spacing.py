"""`spacing`: the space missing after punctuation ("pain.It") or after a number ("3months")."""

from collections.abc import Iterator
from string import ascii_lowercase, digits

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.text.document import NUMBER, Document
from lexnorm_core.text.edits import Edit

_MARKS = frozenset(".,;!?")
# Digits that stand for their sounds: "2day", "4ever", "4pain". They are numbers only before what people count.
_SPOKEN = {"2": "to", "4": "for"}
_LEAST_PULL = 0.5


class SpacingStep:
    words: frozenset[str] = frozenset()

    def __init__(self, lexicon: Lexicon) -> None:
        self._trusted, self._everyday, self._pull = lexicon.trusted, lexicon.everyday, lexicon.pull
        guarded = tables.word_classes("guarded")
        # A dose stays exactly as it was written.
        self._countable = (
            (lexicon.everyday | {"yrs", "hrs", "wks", "mins", "mths", "mos"}) - guarded["unit"] - guarded["schedule"]
        )

    def edits(self, document: Document) -> Iterator[Edit]:
        if document.has_new_gaps and not _MARKS.isdisjoint(document.gaps[1:-1]):
            yield from self._after_marks(document)
        counted = {word for word in document.notable if word[0] in digits and self._is_counted(word)}
        for position in document.positions(counted):
            before, after = document.joiners(position, position)
            if before in ("", "-", ".", ",", "/", "(") and after != "-":
                word, confidence = document.words[position], rule_confidence("spacing", "number")
                spaced = f"{word.rstrip(ascii_lowercase)} {word.lstrip(digits)}"
                yield document.edit(position, position, spaced, "spacing", confidence, {"rule": "number"})

    def _after_marks(self, document: Document) -> Iterator[Edit]:
        confidence = rule_confidence("spacing", "punctuation")
        for position in range(1, len(document.words)):
            if (gap := document.gaps[position]) in _MARKS and self._ends_a_clause(document, position, gap):
                end = document.span(position)[0]
                yield Edit(end - 1, end, gap, f"{gap} ", "spacing", confidence, {"rule": "punctuation"})

    def _is_counted(self, word: str) -> bool:
        noun = word.lstrip(digits)
        if len(noun) <= 2 or noun not in self._countable:
            return False
        if spoken := _SPOKEN.get(word.removesuffix(noun)):
            return spoken + noun not in self._trusted and self._pull(NUMBER, noun) > _LEAST_PULL
        return True

    def _ends_a_clause(self, document: Document, position: int, mark: str) -> bool:
        before, after = document.words[position - 1], document.words[position]
        if not (before[-1].isalpha() and after[0].isalpha()):
            return False
        # "TL;DR"
        if mark == ";" and len(before + after) < 5 and before not in self._everyday:
            return False
        if mark != ".":
            return len(before) > 1 and (len(after) > 1 or after in "ai")
        # "e.g.", "b.i.d." and "file.name.ext" are no sentences.
        if "." in (document.gaps[position - 1], document.gaps[position + 1]) and min(len(before), len(after)) < 3:
            return False
        return len(before) > 1 and after in self._trusted and (len(after) > 1 or document.written(position) in "AI")
