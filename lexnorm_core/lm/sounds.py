"""How words sound."""

import re
from collections.abc import Sequence
from functools import lru_cache

from metaphone import doublemetaphone

# In order, how letters are said. A space stands at both ends of each word.
_SAID = {
    "'": "",
    "ph": "f",
    " [kpg]n": " n",
    " ps| x": " s",
    " wr": " r",
    "wh": "w",
    "gh(?<=[aeiou]gh)": "",
    "[tsc]i(?=[oa])|sh": "S",
    "c(?=[eiy])|z": "s",
    "c[hk]?|qu?": "k",
    "x": "ks",
    "d?g(?=[eiy])": "j",
    "h(?<=[^aeiouts ]h)": "",
    "le (?<=[^aeiou]le )": "al ",
    r"e (?<=\w\we )": " ",
    "[aeiouy]+": "a",
    r"(\w)(?=\1)": "",
}
_SPELLINGS = [(re.compile(letters).sub, said) for letters, said in _SAID.items()]


@lru_cache(20_000)
def sound(word: str) -> str:
    """Returns a word's primary Double Metaphone code."""
    # The library would repeat the sound before an apostrophe.
    code: str = doublemetaphone(word.replace("'", ""))[0]
    return code


def outlines(words: Sequence[str]) -> list[str]:
    """Returns each word as it is said, with an "a" for each run of vowels: "neuropathy" and "nuropothy" agree.

    Unlike `sound`, an outline keeps the syllables. Many words at once cost less for each.
    """
    if not words:
        return []
    text = " ".join(["", *[one.replace(" ", "") for one in words], ""])
    for replace, said in _SPELLINGS:
        text = replace(said, text)
    return text[1:-1].split(" ")
