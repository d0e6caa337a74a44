"""What an edit touches that a drug-safety team cares about."""

import re
from functools import lru_cache

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION, Edit

# These kinds change no word. Splitting a hashtag is left out, because it can bring out the name of a drug.
_HARMLESS_KINDS = NOTATION - {"hashtag"}
# In a name of several words, a shorter word is mostly a form or a strength, as in "Adderall XR".
_MIN_DISTINCTIVE_LENGTH = 4
# A few edits, such as contractions, make up most of a feed's.
_REMEMBERED_TEXTS = 4000
# A search for whole words does not find "naproxen" in "naproxen375mg", so digits belong to a word.
_find_whole_words = re.compile(r"[^\W_]+(?:'[^\W_]+)*").findall
_find_letter_runs = re.compile(r"[^\W\d_]+").findall


class Risks:
    """A drug is a word of the lexicon's lists or the user's, or a name on the watch list."""

    def __init__(self, lexicon: Lexicon, watched: WatchList) -> None:
        self._lexicon = lexicon
        senses = tables.word_classes("drug-senses")
        self._no_drugs = senses["no_drug"]
        self._other_drugs = set(senses["drug"])
        #: The watched names that have several words, by their first word.
        self._phrases: dict[str, set[tuple[str, ...]]] = {}
        for names in watched.values():
            for name in names:
                self._watch(_words_in(name))

    def recovers_a_drug(self, edit: Edit) -> bool:
        """Returns whether the replacement names a drug that a search of the text as written would have missed."""
        if edit.kind in _HARMLESS_KINDS:
            return False
        drugs = self._drugs_in(_words_in(edit.replacement))
        return bool(drugs) and not drugs <= self._drugs_in(_words_in(edit.original))

    def of(self, edit: Edit) -> list[str]:
        """Returns any of "drug", "clinical" and "negation"."""
        if edit.kind in _HARMLESS_KINDS:
            return []
        before = _words_in(edit.original)
        after = _words_in(edit.replacement)
        beside_digits = _find_letter_runs(" ".join(word for word in before + after if not word.isalpha()))
        drugs = self._drugs_in(before) | self._drugs_in(after) | set(filter(self._is_drug, beside_digits))
        changed = set(before) ^ set(after)
        found = {
            "drug": bool(drugs),
            "clinical": any(map(self._lexicon.is_clinical, changed - drugs)),
            "negation": any(map(_is_negation, before)) != any(map(_is_negation, after)),
        }
        return [risk for risk, is_there in found.items() if is_there]

    def _watch(self, words: tuple[str, ...]) -> None:
        if len(words) == 1:
            self._other_drugs.update(words)
            return
        self._phrases.setdefault(words[0], set()).add(words)
        # Most edits mend one word of a longer name.
        long_words = {word for word in words if len(word) >= _MIN_DISTINCTIVE_LENGTH}
        self._other_drugs |= long_words - self._lexicon.everyday

    def _drugs_in(self, words: tuple[str, ...]) -> set[str]:
        drugs = set(filter(self._is_drug, words))
        for position, word in enumerate(words):
            for phrase in self._phrases.get(word, ()):
                if words[position : position + len(phrase)] == phrase:
                    drugs.add(" ".join(phrase))
        return drugs

    def _is_drug(self, word: str) -> bool:
        return word in self._other_drugs or (self._lexicon.is_drug(word) and word not in self._no_drugs)


@lru_cache(_REMEMBERED_TEXTS)
def _words_in(text: str) -> tuple[str, ...]:
    return tuple(word.removesuffix("'s") for word in _find_whole_words(folded(text)))


def _is_negation(word: str) -> bool:
    """Returns whether a word is a negation, with its apostrophe or without."""
    return tables.is_negation(word) or tables.is_negation(tables.bare_contractions().get(word, ""))
