"""Adds the user's own dictionaries of drugs and terms to a lexicon."""

import re
from collections.abc import Collection

import numpy as np

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL, TARGET, TRUSTED
from lexnorm_core.lexicon.index import build_index
from lexnorm_core.lexicon.lexicon import Lexicon, letter_sets
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.lm.sounds import sound

# A name on the user's list is taken to be as frequent as one in this many background posts, at the least.
_MIN_WEIGHT = 2.0
# Inside a longer name, shorter words are mostly abbreviations of forms and units.
_MIN_PART_LENGTH = 4
_find_words = re.compile(r"(?<![\w'])[a-z]+(?![\w'])").findall


def lexicon_with(drug_names: Collection[str], terms: Collection[str]) -> Lexicon:
    """Returns the shipped lexicon, with the words of these names."""
    return lexicon_with_words(words_of(drug_names), words_of(terms))


def words_of(names: Collection[str]) -> set[str]:
    """Returns the words that make the names what they are: "Tylenol Extra Strength" gives "tylenol" alone."""
    lexicon = default_lexicon()
    words = set()
    for name in names:
        found = _find_words(name.lower())
        if found == [name.strip().lower()]:
            words.update(found)
        else:
            words.update(
                word for word in found if len(word) >= _MIN_PART_LENGTH and not lexicon.flags_of(word) & ENGLISH
            )
    return words


def lexicon_with_words(drugs: set[str], terms: set[str]) -> Lexicon:
    """Returns a lexicon in which these words are trusted, are corrections, and are rivals of other drugs and terms."""
    lexicon = default_lexicon()
    if not (drugs or terms):
        return lexicon
    # A product that is called "Sleep" does not make the word a drug.
    added = sorted((drugs | terms) - lexicon.everyday)
    new = [word for word in added if word not in lexicon.ids]
    arrays = dict(lexicon.arrays)
    for name in ("flags", "posts", "edited", "zipf", "weight", "substance", "screen_rows", "endings"):
        arrays[name] = np.pad(arrays[name], (0, len(new)))
    arrays["capitalized"] = np.pad(arrays["capitalized"], (0, len(new)), constant_values=0.5)
    arrays["confusion_starts"] = np.pad(arrays["confusion_starts"], (0, len(new)), "edge")
    arrays["first_letters"] = np.append(arrays["first_letters"], np.array([ord(word[0]) for word in new], np.uint8))
    arrays["lengths"] = np.append(arrays["lengths"], list(map(len, new))).astype(np.uint8)
    arrays["letter_sets"] = np.append(arrays["letter_sets"], letter_sets(new))

    new_ids = {word: at for at, word in enumerate(new, len(lexicon.words))}
    ids = np.array([new_ids.get(word) or lexicon.ids[word] for word in added], np.int64)
    arrays["flags"][ids] |= np.array(
        [TRUSTED | TARGET | (DRUG if word in drugs else MEDICAL) for word in added], np.uint16
    )
    arrays["weight"][ids] = np.maximum(arrays["weight"][ids], _MIN_WEIGHT)
    if added:
        arrays |= build_index([(added, ids, 2)], "added_spelling_")
        arrays |= build_index([(added, ids, 1)], "added_drug_")
        arrays |= build_index([(list(map(sound, added)), ids, 0)], "added_sound_")
    return Lexicon(arrays, lexicon.ids | new_ids)
