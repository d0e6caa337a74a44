"""Tells whether two words are forms of one. Choosing between those is grammar, which is left as written."""

# Each ending, with the length that its stem needs. "a" and "as" are no forms of one word.
_ENDINGS = dict.fromkeys(("s", "es", "d", "ed", "'s", "ing", "ly"), 3) | dict.fromkeys(("r", "er", "st", "est"), 4)


def are_forms_of_one_word(one: str, other: str) -> bool:
    if one.replace("'", "") == other.replace("'", ""):
        return True
    return not _stems(one).isdisjoint(_stems(other))


def _stems(word: str) -> set[str]:
    """Returns the word, and what it would be without each ending that it may have."""
    stems = {word}
    for ending, min_length in _ENDINGS.items():
        stem = word.removesuffix(ending)
        if stem != word and len(stem) >= min_length:
            stems.add(stem)
            if ending == "ing":
                stems.add(f"{stem}e")
    return stems
