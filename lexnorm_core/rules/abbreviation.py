"""`abbreviation`: the short forms that patients use, such as "appt" and "my onc"."""

from lexnorm_core.resources import Resources
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.rules.table_step import TableStep


def abbreviation_step(resources: Resources) -> TableStep:
    return TableStep("abbreviation", read_rules("abbreviations"), resources)
