"""Tests that keep numbers, units and formulations as they were written."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import LONG_UNIT
from lexnorm_core.text.tokenizer import NUMBER

_GUARDED = tables.word_classes("guarded")
_NUMBERS = _GUARDED["number"]
_UNITS = _GUARDED["unit"]
_DOSING = _UNITS | _GUARDED["schedule"]


def touches_dosing(pair: Pair) -> bool:
    """A unit or a schedule is typed or meant. A typo for one long unit, like "miligrams", can be nothing else."""
    if _DOSING.isdisjoint(pair.typed_words + pair.meant_words):
        return False
    near = {unit.rstrip("s") for unit in _UNITS if OSA.distance(pair.typed, unit) <= pair.distance}
    return not (len(pair.meant) >= LONG_UNIT and near == {pair.meant.rstrip("s")})


def follows_a_number(proposal: Proposal) -> bool:
    before = proposal.doc.token_before(proposal.first)
    return before == NUMBER or before in _NUMBERS


def changes_number_or_unit(pair: Pair) -> bool:
    is_touched = any(word in _NUMBERS or word in _UNITS for word in (pair.typed, pair.meant))
    return pair.is_real_word and pair.is_respelling and is_touched


def drops_a_formulation(pair: Pair) -> bool:
    """The correction would cut off an ending such as the "xr" of "effexorxr", or the "d" of "zyrtecd"."""
    ending = pair.typed.removeprefix(pair.meant)
    if not pair.is_respelling or ending == pair.typed:
        return False
    if pair.brings_drug and ending in _GUARDED["product_suffix"]:
        # A doubled last letter is a slip, unless people write that product: "novolin n".
        return not pair.meant.endswith(ending) or pair.lexicon.bigram(pair.meant, ending)[1]
    return len(ending) > 1 and ending in _DOSING
