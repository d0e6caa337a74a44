"""Tells which columns of a table of products hold names, by their headings or else by their cells."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from lexnorm_core.lexicon.flags import ENGLISH, MEDICAL, PROPER
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions.watch_list import words_of_name

_NAME_WORDS = r"""
    (?:product|brand|trade|tradename|generic|drug|medicine|medication|ingredient|substance|molecule|inn|name|term
    |keyword|synonym|alias|aliase|aka|nickname|spelling|misspelling|variant|abbreviation)s?
"""
# These outweigh the words above, as in "Product code" and "Company name".
_OTHER_WORDS = r"""
    (?:area|class|code|id|no|nr|number|ref|sku|atc|ndc|rxcui|indication|condition|disease|therapy|therapeutic|franchise
    |company|manufacturer|maker|holder|mah|sponsor|owner|contact|manager|lead|team|unit|business|email|country|market
    |region|form|formulation|strength|dose|dosage|route|pack|date|year|status|priority|note|comment|remark|description
    |type|category|group|family|event|reaction|effect|competitor|url|link)s?
"""
_is_name_word = re.compile(_NAME_WORDS, re.VERBOSE).fullmatch
_is_other_word = re.compile(_OTHER_WORDS, re.VERBOSE).fullmatch
# "TradeName" is two words.
_find_words = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])").findall
# A longer cell is a sentence.
_MAX_WORDS_OF_A_HEADING = 5
# A shorter word may be a nickname, such as "Oz", whatever else it means.
_MIN_ORDINARY_LENGTH = 4


class Holds(Enum):
    NAMES = auto()
    DETAILS = auto()


def by_heading(heading: str) -> Holds | None:
    words = [word.lower() for word in _find_words(heading)]
    if len(words) > _MAX_WORDS_OF_A_HEADING or any(map(default_lexicon().is_drug, words)):
        return None
    if any(map(_is_other_word, words)):
        return Holds.DETAILS
    return Holds.NAMES if any(map(_is_name_word, words)) else None


def heads_the_products(heading: str) -> bool:
    """Says yes to "Brand name", and no to "Generic name" and "Other brands"."""
    words = _find_words(heading)
    return bool(words) and words[0].lower() in ("product", "brand", "trade", "tradename")


def by_cells(cells: Sequence[str]) -> Holds | None:
    """Takes the cells of a column that are not empty. Returns None if they are neither drugs nor codes."""
    if all(map(_is_code, cells)):
        return Holds.DETAILS
    return Holds.NAMES if 2 * sum(map(_names_a_drug, cells)) >= len(cells) else None


def is_ordinary(cell: str) -> bool:
    """Says yes to "cardiology" and "Type 2 diabetes", which name no product."""
    lexicon = default_lexicon()
    words = [word for word in words_of_name(cell) if word.isalpha()]
    is_long_enough = any(len(word) >= _MIN_ORDINARY_LENGTH for word in words)
    are_listed = all(lexicon.has(word, ENGLISH | MEDICAL | PROPER) for word in words)
    return is_long_enough and are_listed and not _names_a_drug(cell)


def _names_a_drug(cell: str) -> bool:
    return any(map(default_lexicon().is_drug, words_of_name(cell)))


def _is_code(cell: str) -> bool:
    has_digit = any(map(str.isdigit, cell))
    has_word = any(len(word) >= _MIN_ORDINARY_LENGTH and word.isalpha() for word in words_of_name(cell))
    return has_digit and not has_word
