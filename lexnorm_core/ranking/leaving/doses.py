"""Numbers, units and formulations stay as they were written."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.text.document import NUMBER


class DoseGuard:
    def __init__(self, lexicon: Lexicon) -> None:
        self._trusted = lexicon.trusted
        guarded = tables.word_classes("guarded")
        self._numbers, self._units = guarded["number"], guarded["unit"]
        self._dosing = self._units | guarded["schedule"]

    def objection(self, typed: str, meant: str, previous: str) -> Reason | None:
        is_dosing = not self._dosing.isdisjoint(f"{typed} {meant}".split())
        if (
            is_dosing
            and (previous == NUMBER or previous in self._numbers)
            and not self._is_only_unit_near(typed, meant)
        ):
            return reasons.DOSE
        if " " in typed + meant:
            return None
        if typed in self._trusted and any(word in self._numbers or word in self._units for word in (typed, meant)):
            return reasons.NUMBER_OR_UNIT
        if typed.startswith(meant) and len(typed) > len(meant) + 1 and typed[len(meant) :] in self._dosing:
            return reasons.FORMULATION
        return None

    def _is_only_unit_near(self, typed: str, meant: str) -> bool:
        """A slip in a long name, such as "miligrams", can be nothing else."""
        near = {unit.rstrip("s") for unit in self._units if OSA.distance(typed, unit) <= OSA.distance(typed, meant)}
        return len(meant) > 7 and near == {meant.rstrip("s")}
