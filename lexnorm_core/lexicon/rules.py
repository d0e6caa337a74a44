"""Rewrite rules that hold only in some contexts and cases. docs/word-lists.md describes the conditions."""

from collections.abc import Iterable
from dataclasses import dataclass

from lexnorm_core.lexicon import tables
from lexnorm_core.text.casing import folded
from lexnorm_core.text.document import NUMBER, PAUSE, STOP, Document

_CONTEXT_SLOTS = {"after2": 0, "after": 1, "before": 2, "before2": 3}
_FLAGS = {"caps", "lower", "social", "medical", "general", "always", "slip", "fits", "common", "leads", "title"}
_LONGEST_ACRONYM = 4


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

    @classmethod
    def parse(cls, written: str, replacement: str, conditions: str = "") -> "Rule":
        flags, neighbours, topics, rivals, not_after_number = set(), [], [], [], None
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
        words = (written,) if written.isalpha() else tuple(Document(written).words)
        return cls(
            written,
            replacement,
            words,
            frozenset(flags),
            tuple(neighbours),
            not_after_number,
            tuple(topics),
            tuple(rivals),
        )

    @property
    def anchor(self) -> int:
        """Which word to look for: the rarer "ve" of "i ve", but the "w" of "w/in"."""
        return 0 if "/" in self.written else len(self.words) - 1

    def match(self, document: Document, position: int) -> tuple[int, int] | None:
        """The offsets of the text to replace, if the rule fits with its anchor at `position`."""
        first = last = position
        if len(self.words) > 1:
            first = position - self.anchor
            last = first + len(self.words) - 1
            if first < 0 or tuple(document.words[first : last + 1]) != self.words:
                return None
        start = document.span(first)[0]
        end = start + len(self.written)
        original = document.text[start:end]
        if folded(original) != self.written or end < document.span(last)[1]:
            return None
        if "always" in self.flags:
            return start, end
        fits = self._stands_alone(document, first, last) and self._case_fits(document, first, original)
        return (start, end) if fits and self._context_fits(document, first, last) else None

    def _stands_alone(self, document: Document, first: int, last: int) -> bool:
        """Short forms tied to a neighbour are parts of something else: "u/s", "b-cell", "n.b."."""
        if first == last and self.written.isalpha() and len(self.written) >= _LONGEST_ACRONYM:
            return document.is_prose(first)
        if "'" in self.written:
            return True
        before, after = document.joiners(first, last)
        return not before.strip(",(") and (self.written[-1] == "/" or not after.strip(",!?)"))

    def _case_fits(self, document: Document, first: int, original: str) -> bool:
        if "common" in self.flags and original.istitle() and document.context(first, first)[1] != STOP:
            return False
        if original.islower() or "caps" in self.flags or len(original) > _LONGEST_ACRONYM or "'" in self.written:
            return True
        if "lower" in self.flags:
            return False
        if original.isupper():
            return len(original) > 1 and document.is_shouted(first)
        # A capital inside a sentence marks a name, except in "I'm" and its kin.
        return original.istitle() and (
            self.replacement[:2] in ("i'", "i ") or document.context(first, first)[1] == STOP
        )

    def _context_fits(self, document: Document, first: int, last: int) -> bool:
        for words, wanted in self.topics:
            if document.vocabulary.isdisjoint(words) == wanted:
                return False
        if not self.neighbours and len(self.written) > 2:
            return True
        context = document.context(first, last)
        if context[1] == NUMBER:
            asks_for_number = any(slot == 1 and wanted and NUMBER in tokens for slot, tokens, wanted in self.neighbours)
            if document.words[first - 1] == self.not_after_number or (len(self.written) < 3 and not asks_for_number):
                return False
        return all((context[slot] in tokens) == wanted for slot, tokens, wanted in self.neighbours)


def _tokens(values: str) -> frozenset[str]:
    members = [PAUSE if value == "comma" else value for value in values.split(",")]
    return tables.expand_classes(members, tables.word_classes("classes"))


def read_rules(name: str) -> list[Rule]:
    return [Rule.parse(written, *rest) for forms, *rest in tables.rows(name) for written in forms.split(",")]


def rules_from(pairs: Iterable[tuple[str, str]], conditions: str = "") -> list[Rule]:
    return [Rule.parse(written, replacement, conditions) for written, replacement in pairs]
