"""`variant`: British spellings become American."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import rules_from
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.steps.step import RuleStep


def variant_step(lexicon: Lexicon) -> RuleStep:
    # "Armour" is a drug and "armor" is not. "Oestrogen" and "estrogen" are one drug.
    pairs = [
        (british, american)
        for british, american in tables.british_spellings().items()
        if not lexicon.is_drug(british) or lexicon.is_drug(american) or lexicon.is_medical_term(american)
    ]
    return RuleStep("variant", rules_from(pairs, "common"))
