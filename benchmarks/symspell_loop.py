"""Looks up each word of a stream with symspellpy, as its documentation suggests: `symspell_loop.py STREAM`."""

import gzip
import json
import re
import sys
from importlib.resources import files

from symspellpy import SymSpell, Verbosity

find_words = re.compile(r"[a-z]+(?:'[a-z]+)*").findall


def load_symspell():
    symspell = SymSpell()
    symspell.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)
    return symspell


def look_up_all(path):
    symspell = load_symspell()
    with gzip.open(path) as lines:
        for line in lines:
            for word in find_words(json.loads(line)["text"].lower()):
                symspell.lookup(word, Verbosity.TOP, 2)


if __name__ == "__main__":
    look_up_all(sys.argv[1])
