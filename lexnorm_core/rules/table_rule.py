"""Rewrite rules that hold only in some contexts and cases. docs/word-lists.md describes the conditions."""

from collections.abc import Iterable
from dataclasses import dataclass

from lexnorm_core.lexicon import tables
from lexnorm_core.text.casing import folded
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP, words_in
from lexnorm_core.tokens.doc import Doc

_CONTEXT_SLOTS = {"after2": 0, "after": 1, "before": 2, "before2": 3}
_FLAGS = {
    "caps",
    "lower",
    "social",
    "medical",
    "general",
    "always",
    "slip",
    "fits",
    "common",
    "leads",
    "title",
    "unquoted",
}
_MAX_ACRONYM_LENGTH = 4


@dataclass(frozen=True, slots=True)
class Rule:
    written: str
    replacement: str
    words: tuple[str, ...]
    flags: frozenset[str]
    # Each is (slot in the context, tokens, whether the slot must hold one of them).
    neighbours: tuple[tuple[int, frozenset[str], bool], ...]
    not_after_number: str | None
    # Each is (words, whether the post must hold one of them).
    topics: tuple[tuple[frozenset[str], bool], ...]
    #: Other readings, which the context model must find less likely than the replacement.
    rivals: tuple[str, ...]
    needs_context_model: bool
    #: It is a contraction with no conditions. Most edits are of those.
    is_unconditional: bool

    @classmethod
    def parse(cls, written: str, replacement: str, conditions: str = "") -> "Rule":
        flags = set()
        neighbours = []
        topics = []
        rivals = []
        not_after_number = None
        for condition in conditions.split():
            name, _, values = condition.partition(":")
            if name in _FLAGS:
                flags.add(name)
            elif name == "!number":
                not_after_number = values
            elif name == "beats":
                rivals += values.split(",")
            elif name.lstrip("!") == "with":
                topics.append((_tokens(values), not name.startswith("!")))
            else:
                neighbours.append((_CONTEXT_SLOTS[name.lstrip("!")], _tokens(values), not name.startswith("!")))
        words = (written,) if written.isalpha() else tuple(words_in(written))
        return cls(
            written,
            replacement,
            words,
            frozenset(flags),
            tuple(neighbours),
            not_after_number,
            tuple(topics),
            tuple(rivals),
            needs_context_model="fits" in flags or bool(rivals),
            is_unconditional=words == (written,) and "'" in written and not conditions,
        )

    @property
    def anchor(self) -> int:
        """The number of the word to look for: the rarer "ve" of "i ve", but the "w" of "w/in"."""
        return 0 if "/" in self.written else len(self.words) - 1

    def match(self, doc: Doc, position: int) -> tuple[int, int] | None:
        """Returns the first and last word that the rule covers, if it fits with its anchor at `position`."""
        first = last = position
        if self.is_unconditional:
            return first, last
        if self.written == self.words[0]:
            original = doc.written(position)
        else:
            first = position - self.anchor
            last = first + len(self.words) - 1
            if first < 0 or tuple(doc.words[first : last + 1]) != self.words:
                return None
            start, end = doc.span(first, last)
            original = doc.text[start : start + len(self.written)]
            if folded(original) != self.written or start + len(original) < end:
                return None
        if "always" in self.flags:
            return first, last
        if "unquoted" in self.flags and _is_in_quotation(doc, first):
            return None
        fits = self._stands_alone(doc, first, last) and self._case_fits(doc, first, original)
        return (first, last) if fits and self._context_fits(doc, first, last) else None

    def _stands_alone(self, doc: Doc, first: int, last: int) -> bool:
        """A short form that is tied to a neighbour is part of something else: "u/s", "b-cell", "n.b."."""
        if first == last and self.written.isalpha() and len(self.written) >= _MAX_ACRONYM_LENGTH:
            return doc.is_prose(first)
        if "'" in self.written:
            return True
        before, after = doc.joiners(first, last)
        return not before.strip(",(") and (self.written[-1] == "/" or not after.strip(",!?)"))

    def _case_fits(self, doc: Doc, first: int, original: str) -> bool:
        if "common" in self.flags and original.istitle() and doc.token_before(first) != STOP:
            return False
        if original.islower() or "caps" in self.flags or len(original) > _MAX_ACRONYM_LENGTH or "'" in self.written:
            return True
        if "lower" in self.flags:
            return False
        if original.isupper():
            return len(original) > 1 and doc.is_shouted(first)
        # A capital inside a sentence marks a name, except in "I'm" and its kin.
        return original.istitle() and (self.replacement[:2] in ("i'", "i ") or doc.token_before(first) == STOP)

    def _context_fits(self, doc: Doc, first: int, last: int) -> bool:
        for words, wanted in self.topics:
            if doc.vocabulary.isdisjoint(words) == wanted:
                return False
        if not self.neighbours and len(self.written) > 2:
            return True
        context = _sentence_context(doc, first, last)
        if context[1] == NUMBER:
            asks_for_number = any(slot == 1 and wanted and NUMBER in tokens for slot, tokens, wanted in self.neighbours)
            if doc.words[first - 1] == self.not_after_number or (len(self.written) < 3 and not asks_for_number):
                return False
        return all((context[slot] in tokens) == wanted for slot, tokens, wanted in self.neighbours)


def _is_in_quotation(doc: Doc, position: int) -> bool:
    """Returns whether a single quotation mark opens before a word, in its sentence."""
    return any(gap.endswith(("'", "‘")) for gap in doc.gaps[doc.sentence_start(position) : position + 1])


def _sentence_context(doc: Doc, first: int, last: int) -> tuple[str, str, str, str]:
    """Returns two tokens from each side of a run of words. Those past the sentence's edge are `STOP`."""
    far_left, left, right, far_right = doc.context(first, last, 2)
    return STOP if left == STOP else far_left, left, right, STOP if right == STOP else far_right


def _tokens(values: str) -> frozenset[str]:
    members = [PAUSE if value == "comma" else value for value in values.split(",")]
    return tables.expand_classes(members, tables.word_classes("classes"))


def read_rules(name: str) -> list[Rule]:
    return [Rule.parse(written, *rest) for forms, *rest in tables.rows(name) for written in forms.split(",")]


def rules_from(pairs: Iterable[tuple[str, str]], conditions: str = "") -> list[Rule]:
    return [Rule.parse(written, replacement, conditions) for written, replacement in pairs]
