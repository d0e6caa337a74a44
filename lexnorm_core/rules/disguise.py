"""`spelling`: words in styled, look-alike or stand-in letters, which people use to pass filters: "0zempic"."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import product

from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import GapStep, WordStep
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.letters import STAND_INS, broken_up_words, plain_letters
from lexnorm_core.tokens.doc import Doc, TokenEdit

# A digit at the end, or beside another, is part of a number or a code: "omega3", "10mg".
_has_stand_ins = re.compile(r"0?(?:[a-z]+[013457]){0,3}[a-z]+").fullmatch
_MIN_LENGTH = 6


def _medical_reading(lexicon: Lexicon, word: str) -> str:
    """Returns the drug or clinical word that a word with stand-ins spells, or ""."""
    readings = map("".join, product(*[STAND_INS.get(letter, letter) for letter in word]))
    return next((one for one in readings if one in lexicon.drugs_in_use or one in lexicon.clinical_in_use), "")


class DisguisedWordStep(WordStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def looks_for(self, word: str, flags: int) -> bool:
        return bool(self._plain_form(word))

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        written = doc.written(position)
        if written.isascii():
            plain = match_case(written, self._plain_form(doc.words[position]))
            rule = "stand-in"
        else:
            plain = plain_letters(written)
            rule = "styled"
        edit = Edit(*doc.span(position), written, plain, "spelling", rule_confidence("spelling", rule), {"rule": rule})
        return TokenEdit(edit, position, position, is_words_only=False)

    def _plain_form(self, word: str) -> str:
        if word.isascii():
            is_disguised = len(word) >= _MIN_LENGTH and not word.isalpha() and _has_stand_ins(word)
            return _medical_reading(self._lexicon, word) if is_disguised and not self._lexicon.has(word, LISTED) else ""
        plain = plain_letters(word).lower()
        # Editors put invisible characters beside words, where they hide nothing.
        if plain in word or not (plain.isascii() and plain.replace("'", "").isalpha()):
            return ""
        # A Greek or Cyrillic letter may be meant, as in "tnfα", unless an English word is what results.
        has_look_alikes = any(unicodedata.name(letter, "").startswith(("GREEK", "CYRILLIC")) for letter in word)
        is_mixed = len(plain) > 3 and any(map(str.isascii, word))
        return plain if not has_look_alikes or (is_mixed and plain in self._lexicon.trusted) else ""


class BrokenUpWordStep(GapStep):
    """Repairs a drug or a clinical word that has signs in it: "v@ccine", "o.z.e.m.p.i.c"."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def edits(self, doc: Doc) -> Iterable[Edit]:
        return self._edits(doc) if "@" in doc.prose or "$" in doc.prose or "." in doc.gaps[1:-1] else ()

    def _edits(self, doc: Doc) -> Iterator[Edit]:
        for start, end, word in broken_up_words(doc.prose):
            # A "!" or a "*" censors a word, and the writer meant it to.
            if "!" not in word and "*" not in word and (meant := _medical_reading(self._lexicon, word)):
                written = doc.text[start:end]
                confidence = rule_confidence("spelling", "stand-in")
                yield Edit(
                    start, end, written, match_case(written, meant), "spelling", confidence, {"rule": "stand-in"}
                )
