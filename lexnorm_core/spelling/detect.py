"""Finds the places in a batch that deserve a closer look."""

from collections.abc import Sequence
from typing import NamedTuple

from lexnorm_core.lexicon.flags import TARGET
from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.method import Query
from lexnorm_core.policy.prefilters import is_acronym
from lexnorm_core.tokens.batch import Place, TokenBatch
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN

_MIN_JOINED_LENGTH = 4
# After an edit, the words this close to it are looked at again.
_REACH = 2


class Detections(NamedTuple):
    """There is a list for each task, in reading order. A pair that may be one word is given by its first."""

    merge: list[Place]
    nonword: list[Place]
    real_word: list[Place]
    #: For each post, the positions of all its unknown words, whether or not they are looked at.
    unknown: list[list[int]]


def detect(batch: TokenBatch, screen: Screen, wanted: Sequence[set[int] | None]) -> Detections:
    """Finds each task's places. `wanted` has, for each post, the positions to look at, or None for all."""
    docs, unknown = batch.docs, [list[int]() for _ in batch.docs]

    def chosen(places: list[Place]) -> list[Place]:
        return [place for place in places if (positions := wanted[place.post]) is None or place.position in positions]

    places = batch.places((batch.flags & UNKNOWN).nonzero()[0])
    places = [place for place in places if docs[place.post].is_prose(place.position)]
    for place in places:
        unknown[place.post].append(place.position)
    nonwords = chosen(places)

    # An unknown word may also be one with either neighbour.
    pairs = chosen(batch.places(screen.first_halves(batch.ids, batch.is_word))) + nonwords
    pairs += [Place(post, position - 1, token - 1) for post, position, token in nonwords if position]
    return Detections(
        merge=sorted({place for place in pairs if _may_be_one_word(docs[place.post], place.position)}),
        nonword=[place for place in nonwords if not is_acronym(docs[place.post], place.position)],
        real_word=chosen(batch.places(screen.confusable(batch.ids))),
        unknown=unknown,
    )


def positions_to_read(query: Query) -> set[int] | None:
    """Returns None for a first reading. A later one covers the words near edits, and the close calls."""
    if query.changed is None:
        return None
    near = query.doc.positions_near(query.changed, _REACH)
    if not query.close_calls.isdisjoint(query.doc.words):
        near.update([at for at, word in enumerate(query.doc.words) if word in query.close_calls])
    return near


def _may_be_one_word(doc: Doc, first: int) -> bool:
    if doc.gaps[first + 1] != " " or first + 1 == len(doc.words):
        return False
    joined = doc.words[first] + doc.words[first + 1]
    if len(joined) < _MIN_JOINED_LENGTH or not doc.vocab.lexicon.has(joined, TARGET):
        return False
    return doc.is_prose(first) and doc.is_prose(first + 1) and "'" not in "".join(doc.joiners(first, first + 1))
