"""`elongation`: "sooo terrrrible" becomes "so terrible"."""

import re
from functools import lru_cache
from itertools import product

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, INFORMAL
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import WordStep
from lexnorm_core.text.tokenizer import NUMBER
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import PLAIN, UNTRUSTED

_is_stretched = re.compile(r"([a-z])\1\1|([a-z])\2$").search
_find_runs = re.compile(r"(([a-z])\2*)").findall
_is_roman_numeral = re.compile(r"[ivxlc]+[ab]?").fullmatch
_MAX_RUNS = 5
_COMMON_ZIPF = 3.7
_COMMON_SHORT_ZIPF = 4.6
# "youu" could be a slip or a name, so one doubled last letter counts only on the commonest words.
_COMMONEST_ZIPF = 5.3


class ElongationStep(WordStep):
    def __init__(self, lexicon: Lexicon, *, social: bool) -> None:
        self._lexicon = lexicon
        self._social = social
        self._short_forms = tables.short_forms()
        self._plain_form = lru_cache(10_000)(self._find_plain_form)

    def looks_for(self, word: str, flags: int) -> bool:
        return bool(flags & UNTRUSTED and flags & PLAIN and _is_stretched(word))

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        word = doc.words[position]
        written = doc.written(position)
        if not doc.is_prose(position) or not (plain := self._plain_form(word)):
            return None
        is_code = len(word) < 5 and not written.islower() and not written.istitle()
        is_dose = doc.token_before(position) == NUMBER and plain in tables.word_classes("guarded")["unit"]
        is_name = len(word) == len(plain) + 1 and not written.islower()
        if is_code or is_dose or is_name or (tables.is_obscene(plain) and not self._social):
            return None
        evidence = {"letters_removed": len(word) - len(plain)}
        return doc.edit(position, position, plain, "elongation", rule_confidence("elongation"), evidence)

    def _find_plain_form(self, word: str) -> str:
        lexicon = self._lexicon
        runs = [run for run, _ in _find_runs(word)]
        if "'" in word or len(runs) < 2 or sum(len(run) > 1 for run in runs) > _MAX_RUNS or _is_roman_numeral(word):
            return ""
        if max(map(len, runs)) == 2:
            if word[-1] in "lsf":  # "untill" is a misspelling, for the ranker to judge
                return ""
            is_chat = lexicon.flags_of(word[:-1]) & INFORMAL and lexicon.zipf_of(word[:-1]) >= _COMMON_ZIPF
            return word[:-1] if len(word) > 3 and (is_chat or lexicon.zipf_of(word[:-1]) >= _COMMONEST_ZIPF) else ""
        forms = map("".join, product(*([run[0], run[:2]] if len(run) > 1 else [run] for run in runs)))
        trusted = filter(lexicon.trusted.__contains__, forms)
        known = [form for form in trusted if len(form) > 5 or lexicon.flags_of(form) & (ENGLISH | INFORMAL)]
        # An interjection has no one right length.
        if not tables.word_classes("classes")["interjection"].isdisjoint(known):
            return ""
        # A short word with a tripled letter is as likely an acronym ("lbbb") or a cry, unless it is a very common one.
        known = [form for form in known if len(form) > 3 or self._is_common_short_word(form)]
        # Of two common words the longer is meant: "goood" is "good", and "tooo" is "too".
        common = [form for form in known if lexicon.zipf_of(form) >= _COMMON_ZIPF and lexicon.flags_of(form) & ENGLISH]
        return max(common, key=len) if common else max(known, key=lexicon.weight_of, default="")

    def _is_common_short_word(self, word: str) -> bool:
        return self._lexicon.zipf_of(word) >= (_COMMON_ZIPF if word in self._short_forms else _COMMON_SHORT_ZIPF)
