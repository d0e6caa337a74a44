"""Negations, negating prefixes and opposites are neither lost nor gained."""

from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import TARGET, Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason

# log P(second | first) above which two words are an everyday phrase.
_COMMON_PAIR = -6.5


class PolarityGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, self._trusted = lexicon, lexicon.trusted
        guarded = tables.word_classes("guarded")
        self._prefixes = guarded["negating_prefix"]
        pairs = [pair.split("/") for pair in guarded["opposite_prefix"]]
        self._opposites = [*pairs, *(pair[::-1] for pair in pairs)]
        negations = filter(tables.is_negation, guarded["negation"].union(tables.bare_contractions().values()))
        self._written_negations = sorted(
            word for word in negations if len(word) > 2 and lexicon.flags_of(word) & TARGET
        )
        self._bare_negations = [bare for bare in tables.bare_contractions() if bare.endswith("nt") and len(bare) > 4]

    def objection(self, typed: str, meant: str) -> Reason | None:
        before, after = typed.split(), meant.split()
        is_respelled = tables.is_negation(meant) and typed not in self._trusted and len(before) == 1
        if not is_respelled and any(tables.is_negation(word) and word not in after for word in before):
            return reasons.NEGATION
        if tables.is_negation(meant) and not is_respelled and typed != "with out":
            return reasons.NEW_NEGATION
        if len(before) != len(after):
            is_prefix = self._parts_a_prefix(after) if len(after) > 1 else self._makes_a_prefix(before)
            return reasons.NEGATING_PREFIX if is_prefix else None
        is_doubtful = typed not in self._trusted and tables.misspellings().get(typed) != meant
        if is_doubtful and not is_respelled and self._is_near_negation(typed):
            return reasons.NEAR_NEGATION
        if self._moves_a_prefix(typed, meant) or self._is_near_opposite(typed, meant):
            return reasons.OPPOSITE
        if is_doubtful and self._is_near_negated_form(typed, meant):
            return reasons.NEAR_OPPOSITE
        return None

    def _makes_a_prefix(self, parts: list[str]) -> bool:
        """Joined, "a typical" would be "atypical"."""
        return parts[0] in ("a", "an", "in") and len(parts[1]) > 4

    def _parts_a_prefix(self, parts: list[str]) -> bool:
        """Unless the pair is so common, like "a little", that it can be nothing else."""
        follows, at = self._lexicon.ngrams.bigram(*self._lexicon.ngram_ids(parts))
        is_phrase = self._makes_a_prefix(parts) and at >= 0 and follows > _COMMON_PAIR
        return parts[0] in self._prefixes and len(parts[1]) > 4 and not is_phrase

    def _is_near_negation(self, typed: str) -> bool:
        if typed.endswith(("'t", "'nt")):
            return True
        if len(typed) > 2 and extractOne(typed, self._written_negations, scorer=OSA.distance, score_cutoff=1):
            return True
        alike = [bare for bare in self._bare_negations if bare[:3] == typed[:3]]
        return "n" in typed and any(OSA.distance(typed, bare) <= 1 for bare in alike)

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
                stem = meant[len(one) :]
                opposite = other + stem
                # "hypo" and "hyper" can go before any word or term. "in" and "de" begin many words by chance.
                takes_prefixes = stem in self._trusted or self._lexicon.is_medical_term(meant)
                exists = opposite in self._trusted or (len(one) + len(other) > 6 and takes_prefixes)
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
