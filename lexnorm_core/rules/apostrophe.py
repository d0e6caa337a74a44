"""`apostrophe`: puts back one that is missing, misplaced, or typed as something else."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, PROPER
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.resources import Resources
from lexnorm_core.rules.step import GapStep
from lexnorm_core.rules.table_rule import Rule, read_rules
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.text.casing import CUT_APOSTROPHE
from lexnorm_core.text.edits import Edit
from lexnorm_core.tokens.doc import Doc

# What is found in an apostrophe's position: look-alikes, neighbouring keys, and the damage of encodings and escapes.
_STAND_INS = ("`", "´", "‘", ";", '"', "\x92", "\ufffd", "\\'", "''", " ' ")
# These have two long forms, so the table of contractions lacks them.
_AMBIGUOUS = ("it's", "that's", "he's", "she's", "there's", "i'd")
# With fewer letters, a contraction that lacks its apostrophe may be an acronym: "im", "ive".
_MIN_BARE_LENGTH = 4
# What comes before "'t" is a word in these: "can T cells", "don T". "didn" is none.
_STEMS_THAT_ARE_WORDS = ("can", "won", "don", "haven")


def apostrophe_step(resources: Resources, *, social: bool) -> TableStep:
    listed = read_rules("apostrophes", without="medical" if social else "social")
    has_rule = {rule.written for rule in listed}
    derived = [rule for rule in _derived_rules(resources.lexicon) if rule.written not in has_rule]
    return TableStep("apostrophe", listed + derived, resources)


def _derived_rules(lexicon: Lexicon) -> Iterator[Rule]:
    for contraction in [*tables.bare_contractions().values(), *_AMBIGUOUS]:
        is_stacked = contraction.count("'") > 1
        misspellings = _misspellings_of_stacked(contraction) if is_stacked else _misspellings_of(contraction, lexicon)
        for written, conditions in misspellings:
            yield Rule.parse(written, contraction, conditions)


def _misspellings_of_stacked(contraction: str) -> Iterator[tuple[str, str]]:
    """Takes one such as "wouldn't've". Either apostrophe may be missing, or both."""
    stem, middle, ending = contraction.split("'")
    beginnings = [f"{stem}'{middle}", stem + middle]
    if middle == "t":
        beginnings.append(f"{stem.removesuffix('n')}'nt")
    for beginning in beginnings:
        for written in (f"{beginning}'{ending}", beginning + ending):
            if written != contraction:
                yield written, "caps"


def _misspellings_of(contraction: str, lexicon: Lexicon) -> Iterator[tuple[str, str]]:
    """Yields each way to mistype a contraction, with the conditions of its rule."""
    stem, _, ending = contraction.partition("'")
    bare = stem + ending
    is_negative = ending == "t"
    # A rare dictionary word, like "cant", needs a rule with conditions; so "well" and "were" are left.
    is_a_word = lexicon.has(bare, ENGLISH | PROPER)
    if not is_a_word and len(bare) >= _MIN_BARE_LENGTH:
        yield bare, "caps"
    if not is_a_word or is_negative:
        yield f"{bare}'", "caps unquoted"
    for stand_in in _STAND_INS:
        yield stem + stand_in + ending, "caps"
    if is_negative:
        yield from _misspellings_of_negative(stem)
    elif ending in ("ve", "ll") or contraction == "i'm":
        # The "I" of "stage I" is a number.
        yield f"{stem} {ending}", "!after:@determiner,0,stage,type,grade,phase"


def _misspellings_of_negative(stem: str) -> Iterator[tuple[str, str]]:
    """Takes what comes before the apostrophe, such as "didn"."""
    verb = stem.removesuffix("n")
    yield f"{verb}'nt", ""
    yield f"{stem}' t", "caps"
    yield f"{verb} n't", "caps"
    if stem in _STEMS_THAT_ARE_WORDS:
        yield f"{stem} t", "lower !before:cell,cells,levels,test"
    else:
        yield f"{stem}'", "caps unquoted !before:t"
        yield f"{stem} t", "caps"


class CutApostropheStep(GapStep):
    """Every step reads U+0019 as an apostrophe. This one replaces those that no other edit has taken away."""

    def edits(self, doc: Doc) -> Iterator[Edit]:
        at = doc.prose.find(CUT_APOSTROPHE)
        while at >= 0:
            yield Edit(at, at + 1, CUT_APOSTROPHE, "'", "apostrophe", evidence={"rule": "U+0019"})
            at = doc.prose.find(CUT_APOSTROPHE, at + 1)
