"""`abbreviation`: the short forms that patients use, such as "appt" and "my onc"."""

from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.ranking.context import ContextModel
from lexnorm_core.steps.step import RuleStep


def abbreviation_step(context: ContextModel) -> RuleStep:
    return RuleStep("abbreviation", read_rules("abbreviations"), context)
