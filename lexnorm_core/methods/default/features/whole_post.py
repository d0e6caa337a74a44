"""The features of a whole post and its community: how likely a mistake is here at all."""

import re
from collections.abc import Sequence
from math import log, log1p
from typing import NamedTuple

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.methods.default.features.matrix import Feature, names_of, pack
from lexnorm_core.ranking import Query
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place, TokenBatch

# The share of known misspellings among uncommon words in a typical community, and how many words it counts for.
_USUAL_SLIPS = 0.012
_USUAL_WEIGHT = 400
# Past this a count says nothing more, and a busy stream would leave the range that the ranker was fitted to.
_MAX_COUNTED = log1p(100)
_OPENING_LENGTH = 2000
_find_first_letters = re.compile(r"[.!?\n] *([a-zA-Z])").findall


class PostFeatures(NamedTuple):
    chatter: Feature  # the post has a handle or a hashtag
    post_length: Feature
    lower_case_i: Feature
    lower_case_starts: Feature  # the share of its sentences
    community_slips: Feature  # known misspellings in the counts, against a typical community
    counted: Feature  # how much the counts hold, in all and for this community
    counted_here: Feature
    post_drugs: Feature  # whether it is about medicine at all: the drugs that it names, and its share of clinical words
    post_clinical: Feature


class OtherMistakes(NamedTuple):
    """These leave out the word in question."""

    post_slips: Feature  # the post's known misspellings
    post_unknown: Feature  # its unknown words, for its length


POST_FEATURES = names_of(PostFeatures, OtherMistakes)


class _Post(NamedTuple):
    packed: bytes
    #: The positions of its unknown words, and those words that are known misspellings.
    unknown: list[int]
    slips: set[str]


class Posts:
    """The posts of a batch, for the extractors. A post's features are worked out when they are first needed."""

    def __init__(self, batch: TokenBatch, queries: Sequence[Query]) -> None:
        self.batch = batch
        self.docs = batch.docs
        self.counts = [query.counts for query in queries]
        self._described: dict[int, _Post] = {}

    def unknown_positions(self, number: int) -> list[int]:
        return (self._described.get(number) or self._describe(number)).unknown

    def features(self, place: Place, *, is_unknown: bool = False) -> bytes:
        """Returns the packed `POST_FEATURES` for a place. `is_unknown` says that its word is an unknown one."""
        number, position, _ = place
        words = self.docs[number].words
        (packed, unknown, slips) = self._described.get(number) or self._describe(number)
        others = OtherMistakes(
            post_slips=log1p(len(slips) - (is_unknown and words[position] in slips)),
            post_unknown=log1p(100 * max(0, len(unknown) - is_unknown) / (len(words) + 20)),
        )
        return packed + pack(others)

    def _describe(self, number: int) -> _Post:
        doc = self.docs[number]
        misspellings = tables.misspellings()
        unknown = doc.unknown_positions()
        slips = {doc.words[at] for at in unknown if doc.words[at] in misspellings}
        described = self._described[number] = _Post(pack(_describe_post(doc, self.counts[number])), unknown, slips)
        return described


def _describe_post(doc: Doc, counts: CountsView) -> PostFeatures:
    opening = "." + doc.text[:_OPENING_LENGTH]
    first_letters = _find_first_letters(opening)
    (_, all_uncommon), (slips, uncommon) = counts.habits()
    lexicon = doc.vocab.lexicon
    words = doc.vocabulary
    medical = words & lexicon.medical_in_use
    drugs = len(medical & lexicon.drugs_in_use)
    return PostFeatures(
        chatter=doc.has_handle_or_hashtag(),
        post_length=log(min(len(doc.words), 500)),
        lower_case_i=" i " in opening,
        lower_case_starts=sum(map(str.islower, first_letters)) / (len(first_letters) + 1),
        community_slips=log((slips / _USUAL_SLIPS + _USUAL_WEIGHT) / (uncommon + _USUAL_WEIGHT)),
        counted=min(log1p(all_uncommon / 1000), _MAX_COUNTED),
        counted_here=min(log1p(uncommon / 1000), _MAX_COUNTED),
        post_drugs=log1p(min(drugs, 5)),
        post_clinical=log1p(100 * (len(medical) - drugs) / (len(words) + 10)),
    )
