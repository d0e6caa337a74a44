"""`variant`: British spellings become American."""

from lexnorm_core.lexicon import tables
from lexnorm_core.resources import Resources
from lexnorm_core.rules.table_rule import rules_from
from lexnorm_core.rules.table_step import TableStep


def variant_step(resources: Resources) -> TableStep:
    lexicon = resources.lexicon
    # "Armour" is a drug and "armor" is not. "Oestrogen" and "estrogen" are one drug.
    pairs = [
        (british, american)
        for british, american in tables.british_spellings().items()
        if not lexicon.is_drug(british) or lexicon.is_drug(american) or lexicon.is_medical_term(american)
    ]
    return TableStep("variant", rules_from(pairs, "common"), resources)
