"""`apostrophe`: puts back one that is missing, misplaced, or typed as something else."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, PROPER
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.resources import Resources
from lexnorm_core.rules.table_rule import Rule, read_rules
from lexnorm_core.rules.table_step import TableStep

_STAND_INS = ("`", "´", "‘", ";", '"', "\x92", "\ufffd", "\\'", "''", " ' ")


def apostrophe_step(resources: Resources, *, social: bool) -> TableStep:
    listed = [rule for rule in read_rules("apostrophes") if social or "social" not in rule.flags]
    has_rule = {rule.written for rule in listed}
    derived = [rule for rule in _derived_rules(resources.lexicon) if rule.written not in has_rule]
    return TableStep("apostrophe", listed + derived, resources)


def _derived_rules(lexicon: Lexicon) -> Iterator[Rule]:
    contractions = [*tables.bare_contractions().values(), "it's", "that's", "he's", "she's", "there's", "i'd"]
    for contraction in contractions:
        if contraction.count("'") > 1:
            continue
        stem, _, ending = contraction.partition("'")
        # A rare dictionary word, like "cant", needs a rule with conditions; so "well" and "were" are left.
        if not lexicon.flags_of(stem + ending) & (ENGLISH | PROPER) and len(stem + ending) > 3:
            yield Rule.parse(stem + ending, contraction, "caps")
        if not lexicon.flags_of(stem + ending) & (ENGLISH | PROPER) or ending == "t":
            yield Rule.parse(f"{stem}{ending}'", contraction, "caps unquoted")
        for stand_in in _STAND_INS:
            yield Rule.parse(stem + stand_in + ending, contraction, "caps")
        if ending == "t":
            yield Rule.parse(f"{stem[:-1]}'nt", contraction)
            yield Rule.parse(f"{stem}' t", contraction, "caps")
            yield Rule.parse(f"{stem[:-1]} n't", contraction, "caps")
            # "can T cells" and "don T" are words; "didn" is not.
            is_word = stem in ("can", "won", "don", "haven")
            if not is_word:
                yield Rule.parse(f"{stem}'", contraction, "caps unquoted !before:t")
            yield Rule.parse(f"{stem} t", contraction, "lower !before:cell,cells,levels,test" if is_word else "caps")
        elif ending in ("ve", "ll") or contraction == "i'm":
            yield Rule.parse(f"{stem} {ending}", contraction, "!after:@determiner,0,stage,type,grade,phase")
