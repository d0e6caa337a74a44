"""A post on its way through the pipeline."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lexnorm_core.budget import WHOLE_POST, Budget
from lexnorm_core.method import Candidate, Ranking, Reason
from lexnorm_core.result import Mention
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.text.offsets import Range
from lexnorm_core.tokens.doc import Doc


class Request(NamedTuple):
    text: str
    community: str | None = None
    #: What the platform says: the language's tag, and the pieces of the text that are links.
    language: str | None = None
    links: Collection[str] = ()


class Judged(NamedTuple):
    """A ranking, at its offsets in the text as typed, with the reason to leave it if there is one."""

    span: Range
    ranking: Ranking
    reason: Reason | None


@dataclass(slots=True)
class Draft:
    request: Request
    #: The tokens, as `edits` leave them.
    doc: Doc
    language: str = ENGLISH
    #: Of the text as typed: the number of words, those to count, and the unknown ones.
    words: int = 0
    vocabulary: frozenset[str] = frozenset()
    unknown: Sequence[str] = ()
    budget: Budget = WHOLE_POST
    passes: int = 0
    #: Against the text as typed.
    edits: list[Edit] = field(default_factory=list)
    #: The edits that a reviewer's decision took out.
    rejected: list[Edit] = field(default_factory=list)
    #: Both are by offsets in the text as typed. A doubt is a candidate that may become a suggestion.
    mentions: list[Mention] = field(default_factory=list)
    doubts: dict[Range, Candidate] = field(default_factory=dict)
    #: The limit that the post is past. An error kept here would, once raised, hold the draft in a cycle.
    failure: str | None = None
    #: If this is a list, every ranking is added to it.
    trace: list[Judged] | None = None

    @property
    def is_correctable(self) -> bool:
        return self.language == ENGLISH and not self.failure
