"""Real names of drugs, divided into those that models learn from and those that they are measured on."""

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, TRUSTED
from lexnorm_core.lexicon.shipped import default_lexicon
from rebuild.data.datasets import Datasets
from rebuild.data.parts import lot

# A shorter name is mostly a code.
_MIN_LENGTH = 4


def is_for_training(name: str) -> bool:
    return lot(f"drug {name}") < 0.5


def unlisted_names(data: Datasets, *, for_training: bool) -> list[str]:
    """Returns one half of the one-word names that the lexicon does not vouch for."""
    lexicon = default_lexicon()
    names = [name for name in data.drug_names if _is_word(name) and not lexicon.has(name, TRUSTED | DRUG)]
    return sorted(name for name in names if is_for_training(name) == for_training)


def brands(data: Datasets, *, for_training: bool) -> list[str]:
    """Returns one half of the brands, in an order that looks random. Ordinary words are left out."""
    lexicon = default_lexicon()
    found = [
        name
        for name, ingredients in data.drug_names.items()
        if _is_word(name) and name not in ingredients and not lexicon.has(name, ENGLISH)
    ]
    return sorted([name for name in found if is_for_training(name) == for_training], key=lot)


def _is_word(name: str) -> bool:
    return len(name) >= _MIN_LENGTH and name.isalpha() and name.isascii()
