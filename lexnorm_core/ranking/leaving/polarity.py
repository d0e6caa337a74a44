"""Negations, negating prefixes and opposites are neither lost nor gained."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import Lexicon

# log P(second | first) above which two words are an everyday phrase.
_COMMON_PAIR = -6.5


class PolarityGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, self._trusted = lexicon, lexicon.trusted
        guarded = tables.word_classes("guarded")
        self._negations, self._prefixes = guarded["negation"], guarded["negating_prefix"]
        pairs = [pair.split("/") for pair in guarded["opposite_prefix"]]
        self._opposites = [*pairs, *(pair[::-1] for pair in pairs)]
        self._bare_negations = [bare for bare in tables.bare_contractions() if bare.endswith("nt") and len(bare) > 4]

    def objection(self, typed: str, meant: str) -> str:
        before, after = typed.split(), meant.split()
        is_respelled = self._is_negation(meant) and typed not in self._trusted and len(before) == 1
        if not is_respelled and any(self._is_negation(word) and word not in after for word in before):
            return "it is a negation"
        if self._is_negation(meant) and not is_respelled and typed != "with out":
            return "it would add a negation"
        if len(before) != len(after):
            is_prefix = self._parts_a_prefix(after) if len(after) > 1 else self._makes_a_prefix(before)
            return "the first part may be a negating prefix" * is_prefix
        is_doubtful = typed not in self._trusted and tables.misspellings().get(typed) != meant
        if is_doubtful and not is_respelled and self._is_near_negation(typed):
            return "it may be a negation"
        if self._moves_a_prefix(typed, meant) or self._is_near_opposite(typed, meant):
            return "the correction may mean the opposite"
        return "it is as close to the opposite word" * (is_doubtful and self._is_near_negated_form(typed, meant))

    def _is_negation(self, word: str) -> bool:
        return word in self._negations or word.endswith("n't")

    def _makes_a_prefix(self, parts: list[str]) -> bool:
        """Joined, "a typical" would be "atypical"."""
        return parts[0] in ("a", "an", "in") and len(parts[1]) > 4

    def _parts_a_prefix(self, parts: list[str]) -> bool:
        """Unless the pair is so common, like "a little", that it can be nothing else."""
        follows, at = self._lexicon.ngrams.bigram(*self._lexicon.ngram_ids(parts))
        is_phrase = self._makes_a_prefix(parts) and at >= 0 and follows > _COMMON_PAIR
        return parts[0] in self._prefixes and len(parts[1]) > 4 and not is_phrase

    def _is_near_negation(self, typed: str) -> bool:
        near = self._lexicon.within(typed, 1) if len(typed) > 2 else {}
        return (
            typed.endswith(("'t", "'nt"))
            or any(self._is_negation(word) and len(word) > 2 for word in near)
            or any(
                typed[:3] == bare[:3] and OSA.distance(typed, bare) <= 1 and "n" in typed
                for bare in self._bare_negations
            )
        )

    def _moves_a_prefix(self, typed: str, meant: str) -> bool:
        """Whether the correction drops a negating prefix, or adds one to a word."""
        distance = OSA.distance(typed, meant)
        for longer, shorter in ((typed, meant), (meant, typed)):
            for prefix in self._prefixes:
                stem = longer[len(prefix) :]
                differs = longer.startswith(prefix) and len(stem) > 3 and not shorter.startswith(prefix)
                if differs and OSA.distance(stem, shorter) < distance and (longer is typed or stem in self._trusted):
                    return True
        return False

    def _is_near_opposite(self, typed: str, meant: str) -> bool:
        distance = OSA.distance(typed, meant)
        for one, other in self._opposites:
            if meant.startswith(one) and len(meant) > len(one) + 2:
                opposite = other + meant[len(one) :]
                # "hypo" and "hyper" can go before anything. "in" and "de" begin many words by chance.
                exists = len(one) + len(other) > 6 or opposite in self._trusted
                if exists and OSA.distance(typed, opposite) <= (min(distance, 2) if len(one) < 4 else distance):
                    return True
        return False

    def _is_near_negated_form(self, typed: str, meant: str) -> bool:
        distance = OSA.distance(typed, meant)
        for prefix in self._prefixes:
            stem = meant.removeprefix(prefix)
            opposite = prefix + meant if stem == meant else stem
            if len(stem) > 4 and opposite in self._trusted and OSA.distance(typed, opposite) <= distance:
                return True
        return False
