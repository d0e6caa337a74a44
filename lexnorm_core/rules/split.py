"""`split`: a space that was typed one letter off, as in "no tfeel", and a drug glued to its dose, as in "zoloft50"."""

import re
from collections.abc import Iterator
from math import exp

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED, TARGET
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.policy.polarity import may_be_a_negation
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import WordStep
from lexnorm_core.text.letters import STAND_INS
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import COUNTABLE

# The background must have the two words together this often, so that they are a phrase.
_MIN_PAIR_WEIGHT = 3
# It must have them this many times as often as the word as typed, which may be a rare word or a name.
_MIN_LEAD = 20
# The two words are in more background posts than this, and the word as typed is in fewer.
_COMMON_WEIGHT = 20
# One letter moves, and what is left must be a word of two letters or more.
_MIN_TYPED_LENGTH = 3
_UNIT = "(?:mg|mcg|ug|ml|iu|g)"
# One digit after a name may be part of it: "interleukin6".
_name_then_dose = re.compile(rf"([a-z]{{5,}})(\d{{2,4}}{_UNIT}?|\d{_UNIT})").fullmatch
_dose_then_name = re.compile(rf"(\d{{1,4}}{_UNIT})([a-z]{{5,}})").fullmatch


class MovedSpaceStep(WordStep):
    """Looks for a word with one letter too many, which its neighbour lacks."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def looks_for(self, word: str, flags: int) -> bool:
        if not flags & COUNTABLE or len(word) < _MIN_TYPED_LENGTH:
            return False
        if self._lexicon.has(word, ENGLISH) or self._is_common(word):
            return False
        return self._is_word(word[1:]) or self._is_word(word[:-1])

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        word = doc.words[position]
        has_inner_capital = doc.written(position)[1:] != word[1:]
        if has_inner_capital:
            return None
        for at, first, second in _readings(doc, position):
            if doc.gaps[at + 1] != " " or not self._is_phrase(first, second, word):
                continue
            negates = tables.is_negation(first) or tables.is_negation(second)
            if not negates and may_be_a_negation(word):
                continue
            if doc.is_prose(at) and doc.is_prose(at + 1):
                confidence = rule_confidence("split", "moved space")
                return doc.edit(at, at + 1, f"{first} {second}", "split", confidence, {"rule": "moved space"})
        return None

    def _is_phrase(self, first: str, second: str, typed: str) -> bool:
        lexicon = self._lexicon
        if not (self._is_word(first) and self._is_word(second)) or lexicon.has(first + second, TARGET):
            return False
        log_probability, _ = lexicon.bigram(first, second)
        together = lexicon.weight_of(first) * exp(log_probability)
        return together >= max(_MIN_PAIR_WEIGHT, _MIN_LEAD * lexicon.weight_of(typed))

    def _is_word(self, word: str) -> bool:
        return len(word) > 1 and self._lexicon.has(word, ENGLISH | DRUG) and self._is_common(word)

    def _is_common(self, word: str) -> bool:
        return self._lexicon.weight_of(word) > _COMMON_WEIGHT


def _readings(doc: Doc, position: int) -> Iterator[tuple[int, str, str]]:
    """Yields the two words that moving a letter to a neighbour gives, after the position of the first of them."""
    word = doc.words[position]
    # A capital "I" was meant as a word.
    if position > 0 and doc.written(position - 1) != "I":
        yield position - 1, doc.words[position - 1] + word[0], word[1:]
    if position + 1 < len(doc.words):
        yield position, word[:-1], word[-1] + doc.words[position + 1]


class GluedDoseStep(WordStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def looks_for(self, word: str, flags: int) -> bool:
        return not flags & COUNTABLE and len(word) <= MAX_WORD_LENGTH and bool(self._parts(word))

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        spaced = " ".join(self._parts(doc.words[position]))
        confidence = rule_confidence("split", "dose")
        return doc.edit(position, position, spaced, "split", confidence, {"rule": "dose"})

    def _parts(self, word: str) -> tuple[str, ...]:
        """Returns the name and the dose in their order, or nothing if the word is no drug with its dose."""
        if match := _name_then_dose(word):
            name, dose = match.groups()
            drugs = self._drugs_meant(name)
            if drugs and all(_ends_clearly(name, drug, dose) for drug in drugs):
                return name, dose
        elif match := _dose_then_name(word):
            dose, name = match.groups()
            if self._drugs_meant(name):
                return dose, name
        return ()

    def _drugs_meant(self, name: str) -> list[str]:
        lexicon = self._lexicon
        if lexicon.has(name, LISTED):
            readings = [name]
        else:
            # A misspelled name is parted too, and the method then corrects it.
            readings = [tables.misspellings().get(name, ""), *lexicon.within(name, 1)]
        return [reading for reading in readings if lexicon.has(reading, DRUG) and lexicon.has(reading, TARGET)]


def _ends_clearly(name: str, drug: str, dose: str) -> bool:
    """A typo next to the number may be part of it: "prednisonel5mg", "atenolo125mg" and "lantusu100"."""
    if dose.startswith("0"):
        return False
    if drug == name:
        return True
    if drug.startswith(name):
        missing_letter = drug[len(name)]
        return missing_letter not in STAND_INS.get(dose[0], "")
    return name[-1] == drug[-1] and name[:-1] != drug
