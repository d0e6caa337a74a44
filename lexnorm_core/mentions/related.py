"""A product's other names: its ingredients, and the other brands that have the same ones."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal, NamedTuple

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, TARGET
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.tables import word_classes
from lexnorm_core.mentions.watch_list import WatchList, words_of_name
from lexnorm_core.util.storage import unpack_words

_split_ingredients = re.compile(r"[/+;]| and ").split
# People write far shorter names than catalogues do.
_MAX_WORDS = 3


class Link(NamedTuple):
    product: str
    relation: Literal["ingredient", "sister brand"]


def related_names(watched: WatchList, lexicon: Lexicon, own: Mapping[str, str]) -> dict[str, list[Link]]:
    """Returns the names that are not watched, each with the products that it stands for.

    `own` gives the ingredients of the user's own brands, in lower case. They go before the packaged list's.
    """
    contents = dict(line.split("\t") for line in unpack_words(lexicon.arrays["ingredients"])) | dict(own)
    names_of: defaultdict[frozenset[str], list[str]] = defaultdict(list)
    for name, ingredients in contents.items():
        # The packaged list also has names that nobody writes.
        if name in own or lexicon.has(name, TARGET):
            names_of[_ingredients_in(ingredients)].append(name)

    taken = {name.lower() for names in watched.values() for name in names}
    related: defaultdict[str, list[Link]] = defaultdict(list)
    for product, names in watched.items():
        mixtures = {_ingredients_in(contents[name]) for name in map(str.lower, names) if name in contents}
        links = {name: Link(product, "sister brand") for mixture in mixtures for name in names_of[mixture]}
        links |= {name: Link(product, "ingredient") for mixture in mixtures for name in mixture}
        for name in sorted(links.keys() - taken):
            if _can_be_searched(lexicon, name, links[name]):
                related[name].append(links[name])
    return dict(related)


def _ingredients_in(contents: str) -> frozenset[str]:
    return frozenset(map(_without_salt, _split_ingredients(contents)))


def _without_salt(ingredient: str) -> str:
    """Turns "lisdexamfetamine dimesylate" into its first word, and leaves "sodium chloride" whole."""
    salts = word_classes("classes")["salt"]
    words = ingredient.split()
    while len(words) > 1 and words[-1] in salts and words[0] not in salts:
        words.pop()
    return " ".join(words)


def _can_be_searched(lexicon: Lexicon, name: str, link: Link) -> bool:
    """A brand that is also an ordinary word, such as Focus, would be found in every sense."""
    words = words_of_name(name)
    if not 0 < len(words) <= _MAX_WORDS or not all(map(str.isalpha, words)):
        return False
    if link.relation == "ingredient":
        return True
    return not all(lexicon.flags_of(word) & (ENGLISH | DRUG) == ENGLISH or word in lexicon.everyday for word in words)
