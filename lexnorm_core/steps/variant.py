"""`variant`: British spellings become American."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import rules_from
from lexnorm_core.steps.step import RuleStep


def variant_step() -> RuleStep:
    return RuleStep("variant", rules_from(tables.british_spellings().items()))
