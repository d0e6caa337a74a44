"""What every correction method is given, and what it gives back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from rapidfuzz.distance import Prefix

from lexnorm_core.counts.table import Counts
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.ranking.context import ContextModel, shipped_weights
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.leaving.unasked import why_no_word
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Evidence

_ENDING = 2


class Candidate(NamedTuple):
    words: str
    kind: str
    confidence: float
    evidence: Evidence


class Ranking(NamedTuple):
    """Candidates, best first, for the words from `first` to `last`. An `objection` says why to leave them."""

    first: int
    last: int
    candidates: list[Candidate]
    objection: Reason | None = None


class Reader(Protocol):
    """Serves one post, which it is shown again after each round of edits."""

    def rank(self, document: Document, floor: float, changed: Iterable[int] = ()) -> Iterable[Ranking]:
        """Rankings whose best confidence is under `floor` will not be used, so they may be left out.

        `changed` has the positions of the words that are new since it last saw the post.
        """


class Method(Protocol):
    @property
    def min_confidence(self) -> Mapping[str, float]:
        """By kind of edit, the confidence below which the method abstains unless the user sets one."""

    def readers(self, documents: Sequence[Document]) -> Sequence[Reader]:
        """One for each. What does not depend on the counts may be worked out now, for all of them together."""


@dataclass(frozen=True)
class Knowledge:
    """The lexicon and the live counts, read together."""

    lexicon: Lexicon
    counts: Counts

    @cached_property
    def context(self) -> ContextModel:
        return ContextModel(shipped_weights(), self.lexicon)

    def frequency(self, word: str, community: str | None = None) -> float:
        """Posts that hold a word, in the background and the window. The writer's own community counts double."""
        live = self.counts.total.get(word, 0)
        own = self.counts.posts(word, community) if live and community and word not in self.lexicon.everyday else 0
        return self.lexicon.weight_of(word) + live + own

    def unknown_words(self, document: Document) -> set[str]:
        trusted = self.lexicon.trusted
        return {
            word
            for word in document.notable - trusted
            if word.isascii() and (word.isalpha() or (word.replace("'", "").isalpha() and _stem(word) not in trusted))
        }

    def unknown_positions(self, document: Document) -> list[int]:
        """Where the words are that may be misspelled."""
        if document.notable <= self.lexicon.trusted:
            return []
        return [at for at in document.positions(self.unknown_words(document)) if not why_no_word(document, at)]


def kind_of(words: str) -> str:
    """Of the edit that turns one unknown word into `words`."""
    return "split" if " " in words else "spelling"


def are_kin(one: str, other: str) -> bool:
    """Whether two candidates differ only in their endings, and so are forms of one word."""
    return Prefix.similarity(one, other) >= min(len(one), len(other)) - _ENDING


def _stem(word: str) -> str:
    stem, _, ending = word.rpartition("'")
    return stem if ending in ("s", "d", "ll", "ve", "re", "ed", "ing") else word
