"""What reviewers have decided about edits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lexnorm_core.errors import LexnormError
from lexnorm_core.text.casing import folded, match_case
from lexnorm_core.text.edits import Edit

VERDICTS = ("accept", "reject", "retype")
TARGETS = ("edit", "mention")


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
    #: With "mention", it is on whether `written` names the product `replacement`.
    target: str = "edit"

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise LexnormError(f"a verdict must be one of {', '.join(VERDICTS)}")
        if self.target not in TARGETS or (self.target, self.verdict) == ("mention", "retype"):
            raise LexnormError("a target must be edit, or mention with the verdict accept or reject")
        if (self.verdict == "retype") != bool(self.retyped):
            raise LexnormError("the verdict retype, and no other, goes with the retyped words")


def _key(target: str, written: str, replacement: str, community: str | None) -> tuple[str, str, str, str | None]:
    return target, folded(" ".join(written.split()) if target == "mention" else written), folded(replacement), community


class Decisions:
    def __init__(self, decisions: Iterable[Decision]) -> None:
        """Of two on the same edit and community, the later holds."""
        self._by_key = {_key(one.target, one.written, one.replacement, one.community): one for one in decisions}

    def __iter__(self) -> Iterator[Decision]:
        return iter(self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def on(self, written: str, replacement: str, community: str | None, target: str = "edit") -> Decision | None:
        own = self._by_key.get(_key(target, written, replacement, community))
        return own or self._by_key.get(_key(target, written, replacement, None))

    def rejects_mention(self, written: str, term: str, community: str | None) -> bool:
        decision = self.on(written, term, community, "mention")
        return decision is not None and decision.verdict == "reject"

    def applied_to(self, edit: Edit, community: str | None) -> Edit | None:
        decision = self.on(edit.original, edit.replacement, community)
        if decision is None or decision.verdict == "accept":
            return edit
        if not decision.retyped or (retyped := match_case(edit.original, decision.retyped)) == edit.original:
            return None
        evidence = {"rule": "retyped", "proposed": edit.replacement}
        return replace(edit, replacement=retyped, confidence=1.0, evidence=evidence)
