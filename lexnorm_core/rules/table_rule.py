"""Rewrite rules that hold only in some contexts and cases, and the tables of them in `lexicon/data/`.

A line of a table is `written | replacement | conditions`. Commas part several written forms, and spaces part the
conditions. The first rule whose conditions all hold is used.

Conditions on the words nearby. A "!" in front reverses one.

    after:x,y     The word before is one of these. `after2` looks one word farther.
    before:x,y    The word after is one of these. `before2` looks one word farther.
    with:x,y      The post holds one of these words.
    !number:1     The word before is not that number.

In such a list, "." is a sentence's edge, "comma" is other punctuation, "0" is any number, and "@name" is a class of
`classes.txt`.

Conditions that ask the context model:

    fits          The replacement fits about as well as a rare word would.
    beats:x,y     The replacement is clearly likelier than each of these other readings.

Conditions on how the form is written. By default, a short form in capitals is left as an acronym, and one with a
capital inside a sentence is left as a name.

    caps          It may be in any case.
    lower         It is in lower case.
    common        It is not capitalized inside a sentence, whatever its length.
    unquoted      It is not inside single quotation marks, one of which it could swallow.
    title         It is not before a period and a name, as in "Dr. Okafor".

Conditions on the profile:

    social        The profile is `social`.
    medical       The profile is not `social`.

Other words are no conditions, but describe the form:

    general       This abbreviation is expanded in the `social` profile too.
    leads         It seldom ends a sentence, so a period after it belongs to it, as in "approx. 5 mg".
    typo          It is a typo more often than slang, so the `spelling` profile may correct it.
    always        It is the user's own rule, which holds in any case and context.

Every built-in rule leaves a short form that is tied to a neighbour ("b-cell"). It leaves one of one or two letters
after a number ("10 u"), unless it has `after:0`. `short_forms.py` leaves one that is part of another name ("benzo
caine"), and `periods.py` decides what becomes of an abbreviation's period.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from lexnorm_core.lexicon import tables
from lexnorm_core.text.casing import folded
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP, is_plain, words_in
from lexnorm_core.tokens.doc import Doc

# For each condition, the index of its token among the two on each side.
_SLOTS = {"after2": 0, "after": 1, "before": 2, "before2": 3}
_WORD_BEFORE = _SLOTS["after"]
_WORD_AFTER = _SLOTS["before"]
_FLAGS = frozenset("fits caps lower common unquoted title social medical general leads typo always".split())  # noqa: SIM905
# A longer form in capitals is shouted, and is no acronym.
_MAX_ACRONYM_LENGTH = 4
# A shorter form that is tied to a neighbour may be part of another term.
_MIN_UNMISTAKABLE_LENGTH = 4
# After a number, a form of this length or less may be a unit.
_MAX_UNIT_LENGTH = 2
# These may touch a short form without tying it to its neighbour.
_LOOSE_BEFORE = ",("
_LOOSE_AFTER = ",!?)"


class _Neighbour(NamedTuple):
    slot: int
    tokens: frozenset[str]
    #: Whether the slot must hold one of the tokens, or must not.
    is_wanted: bool


class _Topic(NamedTuple):
    words: frozenset[str]
    #: Whether the post must hold one of the words, or must not.
    is_wanted: bool


@dataclass(frozen=True, slots=True)
class Rule:
    written: str
    replacement: str
    #: The words of `written`.
    words: tuple[str, ...]
    #: The number of the word to look for: the rarer "ve" of "i ve", but the "w" of "w/in".
    anchor: int
    flags: frozenset[str]
    neighbours: tuple[_Neighbour, ...]
    not_after_number: str | None
    topics: tuple[_Topic, ...]
    #: Other readings, which the context model must find less likely than the replacement.
    rivals: tuple[str, ...]
    needs_context_model: bool
    #: It is a contraction with no conditions. Most edits are of those, so they skip every test.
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
            is_wanted = not name.startswith("!")
            if name in _FLAGS:
                flags.add(name)
            elif name == "!number":
                not_after_number = values
            elif name == "beats":
                rivals += values.split(",")
            elif name in ("with", "!with"):
                topics.append(_Topic(_tokens(values), is_wanted))
            else:
                neighbours.append(_Neighbour(_SLOTS[name.lstrip("!")], _tokens(values), is_wanted))
        is_one_word = written.isalpha() or is_plain(written)
        words = (written,) if is_one_word else tuple(words_in(written))
        return cls(
            written,
            replacement,
            words,
            0 if "/" in written else len(words) - 1,
            frozenset(flags),
            tuple(neighbours),
            not_after_number,
            tuple(topics),
            tuple(rivals),
            needs_context_model="fits" in flags or bool(rivals),
            is_unconditional=words == (written,) and "'" in written and not conditions,
        )

    def match(self, doc: Doc, position: int) -> tuple[int, int] | None:
        """Returns the first and last word that the rule covers, if it fits with its anchor at `position`."""
        if self.is_unconditional:
            return position, position
        first = position - self.anchor
        last = first + len(self.words) - 1
        original = self._as_written(doc, first, last)
        if original is None:
            return None
        if "always" in self.flags or self._conditions_hold(doc, first, last, original):
            return first, last
        return None

    def _as_written(self, doc: Doc, first: int, last: int) -> str | None:
        """Returns the form in the writer's case, if it is what stands there, with the same punctuation."""
        if self.written == self.words[0]:
            return doc.written(first)
        if first < 0 or tuple(doc.words[first : last + 1]) != self.words:
            return None
        start, end = doc.span(first, last)
        original = doc.text[start : start + len(self.written)]
        covers_the_words = start + len(original) >= end
        return original if covers_the_words and folded(original) == self.written else None

    def _conditions_hold(self, doc: Doc, first: int, last: int, original: str) -> bool:
        if "unquoted" in self.flags and _is_in_quotation(doc, first):
            return False
        return (
            self._neighbours_fit(doc, first, last)
            and self._stands_alone(doc, first, last)
            and self._case_fits(doc, first, original)
            and self._topics_fit(doc)
        )

    def _stands_alone(self, doc: Doc, first: int, last: int) -> bool:
        """A short form that is tied to a neighbour is part of something else: "u/s", "b-cell", "n.b."."""
        if self.written.isalpha() and len(self.written) >= _MIN_UNMISTAKABLE_LENGTH:
            return doc.is_prose(first)
        if "'" in self.written:
            return True
        before, after = doc.joiners(first, last)
        if before.strip(_LOOSE_BEFORE):
            return False
        # The slash of "w/food" is the form's own.
        return self.written.endswith("/") or not after.strip(_LOOSE_AFTER)

    def _case_fits(self, doc: Doc, first: int, original: str) -> bool:
        if original.islower():
            return True
        starts_a_sentence = doc.token_before(first) == STOP
        if "common" in self.flags and original.istitle() and not starts_a_sentence:
            return False
        if "caps" in self.flags or len(original) > _MAX_ACRONYM_LENGTH or "'" in self.written:
            return True
        if "lower" in self.flags:
            return False
        if original.isupper():
            return len(original) > 1 and doc.is_shouted(first)
        # A capital inside a sentence marks a name, except in "Im" and its kin.
        return original.istitle() and (starts_a_sentence or self.replacement.startswith(("i'", "i ")))

    def _topics_fit(self, doc: Doc) -> bool:
        for words, is_wanted in self.topics:
            is_mentioned = not doc.vocabulary.isdisjoint(words)
            if is_mentioned != is_wanted:
                return False
        return True

    def _neighbours_fit(self, doc: Doc, first: int, last: int) -> bool:
        may_be_a_unit = len(self.written) <= _MAX_UNIT_LENGTH
        if not self.neighbours and not may_be_a_unit:
            return True
        if doc.token_before(first) == NUMBER:
            if doc.words[first - 1] == self.not_after_number:
                return False
            if may_be_a_unit and not self._asks_for_a_number():
                return False
        for slot, tokens, is_wanted in self.neighbours:
            if (_token_at(doc, first, last, slot) in tokens) != is_wanted:
                return False
        return True

    def _asks_for_a_number(self) -> bool:
        return any(one.slot == _WORD_BEFORE and one.is_wanted and NUMBER in one.tokens for one in self.neighbours)


def _is_in_quotation(doc: Doc, position: int) -> bool:
    """Returns whether a single quotation mark opens before a word, in its sentence."""
    return any(gap.endswith(("'", "‘")) for gap in doc.gaps[doc.sentence_start(position) : position + 1])


def _token_at(doc: Doc, first: int, last: int, slot: int) -> str:
    """Returns one of the two tokens on each side of a run of words. Those past the sentence's edge are `STOP`."""
    nearer = doc.token_before(first) if slot <= _WORD_BEFORE else doc.token_after(last)
    if slot in (_WORD_BEFORE, _WORD_AFTER) or nearer == STOP:
        return nearer
    return doc.context(first, last, 2)[slot]


# Many rules share their lists, and those hold large classes.
@cache
def _tokens(values: str) -> frozenset[str]:
    members = [PAUSE if value == "comma" else value for value in values.split(",")]
    return tables.expand_classes(members, tables.word_classes("classes"))


def read_rules(name: str, without: str = "") -> list[Rule]:
    """Returns the rules of a table, but not those that have the flag `without`."""
    rules = []
    for forms, replacement, *rest in tables.rows(name):
        conditions = "".join(rest)
        if without not in conditions.split():
            rules += [Rule.parse(written, replacement, conditions) for written in forms.split(",")]
    return rules


def rules_from(pairs: Iterable[tuple[str, str]], conditions: str = "") -> list[Rule]:
    return [Rule.parse(written, replacement, conditions) for written, replacement in pairs]
