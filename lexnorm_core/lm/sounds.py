"""How words sound."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from metaphone import doublemetaphone

# In order, how letters are said. A space stands at both ends of each word.
_SAID = {
    "'": "",
    "ph": "f",
    " [kpg]n": " n",  # "knee", "pneumonia"
    " ps| x": " s",  # "psoriasis", "xanax"
    " wr": " r",
    "wh": "w",
    "gh(?<=[aeiou]gh)": "",  # "thigh"
    "[tsc]i(?=[oa])|sh": "S",  # "lotion", "facial"
    "c(?=[eiy])|z": "s",  # "cyst"
    "c[hk]?|qu?": "k",  # "ache"
    "x": "ks",
    "d?g(?=[eiy])": "j",  # "allergy"
    "h(?<=[^aeiouts ]h)": "",  # "rheumatic"
    "le (?<=[^aeiou]le )": "al ",  # "ankle"
    r"e (?<=\w\we )": " ",  # a silent last "e"
    "[aeiouy]+": "a",  # vowels, which people get wrong the most
    r"(\w)(?=\1)": "",  # a doubled letter
}
_SPELLINGS = [(re.compile(letters).sub, said) for letters, said in _SAID.items()]
# The same words come up as candidates again and again, and the library is slow. 20,000 posts ask about 43,000 words.
_REMEMBERED_WORDS = 50_000
_known_sounds: dict[str, str] = {}


def add_known_sounds(sounds: Iterable[tuple[str, str]]) -> None:
    """Takes words with the codes that were worked out when the lexicon was built."""
    _known_sounds.update(sounds)


@lru_cache(_REMEMBERED_WORDS)
def sound(word: str) -> str:
    """Returns a word's primary Double Metaphone code."""
    if word in _known_sounds:
        return _known_sounds[word]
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
