"""What reviewers have decided about edits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from lexnorm_core.errors import LexnormError
from lexnorm_core.text.casing import folded, match_case
from lexnorm_core.text.edits import Edit

VERDICTS = ("accept", "reject", "retype")


@dataclass(frozen=True)
class Decision:
    """On the edit of `written` into `replacement`, in any case. Other edits of the same word are not affected."""

    written: str
    replacement: str
    #: "reject" leaves the text as written, and "retype" puts `retyped` there. "accept" lets the edit be made.
    verdict: str
    retyped: str | None = None
    #: None stands for every community that has no decision of its own on this edit.
    community: str | None = None

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise LexnormError(f"a verdict must be one of {', '.join(VERDICTS)}")
        if (self.verdict == "retype") != bool(self.retyped):
            raise LexnormError("the verdict retype, and no other, goes with the retyped words")


class Decisions:
    def __init__(self, decisions: Iterable[Decision]) -> None:
        """Of two on the same edit and community, the later holds."""
        self._by_edit = {(folded(one.written), folded(one.replacement), one.community): one for one in decisions}

    def __len__(self) -> int:
        return len(self._by_edit)

    def applied_to(self, edit: Edit, community: str | None) -> Edit | None:
        pair = folded(edit.original), folded(edit.replacement)
        decision = self._by_edit.get((*pair, community)) or self._by_edit.get((*pair, None))
        if decision is None or decision.verdict == "accept":
            return edit
        if not decision.retyped or (retyped := match_case(edit.original, decision.retyped)) == edit.original:
            return None
        evidence = {"rule": "retyped", "proposed": edit.replacement}
        return replace(edit, replacement=retyped, confidence=1.0, evidence=evidence)
