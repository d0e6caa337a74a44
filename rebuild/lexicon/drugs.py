"""Sorts the names of drugs from every source: all real ones are protected, and those in use can be corrections."""

import re
from collections.abc import Set
from typing import NamedTuple

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from rebuild.lexicon import sources

# The references that the FDA's registry cites for a name. The first hold what is, or was, on the market.
_MARKETED = {"orange book", "purple book cder", "vandf", "ema epar", "usp monograph"}
_RELIABLE = _MARKETED | {"inn", "usan", "jan", "who-dd", "mart.", "mi", "dsc", "ep monograph", "nflis-drug"}
_BRAND = "bn"
_OFFICIAL = "of"
# The registry's shorter names are mostly codes, and many are also slips for common words.
_MIN_LENGTH = 5
_name_and_reference = re.compile(r"(.*?)(?: \[([^\]]*)\])?").fullmatch


class Drugs(NamedTuple):
    #: Each one-word name, with its substance where a source gives that.
    substances: dict[str, str]
    #: The names that English speakers are known to use.
    in_use: set[str]
    #: The names that two sources agree on.
    confirmed: set[str]
    #: The other words of longer names.
    parts: set[str]
    #: What each one-word name of the packaged list holds.
    ingredients: dict[str, str]


def gather_drugs(dictionary: Set[str], general: Set[str]) -> Drugs:
    """The registry also names foods and products. So a word of the `dictionary`, or of `general` text, takes more."""
    registered, marketed, parts = _read_registry(dictionary)
    own = tables.word_list("drugs") | tables.word_list("drugs-abroad") | tables.word_list("supplements")
    packaged = {
        name: min(generics)
        for name, generics in sources.drug_names().items()
        if name in own or name in registered or not _is_respelled(name, generics)
    }
    registered = {name: of for name, of in registered.items() if name not in general or name in marketed or name in own}
    substances = dict.fromkeys(own, "") | registered | {name: packaged[name] for name in filter(str.isalpha, packaged)}
    for misspelling in tables.misspellings():
        substances.pop(misspelling, None)
    parts |= sources.words_in_names(list(packaged))
    ingredients = {name: packaged[name] for name in sorted(packaged.keys() & substances.keys())}
    confirmed = registered.keys() & packaged.keys()
    return Drugs(substances, marketed | own, confirmed, parts - substances.keys(), ingredients)


def _read_registry(dictionary: Set[str]) -> tuple[dict[str, str], set[str], set[str]]:
    registered = {}
    marketed = set()
    longer_names = []
    for cited_name, kind, substance in sources.registered_names():
        match = _name_and_reference(cited_name)
        assert match
        name, reference = match.groups()
        if kind not in (_BRAND, _OFFICIAL) and reference not in _RELIABLE:
            continue
        longer_names.append(name)
        word, _, rest = name.partition(" ")
        is_name = not rest or kind == _BRAND or reference in _MARKETED
        if is_name and word.isalpha() and len(word) >= _MIN_LENGTH and word not in dictionary:
            registered[word] = substance.partition(" ")[0]
            if reference in _MARKETED and not rest:
                marketed.add(word)
    return registered, marketed, {word for word in sources.words_in_names(longer_names) if len(word) >= _MIN_LENGTH}


def _is_respelled(name: str, generics: list[str]) -> bool:
    """The packaged list gives misspellings and foreign spellings of a generic name as further names."""
    return name not in generics and any(
        OSA.distance(name, generic) <= 2 and name != f"{generic}s" and len(generic) > 6 for generic in generics
    )
