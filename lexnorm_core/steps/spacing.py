"""`spacing`: the space missing after punctuation ("pain.It") or after a number ("3months")."""

from collections.abc import Iterator
from string import ascii_lowercase, digits

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

_MARKS = frozenset(".,;!?")


class SpacingStep:
    words: frozenset[str] = frozenset()

    def __init__(self, lexicon: Lexicon) -> None:
        self._trusted = lexicon.trusted
        guarded = tables.word_classes("guarded")
        # A dose stays exactly as it was written.
        self._countable = (
            (lexicon.everyday | {"yrs", "hrs", "wks", "mins", "mths", "mos"}) - guarded["unit"] - guarded["schedule"]
        )

    def edits(self, document: Document) -> Iterator[Edit]:
        if not _MARKS.isdisjoint(document.gaps[1:-1]):
            for position in range(1, len(document.words)):
                if (gap := document.gaps[position]) in _MARKS and self._ends_a_clause(document, position, gap):
                    end = document.span(position)[0]
                    yield Edit(
                        end - 1,
                        end,
                        gap,
                        f"{gap} ",
                        "spacing",
                        rule_confidence("spacing", "punctuation"),
                        {"rule": "punctuation"},
                    )
        counted = {word for word in document.notable - self._trusted if self._is_counted(word)}
        for position in document.positions(counted):
            before, after = document.joiners(position, position)
            if before in ("", "-", ".", ",", "/", "(") and after != "-":
                word = document.words[position]
                spaced = f"{word.rstrip(ascii_lowercase)} {word.lstrip(digits)}"
                yield document.edit(
                    position, position, spaced, "spacing", rule_confidence("spacing", "number"), {"rule": "number"}
                )

    def _is_counted(self, word: str) -> bool:
        return word[0] in digits and len(noun := word.lstrip(digits)) > 2 and noun.isalpha() and noun in self._countable

    def _ends_a_clause(self, document: Document, position: int, mark: str) -> bool:
        before, after = document.words[position - 1], document.words[position]
        if not (before[-1].isalpha() and after[0].isalpha()):
            return False
        if mark != ".":
            return len(before) > 1 and (len(after) > 1 or after in "ai")
        # "e.g.", "b.i.d." and "file.name.ext" are no sentences.
        if "." in (document.gaps[position - 1], document.gaps[position + 1]) and min(len(before), len(after)) < 3:
            return False
        return len(before) > 1 and after in self._trusted and (len(after) > 1 or document.written(position) in "AI")
