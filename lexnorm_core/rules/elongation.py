"""`elongation`: "sooo terrrrible" becomes "so terrible"."""

import re
from itertools import product

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, INFORMAL
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import WordStep
from lexnorm_core.text.tokenizer import NUMBER
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import PLAIN, UNTRUSTED

# A letter three times, or the last letter twice.
_is_stretched = re.compile(r"([a-z])\1\1|([a-z])\2$").search
_find_runs = re.compile(r"(([a-z])\2*)").findall
_is_roman_numeral = re.compile(r"[ivxlc]+[ab]?").fullmatch
# Each stretched letter doubles the number of readings.
_MAX_STRETCHED_LETTERS = 5
# A word of this length or less, in capitals or mixed case, is a code.
_MAX_CODE_LENGTH = 4
# A word of this length or less is easily matched by chance, as an acronym ("lbbb") or a cry is.
_MAX_SHORT_LENGTH = 3
# A reading of this length or less must be ordinary English, since many names and terms are that short.
_MAX_NAME_LENGTH = 5
# The Zipf frequency of a common word: five uses in a million words.
_COMMON_ZIPF = 3.7
# A short word must be commoner still to be the reading.
_COMMON_SHORT_ZIPF = 4.6
# "youu" could be a typo or a name, so one doubled last letter counts only on the commonest words.
_COMMONEST_ZIPF = 5.3
# Many words end in these twice. So "untill" is a misspelling, for the ranker to judge.
_OFTEN_DOUBLED = "lsf"


class ElongationStep(WordStep):
    def __init__(self, lexicon: Lexicon, *, social: bool) -> None:
        self._lexicon = lexicon
        self._social = social
        self._short_forms = tables.short_forms()

    def looks_for(self, word: str, flags: int) -> bool:
        return bool(flags & UNTRUSTED and flags & PLAIN and _is_stretched(word))

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        if not doc.is_prose(position):
            return None
        word = doc.words[position]
        plain = self._plain_form(word)
        if not plain:
            return None
        if tables.is_obscene(plain) and not self._social:
            return None
        written = doc.written(position)
        is_code = len(word) <= _MAX_CODE_LENGTH and not written.islower() and not written.istitle()
        is_dose = doc.token_before(position) == NUMBER and plain in tables.word_classes("guarded")["unit"]
        is_name = len(word) == len(plain) + 1 and not written.islower()
        if is_code or is_dose or is_name:
            return None
        evidence = {"letters_removed": len(word) - len(plain)}
        return doc.edit(position, position, plain, "elongation", rule_confidence("elongation"), evidence)

    def _plain_form(self, word: str) -> str:
        """Returns the word that was stretched, or "" if that is in doubt."""
        runs = [run for run, _ in _find_runs(word)]
        stretched = [run for run in runs if len(run) > 1]
        if "'" in word or len(runs) == 1 or len(stretched) > _MAX_STRETCHED_LETTERS or _is_roman_numeral(word):
            return ""
        if all(len(run) == 2 for run in stretched):
            return self._without_last_letter(word)
        # English has each letter once or twice in a row.
        choices = [[run[0], run[:2]] if len(run) > 1 else [run] for run in runs]
        readings = map("".join, product(*choices))
        return self._likeliest([reading for reading in readings if self._is_word(reading)])

    def _without_last_letter(self, word: str) -> str:
        if word[-1] in _OFTEN_DOUBLED or len(word) <= _MAX_SHORT_LENGTH:
            return ""
        plain = word[:-1]
        min_zipf = _COMMON_ZIPF if self._lexicon.has(plain, INFORMAL) else _COMMONEST_ZIPF
        return plain if self._lexicon.zipf_of(plain) >= min_zipf else ""

    def _is_word(self, reading: str) -> bool:
        if reading not in self._lexicon.trusted:
            return False
        return len(reading) > _MAX_NAME_LENGTH or self._lexicon.has(reading, ENGLISH | INFORMAL)

    def _likeliest(self, words: list[str]) -> str:
        lexicon = self._lexicon
        # An interjection has no one right length.
        if not tables.word_classes("classes")["interjection"].isdisjoint(words):
            return ""
        words = [word for word in words if len(word) > _MAX_SHORT_LENGTH or self._is_common_short_word(word)]
        common = [word for word in words if lexicon.zipf_of(word) >= _COMMON_ZIPF and lexicon.has(word, ENGLISH)]
        if common:
            # Of two common words the longer is meant: "goood" is "good", and "tooo" is "too".
            return max(common, key=len)
        return max(words, key=lexicon.weight_of, default="")

    def _is_common_short_word(self, word: str) -> bool:
        min_zipf = _COMMON_ZIPF if word in self._short_forms else _COMMON_SHORT_ZIPF
        return self._lexicon.zipf_of(word) >= min_zipf
