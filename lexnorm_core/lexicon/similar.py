"""The wide search: finds the words that are like a given one as a whole, however many edits lie between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rapidfuzz.distance import Indel, JaroWinkler
from rapidfuzz.process import cdist, extract

from lexnorm_core.lm.sounds import sound

# Two words must have this share of their letters in common, in order, to be compared further.
_MIN_SHARED_LETTERS = 0.62


def similarity(typed: str, meant: str) -> float:
    """Returns a number from 0 to 1: the mean likeness of the letters, of the beginnings and of the sounds."""
    by_sound = Indel.normalized_similarity(sound(typed), sound(meant))
    return (Indel.normalized_similarity(typed, meant) + JaroWinkler.similarity(typed, meant) + by_sound) / 3


def shared_letters(typed: str, meant: str) -> float:
    """Returns the share of their letters that two words have in common, in any order."""
    return Indel.normalized_similarity(sorted(typed), sorted(meant))


class SimilarWords:
    """Compares a word with all those that start with the same sound. People seldom get that wrong."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self._by_first_sound: defaultdict[str, list[str]] = defaultdict(list)
        for word in words:
            self.add(word)

    def add(self, word: str) -> None:
        self._by_first_sound[_first_sound(word)].append(word)

    def remove(self, word: str) -> None:
        self._by_first_sound[_first_sound(word)].remove(word)

    def find(self, word: str) -> list[str]:
        """Returns the words that have most of their letters in common with a word."""
        if not (others := self._by_first_sound.get(_first_sound(word))):
            return []
        found = extract(word, others, scorer=Indel.normalized_similarity, score_cutoff=_MIN_SHARED_LETTERS, limit=None)
        return [other for other, _, _ in found if other != word]

    def find_all(self, words: Sequence[str]) -> dict[str, list[str]]:
        """Does what `find` does for each word, in no order. Many words at once cost much less for each."""
        found: dict[str, list[str]] = {word: [] for word in words}
        for first, alike in SimilarWords(found)._by_first_sound.items():
            others = self._by_first_sound.get(first, [])
            shares = cdist(alike, others, scorer=Indel.normalized_similarity, score_cutoff=_MIN_SHARED_LETTERS)
            for row, column in zip(*[numbers.tolist() for numbers in shares.nonzero()], strict=True):
                if alike[row] != others[column]:
                    found[alike[row]].append(others[column])
        return found


def _first_sound(word: str) -> str:
    return sound(word[:3])[:1]
