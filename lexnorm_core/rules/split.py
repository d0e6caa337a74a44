"""`split`: a space that was typed one letter off, as in "no tfeel", and a drug glued to its dose, as in "zoloft50"."""

import re
from math import exp

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED, TARGET
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.policy.polarity import may_be_a_negation
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import WordStep
from lexnorm_core.text.letters import STAND_INS
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import COUNTABLE

# The background has the two words together this often, and this many times as often as the word as typed.
_MIN_PAIR_WEIGHT = 3
_MIN_LEAD = 20
# The two words are in more background posts than this, and the word as typed is in fewer.
_COMMON_WEIGHT = 20
_UNIT = "(?:mg|mcg|ug|ml|iu|g)"
# One digit after a name may be part of it: "interleukin6".
_name_then_dose = re.compile(rf"([a-z]{{5,}})(\d{{2,4}}{_UNIT}?|\d{_UNIT})").fullmatch
_dose_then_name = re.compile(rf"(\d{{1,4}}{_UNIT})([a-z]{{5,}})").fullmatch


class MovedSpaceStep(WordStep):
    """Looks for a word with one letter too many, which its neighbour lacks."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def looks_for(self, word: str, flags: int) -> bool:
        if (
            not (flags & COUNTABLE and len(word) > 2)
            or self._lexicon.has(word, ENGLISH)
            or self._lexicon.weight_of(word) > _COMMON_WEIGHT
        ):
            return False
        return self._is_word(word[1:]) or self._is_word(word[:-1])

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        word = doc.words[position]
        words = doc.words
        if doc.written(position)[1:] != word[1:]:
            return None
        # A capital "I" was meant as a word.
        has_previous = position and (words[position - 1] != "i" or doc.written(position - 1) == "i")
        readings = [(position - 1, words[position - 1] + word[0], word[1:])] if has_previous else []
        readings += [(position, word[:-1], word[-1] + words[position + 1])] if position + 1 < len(words) else []
        for at, first, second in readings:
            if may_be_a_negation(word) and not (tables.is_negation(first) or tables.is_negation(second)):
                continue
            if (
                doc.gaps[at + 1] == " "
                and self._is_phrase(first, second, word)
                and doc.is_prose(at)
                and doc.is_prose(at + 1)
            ):
                confidence = rule_confidence("split", "moved space")
                return doc.edit(at, at + 1, f"{first} {second}", "split", confidence, {"rule": "moved space"})
        return None

    def _is_phrase(self, first: str, second: str, typed: str) -> bool:
        if not (self._is_word(first) and self._is_word(second)) or self._lexicon.has(first + second, TARGET):
            return False
        together = self._lexicon.weight_of(first) * exp(self._lexicon.bigram(first, second)[0])
        return together >= max(_MIN_PAIR_WEIGHT, _MIN_LEAD * self._lexicon.weight_of(typed))

    def _is_word(self, word: str) -> bool:
        return (
            len(word) > 1 and self._lexicon.has(word, ENGLISH | DRUG) and self._lexicon.weight_of(word) > _COMMON_WEIGHT
        )


class GluedDoseStep(WordStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def looks_for(self, word: str, flags: int) -> bool:
        return not flags & COUNTABLE and bool(self._parts(word))

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        spaced = " ".join(self._parts(doc.words[position]))
        confidence = rule_confidence("split", "dose")
        return doc.edit(position, position, spaced, "split", confidence, {"rule": "dose"})

    def _parts(self, word: str) -> tuple[str, ...]:
        if not (match := _name_then_dose(word) or _dose_then_name(word)):
            return ()
        name = match[1] if match[1].isalpha() else match[2]
        lexicon = self._lexicon
        # A misspelled name is parted too, and the method then corrects it.
        readings = (
            [name] if lexicon.has(name, LISTED) else [tables.misspellings().get(name, ""), *lexicon.within(name, 1)]
        )
        drugs = [one for one in readings if lexicon.flags_of(one) & (DRUG | TARGET) == DRUG | TARGET]
        is_clear = name == match[2] or all(_ends_clearly(name, drug, match[2]) for drug in drugs)
        return match.groups() if drugs and is_clear else ()


def _ends_clearly(name: str, drug: str, dose: str) -> bool:
    """A slip next to the number may be part of it: "prednisonel5mg", "atenolo125mg" and "lantusu100"."""
    if dose.startswith("0"):
        return False
    if drug.startswith(name):
        return drug == name or drug[len(name)] not in STAND_INS.get(dose[0], "")
    return name[-1] == drug[-1] and name[:-1] != drug
