"""The stage that applies a reviewer's decisions. They are about finished edits, since those are what a reviewer saw."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from lexnorm_core.decisions import Decision, Decisions
from lexnorm_core.mentions.watch_list import WatchList, words_of_name
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.result import Mention, Suggestion
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.offsets import Range

# A spelling's words may stand further apart in a post than in its decision, so this much more text is searched.
_ROOM_FOR_SPACES = 20


class Decided(NamedTuple):
    edits: Sequence[Edit]
    #: The suggestions that nobody has decided on.
    suggestions: Sequence[Suggestion]
    #: The edits that were taken out.
    rejected: Sequence[Edit] = ()
    #: The suggestions that were taken out, and the rejected mentions that stopped an edit or a suggestion.
    also_rejected: Sequence[Suggestion | Mention] = ()


class ProductNames:
    """Knows each product's names, from the watch list and from the decisions on its mentions."""

    def __init__(self, watched: WatchList, decisions: Iterable[Decision]) -> None:
        #: By the product's first name, folded. That name need not be among them.
        self.names: defaultdict[str, set[str]] = defaultdict(set)
        for term, names in watched.items():
            self.names[folded(term)].update(names)
        for decision in decisions:
            if decision.target == "mention":
                self.names[folded(decision.replacement)].update(decision.names)
        self._products_by_word: defaultdict[str, set[str]] = defaultdict(set)
        for product, own_names in self.names.items():
            for word in _words(" ".join([product, *own_names])):
                self._products_by_word[word].add(product)
                self._products_by_word[f"{word}s"].add(product)

    def written_by(self, edit: Edit | Suggestion) -> set[str]:
        """Returns the products of whose names the replacement has a word that the original lacks."""
        new_words = _words(edit.replacement) - _words(edit.original)
        return {product for word in new_words for product in self._products_by_word.get(word, ())}


class Decider:
    """A spelling that was rejected as a mention of a product is never rewritten to one of that product's names."""

    def __init__(self, decisions: Decisions, watched: WatchList) -> None:
        self._decisions = decisions
        self._products = ProductNames(watched, decisions)
        #: By product, the spellings that are rejected in any community.
        self._rejected_spellings: dict[str, set[str]] = {}
        for decision in decisions:
            if decision.target == "mention" and decision.verdict == "reject":
                _, spelling, product = decision.subject
                self._rejected_spellings.setdefault(product, set()).add(spelling)

    def decide(self, request: Request, edits: Sequence[Edit], suggestions: Mapping[Suggestion, str]) -> Decided:
        """Each suggestion is given with the kind of edit that it would be."""
        if not self._decisions:
            return Decided(edits, list(suggestions))
        made = []
        rejected = []
        undecided = []
        also_rejected: list[Suggestion | Mention] = []
        for edit in edits:
            outcome = self._outcome(request, edit)
            if isinstance(outcome, Edit):
                made.append(outcome)
            else:
                rejected.append(edit)
                also_rejected += outcome
        for one, kind in suggestions.items():
            edit = Edit(one.start, one.end, one.original, one.replacement, kind, 1.0, {"rule": "accepted"})
            outcome = self._outcome(request, edit)
            if not isinstance(outcome, Edit):
                also_rejected += [one, *outcome]
            elif self._decisions.on(one.original, one.replacement, request.community):
                made.append(outcome)
            else:
                undecided.append(one)
        return Decided(sorted(made, key=attrgetter("start")), undecided, rejected, also_rejected)

    def _outcome(self, request: Request, proposed: Edit) -> Edit | list[Mention]:
        """Returns the edit to make. If there is none, it returns the rejected mentions that stopped it, if any did."""
        edit = self._decisions.applied_to(proposed, request.community)
        if edit is None:
            return []
        return self._rejected_mentions(request, edit) or edit

    def _rejected_mentions(self, request: Request, edit: Edit) -> list[Mention]:
        if not self._rejected_spellings:
            return []
        found = []
        for product in sorted(self._products.written_by(edit)):
            for spelling in sorted(self._rejected_spellings.get(product, ())):
                span = _find_at(spelling, request.text, edit)
                if span and self._decisions.rejects_mention(spelling, product, request.community):
                    start, end = span
                    found.append(Mention(product, start, end, request.text[start:end], edit.confidence, is_exact=False))
        return found


def _words(text: str) -> set[str]:
    return {word.removesuffix("'s") for word in words_of_name(text)}


def _find_at(spelling: str, text: str, edit: Edit) -> Range | None:
    """Returns where the spelling stands as whole words and overlaps the edit. It may be longer than the edit."""
    reach = len(spelling) + _ROOM_FOR_SPACES
    offset = max(0, edit.start - reach)
    # Lower case makes two characters of "İ", so each folded character keeps its offset in the text.
    pieces = [folded(character) for character in text[offset : edit.end + reach]]
    nearby = "".join(pieces)
    words = spelling.split()
    if not words or words[0] not in nearby:
        return None
    offsets = [offset + position for position, piece in enumerate(pieces) for _ in piece]
    pattern = r"\s+".join(map(re.escape, words))
    for match in re.finditer(rf"(?<![^\W_]){pattern}(?![^\W_])", nearby):
        start = offsets[match.start()]
        end = offsets[match.end() - 1] + 1
        if start < edit.end and edit.start < end:
            return start, end
    return None
