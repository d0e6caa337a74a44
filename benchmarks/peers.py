"""Correctors that users could install, run word by word as their own documentation suggests."""

import re
from functools import cache

from spylls.hunspell import Dictionary
from symspellpy import Verbosity

from benchmarks.symspell_loop import load_symspell
from lexnorm_core import Edit, Result, apply_edits
from lexnorm_core.text.casing import match_case
from rebuild.lexicon import sources

WORD = re.compile(r"\b[A-Za-z]+(?:['’][A-Za-z]+)?\b")


class Peer:
    """Has a normalizer's `normalize`. Short words and acronyms are skipped, which only helps it."""

    def __init__(self, suggest):
        self.suggest = cache(suggest)

    def normalize(self, text, community=None):
        edits = []
        for match in WORD.finditer(text):
            word = match[0].replace("’", "'")
            if len(word) > 2 and not (word.isupper() and len(word) < 6) and (meant := self.suggest(word)):
                edits.append(Edit(*match.span(), match[0], match_case(word, meant.lower()), "spelling"))
        return Result(text, apply_edits(text, edits), tuple(edits), "en", 0, 0, 0, frozenset())


def symspell_peer(medical=False):
    symspell = load_symspell()
    for word in sources.words_in_names([*sources.drug_names(), *sources.disease_names()]) if medical else ():
        symspell.create_dictionary_entry(word, 10_000)

    def suggest(word):
        found = [] if "'" in word else symspell.lookup(word.lower(), Verbosity.TOP, 2)
        return found[0].term if found and found[0].distance else None

    return Peer(suggest)


def hunspell_peer():
    dictionary = Dictionary.from_files(str(sources.package_file("spylls", "hunspell/data/en/en_US")))
    return Peer(lambda word: None if dictionary.lookup(word) else next(dictionary.suggest(word), None))
