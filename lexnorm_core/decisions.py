"""What reviewers have decided about edits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lexnorm_core.errors import LexnormError
from lexnorm_core.text.casing import folded, match_case
from lexnorm_core.text.edits import Edit

VERDICTS = ("accept", "reject", "retype")
TARGETS = ("edit", "mention")

#: What a decision is about: its target, what was written, and the replacement or the product.
Subject = tuple[str, str, str]


def subject_of(target: str, written: str, replacement: str) -> Subject:
    """Two edits, or two mentions, share their decisions if they have the same subject."""
    if target == "mention":
        written = " ".join(written.split())
    return target, folded(written), folded(replacement)


@dataclass(frozen=True)
class Decision:
    """On the edit of `written` into `replacement`, in any case. Other edits of the same word are not affected."""

    written: str
    replacement: str
    #: "reject" leaves the text as written, and "retype" puts `retyped` there. "accept" lets the edit be made,
    #: also where Lexnorm would only suggest it.
    verdict: str
    retyped: str | None = None
    #: None stands for every community that has no decision of its own on this edit.
    community: str | None = None
    #: With "mention", it is on whether `written` names the product `replacement`. A rejected spelling is also not
    #: rewritten to any name of that product.
    target: str = "edit"
    #: The product's names, so that the decision holds in a run that has no watch list.
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise LexnormError(f"a verdict must be one of {', '.join(VERDICTS)}")
        retypes_a_mention = self.target == "mention" and self.verdict == "retype"
        if self.target not in TARGETS or retypes_a_mention:
            raise LexnormError("a target must be edit, or mention with the verdict accept or reject")
        if (self.verdict == "retype") != bool(self.retyped):
            raise LexnormError("the verdict retype, and no other, goes with the retyped words")

    @property
    def subject(self) -> Subject:
        return subject_of(self.target, self.written, self.replacement)


class Decisions:
    def __init__(self, decisions: Iterable[Decision]) -> None:
        """Of two on the same edit and community, the later holds."""
        self._by_key = {(one.subject, one.community): one for one in decisions}

    def __iter__(self) -> Iterator[Decision]:
        return iter(self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def on(self, written: str, replacement: str, community: str | None, target: str = "edit") -> Decision | None:
        subject = subject_of(target, written, replacement)
        return self._by_key.get((subject, community)) or self._by_key.get((subject, None))

    def rejects_mention(self, written: str, term: str, community: str | None) -> bool:
        decision = self.on(written, term, community, "mention")
        return decision is not None and decision.verdict == "reject"

    def applied_to(self, edit: Edit, community: str | None) -> Edit | None:
        decision = self.on(edit.original, edit.replacement, community)
        if decision is None or decision.verdict == "accept":
            return edit
        if not decision.retyped:
            return None
        retyped = match_case(edit.original, decision.retyped)
        if retyped == edit.original:
            return None
        evidence = {"rule": "retyped", "proposed": edit.replacement}
        return replace(edit, replacement=retyped, confidence=1.0, evidence=evidence)
