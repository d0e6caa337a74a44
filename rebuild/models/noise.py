"""Makes labelled posts from unlabelled ones, by mistyping them the way people do."""

import random
from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import replace
from math import exp

import numpy as np

from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import TRUSTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.error_model import TypoModel
from lexnorm_core.text.casing import respell
from lexnorm_core.tokens.doc import Doc

# For each word. These are far above what people do, to give enough examples; fitting to real labels resets the odds.
_TYPO_RATE = 0.02
_JOIN_RATE = 0.0012
_BREAK_RATE = 0.0008
_COMPOUND_BREAK_RATE = 0.25
_CONFUSION_FACTOR = 6
_THIRD_WORD = 0.2
_DRUG_FACTOR = 20
# Of the misspellings that are made up, this share are listed spellings by ear.
_BY_EAR_SHARE = 0.3
# The shares of misspellings with one, two, three and four slips.
_EDITS_IN_A_WORD = (80, 16, 4, 0)
_EDITS_IN_A_TERM = (60, 27, 10, 3)


def _slips_of(model: TypoModel) -> dict[str, list[tuple[str, float]]]:
    """Returns, for each run of letters, what people type for it and how often."""
    slips: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for key, count in model.counts.items():
        meant, arrow, typed = key.partition(">")
        # Each change is counted with and without its neighbours; take it with the letter before it alone.
        if arrow and meant and meant[0] == typed[:1] and (meant[-1] != typed[-1] or typed[:-1] == meant):
            slips[meant].append((typed, count / (model.counts.get(meant, count) + 50)))
    return slips


class Mistyper:
    def __init__(self, lexicon: Lexicon, pairs: Iterable[tuple[str, str]], seed: int) -> None:
        self._lexicon = lexicon
        self._random = random.Random(seed)
        self._seen: dict[str, list[str]] = defaultdict(list)
        for typed, meant in pairs:
            self._seen[meant].append(typed)

        self._slips = {model: _slips_of(model) for model in (lexicon.typos, lexicon.medical_typos)}

        self._confusions: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for at in np.flatnonzero(np.diff(lexicon.arrays["confusion_starts"])).tolist():
            for meant_at, score in lexicon.confusions_of(at):
                self._confusions[lexicon.words[meant_at]].append((lexicon.words[at], _CONFUSION_FACTOR * exp(score)))

    def mistype(self, text: str, rare_words: Set[str] = frozenset(), *, edited: bool = False) -> GoldPost:
        """`rare_words` are mistyped more often. Unless the text is `edited`, its own unknown words are unjudged."""
        doc = Doc(text)
        parts = []
        mistakes = []
        copied = length = 0
        for position in range(len(doc.words)):
            start, _ = doc.span(position)
            if start < copied or not (change := self._change(doc, position, rare_words, edited)):
                continue
            last, typed, mistake = change
            parts += [text[copied:start], typed]
            length += start - copied
            mistakes.append(replace(mistake, start=length, end=length + len(typed)))
            length = length + len(typed)
            copied = doc.span(last)[1]
        return GoldPost("".join([*parts, text[copied:]]), tuple(mistakes))

    def _change(self, doc: Doc, at: int, rare: Set[str], edited: bool) -> tuple[int, str, Mistake] | None:
        word = doc.words[at]
        written = doc.written(at)
        chance = self._random.random
        if not self._lexicon.flags_of(word) & TRUSTED:
            if meant := tables.misspellings().get(word):
                return at, written, Mistake(0, 0, (meant,), "nonword")
            return None if edited else (at, written, Mistake(0, 0, (), "optional"))
        if not word.isalpha() or (written.isupper() and len(word) > 1):
            return None
        for typed, rate in self._confusions.get(word, ()):
            if chance() < rate:
                return at, respell(written, typed), Mistake(0, 0, (word,), "realword")
        # Long and rare words are the ones that people get wrong.
        rate = _TYPO_RATE * (len(word) / 6) ** 1.5 * (1 + 200 / (self._lexicon.weight_of(word) + 40))
        if chance() < (0.3 if word in rare else rate) and len(word) > 1:
            typed = self.typo(word)
            return (at, respell(written, typed), Mistake(0, 0, (word,), "nonword")) if typed != word else None
        has_drug = not self._lexicon.drugs_in_use.isdisjoint(doc.words[at : at + 2])
        if (
            chance() < _JOIN_RATE * (_DRUG_FACTOR if has_drug else 1)
            and doc.gaps[at + 1] == " "
            and at + 1 < len(doc.words)
        ):
            last = at + 1 + (chance() < _THIRD_WORD and at + 2 < len(doc.words) and doc.gaps[at + 2] == " ")
            words = doc.text[slice(*doc.span(at, last))]
            return last, words.replace(" ", ""), Mistake(0, 0, (words,), "split")
        if cut := self._cut(word):
            return at, f"{written[:cut]} {written[cut:]}", Mistake(0, 0, (word,), "merge")
        return None

    def typo(self, word: str) -> str:
        if word in self._seen and self._random.random() < 0.4:
            return self._random.choice(self._seen[word])
        if word in self._lexicon.spellings_by_ear and self._random.random() < _BY_EAR_SHARE:
            return self._random.choice(self._lexicon.spellings_by_ear[word])
        model = self._lexicon.typos_of(word)
        shares = _EDITS_IN_A_TERM if model is self._lexicon.medical_typos and len(word) > 7 else _EDITS_IN_A_WORD
        for _ in range(self._random.choices((1, 2, 3, 4), shares)[0] if len(word) > 5 else 1):
            edged = f"^{word}$"
            slips = [
                (edged[:at] + typed + edged[at + size :], rate)
                for size in (1, 2, 3)
                for at in range(len(edged) - size + 1)
                for typed, rate in self._slips[model].get(edged[at : at + size], ())
            ]
            if slips:
                spellings, rates = zip(*slips, strict=True)
                word = self._random.choices(spellings, rates)[0].replace("^", "").replace("$", "") or word
        return word

    def _cut(self, word: str) -> int:
        if len(word) < 4:
            return 0
        if self._random.random() < _BREAK_RATE * (_DRUG_FACTOR if word in self._lexicon.drugs_in_use else 1):
            return self._random.randrange(1, len(word))
        lexicon = self._lexicon
        for cut in range(2, len(word) - 1):
            if word[:cut] in lexicon.everyday and word[cut:] in lexicon.everyday:
                # A compound that writers do break shows up, broken, in the background.
                seen = lexicon.bigram(word[:cut], word[cut:])[1]
                if self._random.random() < _COMPOUND_BREAK_RATE * (1 if seen else 0.05):
                    return cut
        return 0
