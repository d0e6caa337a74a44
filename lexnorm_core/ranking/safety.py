"""Corrections that no method may make, however sure it is, because they could change what a post says."""

import re
from functools import lru_cache

from rapidfuzz.distance import OSA, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import DRUG, ENGLISH, LISTED, MEDICAL, TRUSTED
from lexnorm_core.ranking.method import Candidate, Knowledge
from lexnorm_core.text.document import NUMBER, Document

_has_not = re.compile(r"n't$").search
_looks_contracted = re.compile(r"n?'n?t$").search
_AS_NATURAL = 2.0
_COMMON_PAIR = -6.5


class Safety:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._lexicon = knowledge.lexicon
        guarded, classes = tables.word_classes("guarded"), tables.word_classes("classes")
        self._negations, self._numbers, self._units = guarded["negation"], guarded["number"], guarded["unit"]
        self._dosing = self._units | guarded["schedule"]
        self._obscenities = guarded["obscenity"]
        self._negating_prefixes = tuple(sorted(guarded["negating_prefix"]))
        pairs = [pair.split("/") for pair in sorted(guarded["opposite_prefix"])]
        self._opposites = [*pairs, *(pair[::-1] for pair in pairs)]
        self._interchangeable = [classes["subject"] - {"it"}, classes["modal"]]
        self._by_spelling = lru_cache(20_000)(self._spelling_objection)

    def objection(self, document: Document, first: int, last: int, candidate: Candidate) -> str:
        """Why the candidate must not be used, or nothing."""
        typed, meant = " ".join(document.words[first : last + 1]), candidate.words
        if document.context(first, last)[1] == NUMBER or (first and document.words[first - 1] in self._numbers):
            words = {*typed.split(), *meant.split()}
            slip_in_unit_name = len(meant) > 7 and self._only_unit_near(typed, meant)
            if not self._dosing.isdisjoint(words) and not slip_in_unit_name:
                return "it may be part of a dose"
        return self._by_spelling(typed, meant) or self._drug_rival(typed, meant) or self._learned_rival(typed, meant)

    def _only_unit_near(self, typed: str, meant: str) -> bool:
        near = {unit.rstrip("s") for unit in self._units if OSA.distance(typed, unit) <= 2}
        return near == {meant.rstrip("s")}

    def _spelling_objection(self, typed: str, meant: str) -> str:
        before, after = typed.split(), meant.split()
        if any(self._is_drug(word) and word not in after for word in before):
            return "it is the name of a drug"
        is_respelled_negation = self._is_negation(meant) and typed not in self._lexicon.trusted and len(before) == 1
        if not is_respelled_negation and any(self._is_negation(word) and word not in after for word in before):
            return "it is a negation"
        if len(before) != len(after):
            return self._boundary_objection(before, after)
        if self._lexicon.flags_of(typed) & TRUSTED and (objection := self._real_word_objection(typed, meant)):
            return objection
        if (
            self._lexicon.flags_of(typed) & MEDICAL
            and self._lexicon.is_medical_term(meant)
            and typed not in tables.misspellings()
        ):
            return "both are medical terms"
        if typed.startswith(meant) and len(typed) > len(meant) + 1 and typed[len(meant) :] in self._dosing:
            return "it may end in a formulation or a unit"
        if meant in self._obscenities and (typed in self._lexicon.trusted or OSA.distance(typed, meant) > 1):
            return "it would add an obscenity"
        if self._has_closer_term(typed, meant):
            return "another medical term is closer"
        if self._hides_negation(typed, meant):
            return "it may be a negation"
        if self._reverses(typed, meant):
            return "the correction may mean the opposite"
        return self._opposite_rival(typed, meant)

    def _boundary_objection(self, before: list[str], after: list[str]) -> str:
        parts = max(before, after, key=len)
        if parts[0] in self._negating_prefixes and len(parts[1]) > 4:
            follows, seen = self._lexicon.ngrams.bigram(*self._lexicon.ngram_ids(parts[:2]))
            is_word = parts[0] in ("a", "an", "in")
            # "a typical" is not "atypical"; but "a little" is so common that "alittle" can be nothing else.
            if (is_word and parts is before) or (
                parts is after and not (is_word and seen >= 0 and follows > _COMMON_PAIR)
            ):
                return "the first part may be a negating prefix"
        return (
            "it would add a negation" if parts is before and self._is_negation(after[0]) and "with" not in parts else ""
        )

    def _real_word_objection(self, typed: str, meant: str) -> str:
        if self._is_negation(meant):
            return "it would add a negation"
        if {typed, meant} & (self._numbers | self._units):
            return "it would change a number or a unit"
        if self._lexicon.is_medical_term(typed) and (
            self._lexicon.is_medical_term(meant) or (typed, meant) not in tables.confused_pairs()
        ):
            return "it is a medical term"
        if self._is_drug(meant):
            return "it would turn a real word into a drug"
        if any(typed in group and meant in group for group in self._interchangeable):
            return "either word makes sense"
        return ""

    def _has_closer_term(self, typed: str, meant: str) -> bool:
        lexicon, distance = self._lexicon, OSA.distance(typed, meant)
        if (
            distance < 2
            or typed in lexicon.trusted
            or not lexicon.is_medical_term(meant)
            or typed in tables.misspellings()
        ):
            return False
        return any(
            lexicon.is_medical_term(rival) and lexicon.weight_of(rival) >= 1 and Prefix.similarity(rival, meant) < 4
            for rival in lexicon.within(typed, distance - 1)
        )

    def _hides_negation(self, typed: str, meant: str) -> bool:
        if self._is_negation(meant) or self._lexicon.flags_of(typed) & TRUSTED or tables.misspellings().get(typed):
            return False
        near = self._lexicon.within(typed, 1) if len(typed) > 2 else {}
        return bool(_looks_contracted(typed)) or any(self._is_negation(word) and len(word) > 2 for word in near)

    def _reverses(self, typed: str, meant: str) -> bool:
        """Whether the correction drops or adds a negating prefix, or swaps a prefix for its opposite."""
        distance = OSA.distance(typed, meant)
        for longer, shorter in ((typed, meant), (meant, typed)):
            for prefix in self._negating_prefixes:
                stem = longer[len(prefix) :]
                if longer.startswith(prefix) and len(stem) > 3 and not shorter.startswith(prefix):
                    is_stem_a_word = longer is typed or self._lexicon.flags_of(stem) & TRUSTED
                    if OSA.distance(stem, shorter) < distance and is_stem_a_word:
                        return True
        for one, other in self._opposites:
            if meant.startswith(one) and len(meant) > len(one) + 2:
                opposite = other + meant[len(one) :]
                exists = len(one) + len(other) > 6 or self._lexicon.flags_of(opposite) & TRUSTED
                if exists and OSA.distance(typed, opposite) <= min(distance, 2 if len(one) < 4 else distance):
                    return True
        return False

    def _opposite_rival(self, typed: str, meant: str) -> str:
        lexicon, distance = self._lexicon, OSA.distance(typed, meant)
        if tables.misspellings().get(typed) == meant or lexicon.flags_of(typed) & TRUSTED:
            return ""
        for prefix in self._negating_prefixes:
            stem = meant.removeprefix(prefix)
            opposite = prefix + meant if stem == meant else stem
            if len(stem) > 4 and lexicon.flags_of(opposite) & TRUSTED and OSA.distance(typed, opposite) <= distance:
                return "it is as close to the opposite word"
        return ""

    def _drug_rival(self, typed: str, meant: str) -> str:
        lexicon, distance = self._lexicon, OSA.distance(typed, meant)
        may_be_drug = self._is_drug(meant) or not lexicon.flags_of(meant) & LISTED
        if " " in typed + meant or typed in lexicon.trusted or tables.misspellings().get(typed) == meant:
            return ""
        if not may_be_drug:
            rivals = lexicon.within(typed, distance) if distance > 1 else {}
            in_use = any(self._is_drug(rival) and lexicon.weight_of(rival) >= 5 for rival in rivals)
            return "it is as close to a drug" * in_use
        for rival, away in lexicon.within(typed, distance + 1).items():
            if rival == meant or not self._is_drug(rival) or self._same_drug(rival, meant):
                continue
            # Two or more edits reach many obscure names by chance. Those count only as equally natural slips.
            is_used = lexicon.weight_of(rival) >= 1 or self._knowledge.counts.posts(rival) > 0
            is_natural = lexicon.typos.score(rival, typed) > lexicon.typos.score(meant, typed) - _AS_NATURAL
            is_tie = away == distance and (distance == 1 or is_used or is_natural)
            if away < distance or is_tie or (distance > 1 and is_used and is_natural):
                return "it is about as close to another drug"
        return ""

    def _learned_rival(self, typed: str, meant: str) -> str:
        """A term that the counts have taught may be a drug too."""
        counts = self._knowledge.counts
        if self._lexicon.flags_of(meant) & (ENGLISH | DRUG) == ENGLISH or " " in typed + meant:
            return ""
        distance, fewest = OSA.distance(typed, meant), max(8, 4 * counts.posts(typed))
        for rival in counts.index.near(typed) - {typed, meant}:
            # One edit from the correction, and rarer, it is another misspelling of that.
            is_own_word = OSA.distance(rival, meant) > distance or counts.posts(rival) > counts.posts(meant)
            if counts.posts(rival) >= fewest and OSA.distance(typed, rival) <= distance and is_own_word:
                return "it is as close to another frequent term"
        return ""

    def _same_drug(self, one: str, other: str) -> bool:
        return self._lexicon.same_drug(one, other) or one.rstrip("es") == other.rstrip("es")

    def _is_drug(self, word: str) -> bool:
        return self._lexicon.flags_of(word.removesuffix("'s")) & DRUG > 0

    def _is_negation(self, word: str) -> bool:
        return word in self._negations or bool(_has_not(word))
