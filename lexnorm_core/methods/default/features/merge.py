"""The features of two words that may be one: "head ache"."""

from typing import NamedTuple

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, TRUSTED, flagged
from lexnorm_core.methods.default.features.matrix import CandidateSet, Feature, block, names_of, pack, rows_of, unpack
from lexnorm_core.methods.default.features.whole_post import POST_FEATURES, Posts
from lexnorm_core.policy import proper_names as names
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place, TokenBatch
from lexnorm_core.util.storage import Array

# log P(second | first) for a pair never seen, less the second word's log posts.
_UNSEEN_PAIR = -14
_CLASSES = tables.word_classes("classes")


class PairWriting(NamedTuple):
    """How the two words are written."""

    first_length: Feature
    second_length: Feature
    second_capital: Feature
    joined: Feature  # by punctuation, to a neighbour
    first_name: Feature  # the first is a listed name
    little_word: Feature  # the second may well begin the next phrase, as in "my pen is"
    drug: Feature  # together they are a drug, or a clinical word
    clinical: Feature


class Joining(NamedTuple):
    # The joined word.
    frequency: Feature
    zipf: Feature
    english: Feature
    capitalized: Feature
    edited: Feature  # how many texts of published medical prose hold it
    # The two as typed.
    pair_seen: Feature
    pair_frequency: Feature
    frequency_ratio: Feature
    first_frequency: Feature
    second_frequency: Feature
    rarer_part: Feature
    first_trusted: Feature
    second_trusted: Feature
    first_english: Feature
    second_english: Feature
    # How well each reading fits, by the trigram model.
    fit_left: Feature
    fit_right: Feature
    fit_far_left: Feature
    typed_left: Feature
    typed_right: Feature
    typed_far_left: Feature
    typed_far_right: Feature
    bound_left: Feature  # how much the pair belongs with a neighbour, as in "day to day"
    bound_right: Feature
    weaker_gain: Feature
    odds: Feature
    # And by the context model.
    context_fit: Feature
    context_known: Feature
    context_chance: Feature
    first_context: Feature
    second_context: Feature
    context_odds: Feature


class MergeExtractor:
    features = (*POST_FEATURES, *names_of(PairWriting, Joining))

    def __init__(self, resources: Resources) -> None:
        self._lexicon = resources.lexicon
        self._model = resources.context_model

    def extract(self, posts: Posts, places: list[Place]) -> CandidateSet:
        words = ["".join(posts.docs[post].words[first : first + 2]) for post, first, _ in places]
        written = [posts.features(place) + pack(_writing(posts.docs[place.post], place.position)) for place in places]
        tokens = np.array([place.token for place in places])
        joining = self._joining(posts.batch, tokens, np.array(self._lexicon.ids_of(words)))
        return CandidateSet(
            places, 2, np.ones(len(places), int), words, rows_of(unpack(written), block(joining)), self.features
        )

    def _joining(self, batch: TokenBatch, tokens: Array, whole: Array) -> Joining:
        arrays = self._lexicon.arrays
        ngrams = self._lexicon.ngrams
        model = self._model
        ids = np.array((whole, batch.ids[tokens], batch.ids[tokens + 1]))
        frequency, first_frequency, second_frequency = np.log(arrays["weight"][ids])
        english, first_english, second_english = flagged(arrays["flags"][ids], ENGLISH)
        first_trusted, second_trusted = flagged(arrays["flags"][ids[1:]], TRUSTED)

        contexts = batch.contexts(tokens, 2)
        near = ngrams.trigram_context(contexts)
        (joined, first, second) = ngrams.known(ids)
        fit = ngrams.fit(near, joined, joined)
        typed = ngrams.fit(near, first, second)
        sequence = np.array((near[:, 1], first, second, near[:, 2]))
        follows, stored_at = ngrams.bigrams(sequence[:-1], sequence[1:])
        bound_left, bound_right = ngrams.trigram_gains(stored_at[:-1], sequence[2:], follows[1:])
        is_seen = (stored_at[1] >= 0) & (first > 0) & (second > 0)
        pair_frequency = first_frequency + np.where(is_seen, follows[1], second_frequency + _UNSEEN_PAIR)
        frequency_ratio = frequency - pair_frequency

        context_fit = model.fit(model.encode(contexts), whole)
        first_context, second_context = model.pair_fits(contexts, ids[1], ids[2])
        return Joining(
            frequency=frequency,
            zipf=arrays["zipf"][whole],
            english=english,
            capitalized=arrays["capitalized"][whole],
            edited=np.log1p(arrays["edited"][whole]),
            pair_seen=is_seen,
            pair_frequency=pair_frequency,
            frequency_ratio=frequency_ratio,
            first_frequency=first_frequency,
            second_frequency=second_frequency,
            rarer_part=np.minimum(first_frequency, second_frequency),
            first_trusted=first_trusted,
            second_trusted=second_trusted,
            first_english=first_english,
            second_english=second_english,
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            typed_left=typed.left,
            typed_right=typed.right,
            typed_far_left=typed.far_left,
            typed_far_right=typed.far_right,
            bound_left=bound_left,
            bound_right=bound_right,
            weaker_gain=np.minimum(fit.left - typed.left, fit.right - typed.right),
            odds=frequency_ratio + fit.total() - typed.total() - bound_left - bound_right,
            context_fit=context_fit,
            context_known=model.knows[whole],
            context_chance=context_fit + model.log_frequency(whole),
            first_context=first_context,
            second_context=second_context,
            context_odds=frequency_ratio + context_fit - (first_context + second_context) / 2,
        )


def _writing(doc: Doc, first: int) -> PairWriting:
    lexicon = doc.vocab.lexicon
    (one, other) = doc.words[first : first + 2]
    return PairWriting(
        first_length=min(len(one), 6),
        second_length=min(len(other), 6),
        second_capital=doc.written(first + 1)[0].isupper() and not doc.is_shouted(first + 1),
        joined=any(doc.joiners(first, first + 1)),
        first_name=names.is_name(lexicon, one),
        little_word=other in _CLASSES["little"] and one not in _CLASSES["joining"] and one in lexicon.everyday,
        drug=lexicon.is_drug(one + other),
        clinical=one + other in lexicon.clinical_in_use,
    )
