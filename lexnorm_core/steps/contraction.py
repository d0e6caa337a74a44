"""`contraction`: "didn't" becomes "did not"."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.steps.step import RuleStep
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit

# After any other word, "'s" may be a possessive.
_HAS_OR_IS = ("he", "she", "it", "that", "there", "here", "what", "who", "where", "how", "when", "why")
_HAD_OR_WOULD = ("i", "you", "he", "she", "it", "we", "they", "that", "there", "who")
_LOOK_AHEAD = 3


class ContractionStep:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._table = RuleStep("contraction", read_rules("contractions"))
        self._ambiguous = {f"{word}'s" for word in _HAS_OR_IS} | {f"{word}'d" for word in _HAD_OR_WOULD}
        self.words = self._table.words | self._ambiguous
        self._classes = tables.word_classes("classes")

    def edits(self, document: Document) -> Iterator[Edit]:
        yield from self._table.edits(document)
        for position in document.positions(self._ambiguous):
            subject, _, ending = document.words[position].partition("'")
            following = self._next_content_word(document, position)
            verb = self._has_or_is(subject, following) if ending == "s" else self._had_or_would(following)
            if verb and following:
                evidence = {"rule": f"'{ending}", "before": following}
                confidence = rule_confidence("contraction", evidence["rule"])
                yield document.edit(position, position, f"{subject} {verb}", "contraction", confidence, evidence)

    def _next_content_word(self, document: Document, position: int) -> str:
        for at in range(position + 1, min(position + 1 + _LOOK_AHEAD, len(document.words))):
            word = document.words[at]
            if document.gaps[at] != " ":
                break
            if not (word in self._classes["adverb"] or word.endswith("ly")) or document.gaps[at + 1] != " ":
                return word
        return ""

    def _has_or_is(self, subject: str, following: str) -> str:
        if following in self._classes["perfect"]:
            return "has"
        # "It's called" and "it's caused" go either way, and "what's it do" means "does".
        asks = subject in self._classes["question"] and following in self._classes["subject"]
        return "" if asks or self._may_be_participle(following) else "is"

    def _had_or_would(self, following: str) -> str:
        if following in self._classes["same_as_participle"] or following in self._classes["subject"]:
            return ""
        if following == "better" or following in self._classes["perfect"] or self._may_be_participle(following):
            return "had"
        is_verb = following in ("rather", "be") or not {f"{following}s", f"{following}es"}.isdisjoint(
            self._lexicon.everyday
        )
        return "would" if is_verb or following in self._classes["verb"] else ""

    def _may_be_participle(self, word: str) -> bool:
        irregular = word in self._classes["participle"] or word in self._classes["same_as_participle"]
        return irregular or (word.endswith("ed") and not word.endswith("eed"))
