"""How words sound."""

import sys
from functools import lru_cache

if sys.version_info < (3, 14):
    from doublemetaphone import doublemetaphone
else:  # The compiled package has no wheel there. This one codes about one word in a hundred differently.
    from metaphone import doublemetaphone


@lru_cache(20_000)
def sound(word: str) -> str:
    """Returns a word's primary Double Metaphone code."""
    code: str = doublemetaphone(word)[0]
    return code
