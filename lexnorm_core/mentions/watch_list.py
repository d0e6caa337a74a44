"""A watch list: the products whose mentions are wanted, each with its names."""

import re
from collections.abc import Collection, Iterable, Mapping

from lexnorm_core.errors import LexnormError
from lexnorm_core.lexicon import tables
from lexnorm_core.text.letters import plain_letters, without_styles
from lexnorm_core.text.scripts import without_accents
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH, split
from lexnorm_core.util.arguments import as_entries, checked_entries

#: For each product's first name, all of its names.
WatchList = dict[str, tuple[str, ...]]

# More words than this are a description, and no name that people write.
_MAX_WORDS = 8
_has_second_name = re.compile(r"[,;:] | \(").search
_has_control_character = re.compile("[\x00-\x08\x1b\x7f]").search
_NO_TRADEMARKS = str.maketrans("", "", "®™")
_FORM = "expected 'name', or 'name = other name, other name'"


def watch_list(given: Collection[str] | Mapping[str, Collection[str]]) -> WatchList:
    """Takes lines, or a mapping from each product to its other names. Raises `LexnormError` for a bad one."""
    if isinstance(given, Mapping):
        products = [(term, as_entries(others)) for term, others in given.items()]
    else:
        products = [parse_line(line) for line in checked_entries("watch", given)]
    watched: WatchList = {}
    terms: dict[str, str] = {}
    for term, others in products:
        names = _checked(checked_entries("watch", [term, *others]))
        # Two lines for one product add up.
        first = terms.setdefault(names[0].lower(), names[0])
        watched[first] = tuple(dict.fromkeys([*watched.get(first, ()), *names]))
    return watched


def real_names(watched: WatchList) -> list[str]:
    """Returns all the names, but for the known misspellings of others, which a team may list to be safe."""
    names = [name for of_product in watched.values() for name in of_product]
    lower_case = {name.lower() for name in names}
    return [name for name in names if tables.misspellings().get(name.lower()) not in lower_case]


def phrases_among(names: Iterable[str]) -> list[str]:
    return [name for name in names if len(words_of_name(name)) > 1]


def parse_line(line: str) -> tuple[str, list[str]]:
    """Returns a line's first name and its others."""
    term, equals, rest = line.partition("=")
    others = [name for name in rest.split(",") if name.strip()]
    if "=" in rest or bool(equals) != bool(others) or _has_second_name(term):
        raise LexnormError(f"{line.strip()!r}: {_FORM}")
    return term, others


def words_of_name(name: str) -> list[str]:
    return [plain_word(word) for word in split(name)[1::2]]


def plain_word(word: str) -> str:
    """Returns a word as names are compared: in lower case, in plain letters, and with no accents."""
    if word.isascii():
        return word
    # A word that is all in another script has no look-alike letters.
    if not any(map(str.isascii, word)):
        return without_accents(without_styles(word).lower())
    # Some letters look Latin only as capitals.
    return without_accents(plain_letters(plain_letters(word).upper()).lower())


def _checked(names: Iterable[str]) -> list[str]:
    tidy = [" ".join(name.translate(_NO_TRADEMARKS).split()) for name in names]
    for name in tidy:
        words = words_of_name(name)
        if not any(map(str.isalpha, name)):
            raise LexnormError(f"the name {name!r} has no letter: {_FORM}")
        if _has_control_character(name):
            raise LexnormError(f"the name {name!r} has a control character: save the list as plain text")
        if len(words) > _MAX_WORDS or max(map(len, words)) > MAX_WORD_LENGTH:
            raise LexnormError(f"{name[:60]!r} is too long for a name: give the part that people write")
    return tidy
