"""The bits that say what is known about a word."""

from typing import cast

from lexnorm_core.util.storage import Array

ENGLISH = 1 << 0
PROPER = 1 << 1  # in the dictionary only with a capital
DRUG = 1 << 2
MEDICAL = 1 << 3
INFORMAL = 1 << 4  # slang, abbreviations, acronyms and British spellings
TRUSTED = 1 << 5  # not a misspelling
TARGET = 1 << 6  # may be offered as a correction
EVERYDAY = 1 << 7  # common in every community
RARE = 1 << 8  # only in the unabridged dictionary, or in the longer name of a substance
LISTED = ENGLISH | PROPER | DRUG | MEDICAL | INFORMAL | RARE


def flagged(flags: Array, wanted: int) -> Array:
    """Returns, for each word, whether it has any of the wanted flags."""
    chosen: Array = (flags & wanted).astype(bool)
    return chosen


def are_drugs_alone(flags: Array | int) -> Array:
    """Returns, for each word, whether it is a drug and no English word."""
    return cast("Array", flags & (DRUG | ENGLISH) == DRUG)
