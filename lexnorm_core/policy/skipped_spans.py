"""Runs of words that only look like English mistakes: another language, and the pieces of one broken word."""

import re
from collections.abc import Iterator
from functools import reduce
from operator import or_

from lexnorm_core.policy import reasons
from lexnorm_core.policy.thresholds import FOREIGN_REACH
from lexnorm_core.ranking import Reason
from lexnorm_core.text.tokenizer import STOP, mark_in
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import FOREIGN

_is_hyphenated_wrap = re.compile(r"[-‐\xad] *\r?\n *").fullmatch
# These part one word only if the pieces spell it. Each is given with the letter that it may stand for.
_BREAKS = {"\n": "", "\r\n": "", "- ": "", "!": "i"}


def touches_a_break(doc: Doc, edit: TokenEdit) -> bool:
    """A quick test for a gap that may break a word, which spares most edits the closer look."""
    gaps = "".join(doc.gaps[edit.first : edit.last + 2])
    return "\n" in gaps or "-" in gaps or "!" in gaps


def reason_to_skip(doc: Doc, position: int) -> Reason | None:
    """Says why no edit may touch a word, if it is in such a span."""
    before, after = doc.gaps[position : position + 2]
    if (before != " " and _is_broken_at(doc, position)) or (after != " " and _is_broken_at(doc, position + 1)):
        return reasons.BROKEN_WORD
    # A contraction is English wherever it stands.
    word = doc.words[position]
    if not ("'" in word and word in doc.vocab.lexicon.everyday) and _is_among_foreign_words(doc, position):
        return reasons.FOREIGN_STRETCH
    return None


def _is_broken_at(doc: Doc, gap_at: int) -> bool:
    if not 0 < gap_at < len(doc.words):
        return False
    gap = doc.gaps[gap_at]
    (before, after) = doc.words[gap_at - 1 : gap_at + 1]
    if gap in _BREAKS:
        return before + _BREAKS[gap] + after in doc.vocab.lexicon.trusted
    return "\n" in gap and bool(before.endswith("\xad") or _is_hyphenated_wrap(gap))


def _is_among_foreign_words(doc: Doc, position: int) -> bool:
    """Returns whether a word or its neighbour is one of two words of another language that stand close together."""
    near = doc.flags[max(0, position - FOREIGN_REACH - 1) : position + FOREIGN_REACH + 2]
    if not reduce(or_, near) & FOREIGN:
        return False
    return any(
        _vouch_for_each_other(doc, *sorted((one, other)))
        for one in (position, *_neighbours(doc, position, 1))
        for other in _neighbours(doc, one, FOREIGN_REACH)
    )


def _vouch_for_each_other(doc: Doc, first: int, second: int) -> bool:
    one = doc.words[first]
    other = doc.words[second]
    foreign = doc.vocab.foreign
    # "stom ach" is English, and "Le Monde" is a name.
    if one == other or one + other in doc.vocab.lexicon.trusted or doc.written(second).istitle():
        return False
    return bool(
        foreign.languages_of(one) & foreign.languages_of(other) and (doc.flags[first] | doc.flags[second]) & FOREIGN
    )


def _neighbours(doc: Doc, position: int, reach: int) -> Iterator[int]:
    """Yields the positions within `reach` that are in the same sentence."""
    for step in (-1, 1):
        for at in range(position + step, position + step * (reach + 1), step):
            if not 0 <= at < len(doc.words) or mark_in(doc.gaps[at + (step < 0)]) == STOP:
                break
            yield at
