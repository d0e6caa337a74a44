"""Finds the places in a batch that deserve a closer look."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexnorm_core.lexicon.flags import TARGET
from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.policy.prefilters import is_acronym
from lexnorm_core.ranking import Query
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN
from lexnorm_core.tokens.token_batch import Place, TokenBatch
from lexnorm_core.util.storage import Array

# Two short words spell a shorter word than this too often by chance.
_MIN_JOINED_LENGTH = 4
# After an edit, the words this close to it are looked at again.
_REACH = 2


class Detections(NamedTuple):
    """Holds each task's places, in reading order. A pair that may be one word is given by its first."""

    merge: list[Place]
    nonword: list[Place]
    #: These are indexes of tokens, since most are soon ruled out.
    real_word: Array
    #: For each token, whether this reading covers it. None stands for all.
    is_wanted: Array | None


def detect(batch: TokenBatch, screen: Screen, queries: Sequence[Query]) -> Detections:
    docs = batch.docs
    found = [
        screen.first_halves(batch.ids, batch.is_word),
        (batch.flags & UNKNOWN).nonzero()[0],
        screen.confusable(batch.ids),
    ]
    is_wanted = None
    if any([query.changed is not None for query in queries]):
        is_wanted = batch.mask(list(map(_positions_to_read, queries)))
        found = [tokens[is_wanted[tokens]] for tokens in found]
    halves, unknown, confusable = found

    nonwords = [place for place in batch.places(unknown) if docs[place.post].is_prose(place.position)]
    # An unknown word may also be one with either neighbour.
    pairs = {place for place in batch.places(halves) + nonwords if _may_be_one_word(docs[place.post], place.position)}
    pairs.update(
        [Place(post, at - 1, token - 1) for post, at, token in nonwords if at and _may_be_one_word(docs[post], at - 1)]
    )
    return Detections(
        merge=sorted(pairs),
        nonword=[place for place in nonwords if not is_acronym(docs[place.post], place.position)],
        real_word=confusable,
        is_wanted=is_wanted,
    )


def _positions_to_read(query: Query) -> Iterable[int]:
    """A first reading covers all words. A later one covers those near edits."""
    if query.changed is None:
        return range(len(query.doc.words))
    return query.doc.positions_near(query.changed, _REACH)


def _may_be_one_word(doc: Doc, first: int) -> bool:
    if doc.gaps[first + 1] != " " or first + 1 == len(doc.words):
        return False
    joined = doc.words[first] + doc.words[first + 1]
    if len(joined) < _MIN_JOINED_LENGTH or not doc.vocab.lexicon.has(joined, TARGET):
        return False
    return doc.is_prose(first) and doc.is_prose(first + 1) and "'" not in "".join(doc.joiners(first, first + 1))
