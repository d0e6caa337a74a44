"""`spelling`: words in styled, look-alike or stand-in letters, which people use to pass filters: "0zempic"."""

import re
import unicodedata
from collections.abc import Iterator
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
# A shorter word with a digit in it is likely to be a code, such as "g6pd".
_MIN_LENGTH_WITH_STAND_INS = 6
# A shorter word with a Greek letter in it is likely to be a symbol.
_MIN_LENGTH_WITH_LOOK_ALIKES = 4


def _medical_reading(lexicon: Lexicon, word: str) -> str:
    """Returns the drug or clinical word that a word with stand-ins spells, or ""."""
    choices = [STAND_INS.get(letter, letter) for letter in word]
    for reading in map("".join, product(*choices)):
        if reading in lexicon.drugs_in_use or reading in lexicon.clinical_in_use:
            return reading
    return ""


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
        """Returns the word that is disguised, or "" if this is no disguise."""
        return self._without_stand_ins(word) if word.isascii() else self._in_plain_letters(word)

    def _without_stand_ins(self, word: str) -> str:
        if len(word) < _MIN_LENGTH_WITH_STAND_INS or word.isalpha() or not _has_stand_ins(word):
            return ""
        if self._lexicon.has(word, LISTED):
            return ""
        return _medical_reading(self._lexicon, word)

    def _in_plain_letters(self, word: str) -> str:
        plain = plain_letters(word).lower()
        # Editors put invisible characters beside words, where they hide nothing.
        if plain in word:
            return ""
        if not (plain.isascii() and plain.replace("'", "").isalpha()):
            return ""
        if not any(map(_is_greek_or_cyrillic, word)):
            return plain
        # Such a letter may be meant, as in "tnfα", unless it stands among Latin ones and an English word results.
        is_mixed = len(plain) >= _MIN_LENGTH_WITH_LOOK_ALIKES and any(map(str.isascii, word))
        return plain if is_mixed and plain in self._lexicon.trusted else ""


def _is_greek_or_cyrillic(letter: str) -> bool:
    return unicodedata.name(letter, "").startswith(("GREEK", "CYRILLIC"))


class BrokenUpWordStep(GapStep):
    """Repairs a drug or a clinical word that has signs in it: "v@ccine", "o.z.e.m.p.i.c"."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def edits(self, doc: Doc) -> Iterator[Edit]:
        # Nine posts in ten have none of these signs, and this test is quicker than the search.
        if not ("@" in doc.prose or "$" in doc.prose or doc.gaps.count(".") > 1):
            return
        for start, end, word in broken_up_words(doc.prose):
            # A "!" or a "*" censors a word, and the writer meant it to.
            if "!" in word or "*" in word:
                continue
            if meant := _medical_reading(self._lexicon, word):
                written = doc.text[start:end]
                replacement = match_case(written, meant)
                confidence = rule_confidence("spelling", "stand-in")
                yield Edit(start, end, written, replacement, "spelling", confidence, {"rule": "stand-in"})
