"""What every correction method is given, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from lexnorm_core.counts.view import CountsView
from lexnorm_core.storage import Array
from lexnorm_core.text.edits import Evidence
from lexnorm_core.tokens.doc import Doc


class Reason(NamedTuple):
    """Why a word is left as written. `lexnorm explain` shows both fields."""

    name: str
    why: str


class Candidate(NamedTuple):
    words: str
    kind: str
    confidence: float
    evidence: Evidence


class Ranking(NamedTuple):
    """The candidates for the words from `first` to `last`, best first."""

    first: int
    last: int
    candidates: list[Candidate]
    #: The method's own reason to leave the words.
    veto: Reason | None = None


@dataclass(slots=True)
class Query:
    """A post for a method to rank. It is shown again after each round of edits."""

    doc: Doc
    counts: CountsView
    #: The positions of the words that edits have put in since the last time. The first time it is None.
    changed: list[int] | None = None
    #: The words that were close to being corrected. The method notes them here, to look at them again.
    close_calls: set[str] = field(default_factory=set)


class Method(Protocol):
    @property
    def min_confidence(self) -> Mapping[str, float]:
        """By kind of edit, the confidence below which the method abstains unless the user sets one."""

    @property
    def max_work(self) -> int:
        """The most work that one word can take."""

    def work(self, doc: Doc) -> Array:
        """Returns the work that each word will take, in the units of `budget.py`."""

    def rank(self, queries: Sequence[Query], threshold: float) -> list[list[Ranking]]:
        """Returns the rankings of each post. It may leave out those whose best confidence is under `threshold`."""


def kind_of(words: str) -> str:
    """Returns the kind of the edit that turns one unknown word into `words`."""
    return "split" if " " in words else "spelling"
