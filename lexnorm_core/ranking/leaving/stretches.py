"""Runs of words that only look like English mistakes: another language, and the pieces of one broken word."""

import re
from collections.abc import Iterator
from itertools import filterfalse

from lexnorm_core.lexicon.languages import ForeignWords
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.text.document import STOP, Document, mark_in

# How many words apart two of one language may be, to vouch for each other.
_FOREIGN_REACH = 2
_is_hyphenated_wrap = re.compile(r"[-‐\xad] *\r?\n *").fullmatch
# These part one word only if the pieces spell it. Each is given with the letter that it may stand for.
_BREAKS = {"\n": "", "\r\n": "", "- ": "", "!": "i"}


class Stretches:
    def __init__(self, lexicon: Lexicon, foreign: ForeignWords) -> None:
        self._lexicon, self._foreign = lexicon, foreign
        self._contractions = frozenset(word for word in lexicon.everyday if "'" in word)

    def around(self, document: Document, position: int) -> Reason | None:
        """Why the word at a position is left, if it is in such a stretch."""
        if self._is_broken_at(document, position) or self._is_broken_at(document, position + 1):
            return reasons.BROKEN_WORD
        # A contraction is English wherever it stands.
        if document.words[position] not in self._contractions and self._is_among_foreign_words(document, position):
            return reasons.FOREIGN_STRETCH
        return None

    def _is_broken_at(self, document: Document, gap_at: int) -> bool:
        gap = document.gaps[gap_at]
        if gap == " " or not 0 < gap_at < len(document.words):
            return False
        before, after = document.words[gap_at - 1 : gap_at + 1]
        if gap in _BREAKS:
            return before + _BREAKS[gap] + after in self._lexicon.trusted
        return bool(_is_hyphenated_wrap(gap)) or (before.endswith("\xad") and "\n" in gap)

    def _is_among_foreign_words(self, document: Document, position: int) -> bool:
        """Whether it or its neighbour is one of two words of another language that stand close together."""
        words, foreign = document.words, self._foreign
        reach = _FOREIGN_REACH + 1
        near = words[max(0, position - reach) : position + reach + 1]
        if not any(map(foreign.is_plainly_foreign, filterfalse(self._lexicon.everyday.__contains__, near))):
            return False
        return any(
            self._vouch_for_each_other(document, *sorted((one, other)))
            for one in (position, *_neighbours(document, position, 1))
            for other in _neighbours(document, one, _FOREIGN_REACH)
        )

    def _vouch_for_each_other(self, document: Document, first: int, second: int) -> bool:
        one, other, foreign = document.words[first], document.words[second], self._foreign
        # "stom ach" is English, and "Le Monde" is a name.
        if one == other or one + other in self._lexicon.trusted or document.written(second).istitle():
            return False
        share_a_language = bool(foreign.languages_of(one) & foreign.languages_of(other))
        return share_a_language and (foreign.is_plainly_foreign(one) or foreign.is_plainly_foreign(other))


def _neighbours(document: Document, position: int, reach: int) -> Iterator[int]:
    """In the same sentence."""
    for step in (-1, 1):
        for at in range(position + step, position + step * (reach + 1), step):
            if not 0 <= at < len(document.words) or mark_in(document.gaps[at + (step < 0)]) == STOP:
                break
            yield at
