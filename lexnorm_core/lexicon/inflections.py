"""Tells whether two words are forms of one. Choosing between those is grammar, which is left as written."""

_ENDINGS = ("s", "es", "d", "ed", "'s", "ing", "ly")
# "a" and "as", or "he" and "hes", are no forms of one word.
_MIN_STEM = 3


def are_forms_of_one_word(one: str, other: str) -> bool:
    if one.replace("'", "") == other.replace("'", ""):
        return True
    return not _stems(one).isdisjoint(_stems(other))


def _stems(word: str) -> set[str]:
    """Returns the word, and what it would be without each ending that it may have."""
    stems = {word}
    for ending in _ENDINGS:
        stem = word.removesuffix(ending)
        if stem != word and len(stem) >= _MIN_STEM:
            stems.add(stem)
            if ending == "ing":
                stems.add(f"{stem}e")
    return stems
