"""What every correction method is given, and what it gives back."""

from typing import NamedTuple

from lexnorm_core.counts.view import CountsView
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


class Query(NamedTuple):
    """A post for a method to rank. It is shown again after each round of edits."""

    doc: Doc
    counts: CountsView
    #: The positions of the words that edits have put in since the last time, and of close calls. At first it is None.
    changed: list[int] | None = None


def kind_of(words: str) -> str:
    """Returns the kind of the edit that turns one unknown word into `words`."""
    return "split" if " " in words else "spelling"
