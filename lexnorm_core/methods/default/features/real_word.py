"""The features of a real word that does not fit where it stands: "side affects"."""

from typing import NamedTuple

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, PROPER, are_drugs_alone
from lexnorm_core.lm.context_model import A_DRUG, UNLISTED
from lexnorm_core.lm.ngrams import UNKNOWN_ID, Fit
from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.default.features.matrix import (
    CandidateSet,
    Feature,
    block,
    leads,
    names_of,
    pack,
    rows_of,
    unpack,
)
from lexnorm_core.methods.default.features.whole_post import POST_FEATURES, Posts
from lexnorm_core.methods.default.features.word_counts import WordCounts, word_counts
from lexnorm_core.policy import proper_names as names
from lexnorm_core.policy.prefilters import is_label
from lexnorm_core.resources import Resources
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.arrays import group_numbers, ranges
from lexnorm_core.util.storage import Array

# By the trigram model. A look-alike with lower odds than these is not shown to the context model.
_MIN_ODDS = -2.5
_MAX_CANDIDATES = 4
_NO_RIVAL = -4.5
_MAX_LEAD = 8.0
_PRONOUNS = tables.word_classes("classes")["subject"] - {"it"}
# The fit that is assumed for a word that the trigram model lacks.
_UNSEEN_FIT = np.array([[-0.5], [-0.5], [0.0], [0.0]])


class RealWordWriting(NamedTuple):
    """How the word is written in this place."""

    length: Feature
    typed_english: Feature
    typed_name: Feature
    title_inside: Feature
    acronym: Feature
    beside_capital: Feature
    beside_number: Feature
    joined: Feature  # by punctuation, to a neighbour
    repeated: Feature
    left_edge: Feature  # punctuation, or the edge of the post
    right_edge: Feature
    typed_clinical: Feature
    introduced: Feature  # it follows a title or a greeting, as a name does


class Likeness(NamedTuple):
    """How the candidate compares with the word as typed."""

    often_confused: Feature
    same_sound: Feature
    same_letters: Feature
    same_first: Feature
    length_change: Feature
    clipped: Feature  # the word as typed is its beginning, or it is the beginning of that
    extended: Feature
    in_post: Feature
    drug: Feature
    clinical: Feature
    interchangeable: Feature  # both are pronouns, so either fits wherever the other does


class Scores(NamedTuple):
    """What the lexicon, the models and the counts say."""

    # The word as typed.
    typed_frequency: Feature
    typed_zipf: Feature
    typed_capitalized: Feature  # how often the background has it so
    typed_left: Feature  # its fit by the trigram model
    typed_right: Feature
    typed_far_left: Feature
    typed_far_right: Feature
    typed_context: Feature  # its fit by the context model, and whether that has it in its vocabulary
    typed_known: Feature
    typed_surplus: Feature  # how much more the community writes it than the background does
    # The place.
    place_unlisted: Feature  # how well any unlisted word would fit, and any rare drug
    place_drug: Feature
    left_unknown: Feature
    right_unknown: Feature
    left_frequency: Feature
    right_frequency: Feature
    # The candidate.
    typo_score: Feature
    frequency: Feature
    zipf: Feature
    fit_left: Feature
    fit_right: Feature
    fit_far_left: Feature
    fit_far_right: Feature
    context_fit: Feature
    context_chance: Feature  # its log probability here
    meant_surplus: Feature
    # Its odds against the word as typed: by one side's trigrams, by bigrams, by trigrams, and by the context model.
    left_odds: Feature
    right_odds: Feature
    near_odds: Feature
    odds: Feature
    context_odds: Feature
    weaker_gain: Feature  # what it adds to the fit on the side where that is less
    behind_best: Feature  # its `odds` and `context_odds`, less those of its best rival
    context_lead: Feature


class _LookAlikes(NamedTuple):
    """Each array has an entry, or a column, for each candidate."""

    #: The number of its place, and the ids of the word as typed and of the candidate.
    place: Array
    typed: Array
    meant: Array
    typo_score: Array
    typed_frequency: Array
    #: The fields of a `Fit`.
    typed_fit: Array
    fit: Array
    near_odds: Array
    odds: Array

    def take(self, rows: Array) -> "_LookAlikes":
        return _LookAlikes(*[array[..., rows] for array in self])


class RealWordExtractor:
    features = (*POST_FEATURES, *names_of(RealWordWriting, Likeness, Scores))

    def __init__(self, resources: Resources) -> None:
        self._lexicon = resources.lexicon
        self._model = resources.context_model

    def extract(self, posts: Posts, tokens: Array) -> CandidateSet | None:
        contexts = posts.batch.contexts(tokens)
        near = self._lexicon.ngrams.trigram_context(contexts)
        if (found := self._plausible_look_alikes(posts.batch.ids[tokens], near)) is None:
            return None
        of_rows = posts.batch.places(tokens[found.place])
        rows = [row for row, place in enumerate(of_rows) if not is_label(posts.docs[place.post], place.position)]
        if not rows:
            return None
        if len(rows) < len(of_rows):
            found = found.take(np.array(rows))
            of_rows = [of_rows[row] for row in rows]

        sizes = np.bincount(found.place)
        kept = sizes.nonzero()[0]
        words = self._lexicon.word_array[found.meant].tolist()
        written = []
        for place, meant in zip(of_rows, words, strict=True):
            doc = posts.docs[place.post]
            position = place.position
            written.append(posts.features(place) + pack(writing_of(doc, position) + likeness_of(doc, position, meant)))
        typed = [(posts.counts[post], posts.docs[post].words[position]) for post, position, _ in of_rows]
        counts = word_counts(
            self._lexicon, typed + [(view, word) for (view, _), word in zip(typed, words, strict=True)]
        )
        vectors = self._model.encode(contexts[kept]).repeat(sizes[kept], axis=0)
        scores = self._scores(found, sizes[kept], near[found.place], vectors, counts)
        features = rows_of(unpack(written), block(scores))
        return CandidateSet(list(dict.fromkeys(of_rows)), 1, sizes[kept], words, features, self.features)

    def _plausible_look_alikes(self, typed: Array, near: Array) -> _LookAlikes | None:
        """Returns the look-alikes that the trigram model cannot rule out, best first in each place."""
        arrays = self._lexicon.arrays
        ngrams = self._lexicon.ngrams
        places = len(typed)
        starts = arrays["confusion_starts"][typed]
        sizes = arrays["confusion_starts"][typed + 1] - starts
        stored_at = ranges(starts, sizes)
        place = group_numbers(sizes)
        meant = arrays["confusion_meant"][stored_at]
        typo_score = arrays["confusion_scores"][stored_at]

        # The words as typed and their look-alikes are scored in one call. Most go no further than the bigrams.
        known = ngrams.known(typed)
        is_seen = typed < ngrams.size
        typed_frequency = self._lexicon.log_frequency(typed)
        near_fits = ngrams.near_fit(np.concatenate((near, near[place])), np.concatenate((known, meant)))
        as_typed = typed_frequency + np.where(is_seen, near_fits[:places], _UNSEEN_FIT.sum())
        near_odds = typo_score + ngrams.unigram[meant] + near_fits[places:] - as_typed[place]
        rows = (near_odds > _MIN_ODDS).nonzero()[0]
        if not len(rows):
            return None
        place = place[rows]
        meant = meant[rows]
        typo_score = typo_score[rows]
        near_odds = near_odds[rows]

        words = np.concatenate((known[place], meant))
        contexts = near[place]
        fits = np.array(ngrams.fit(np.concatenate((contexts, contexts)), words, words))
        typed_fit = np.where(is_seen[place], fits[:, : len(rows)], _UNSEEN_FIT)
        fit = fits[:, len(rows) :]
        odds = near_odds + (fit[2:] - typed_fit[2:]).sum(axis=0)

        # The background has its errors too, and one seen trigram can make an error look right.
        is_drug = are_drugs_alone(arrays["flags"][meant])
        rows = ((near_odds > 0) | (odds > _MIN_ODDS) | is_drug).nonzero()[0]
        if not len(rows):
            return None
        rows = rows[np.lexsort((-odds[rows], place[rows]))]
        rank = np.arange(len(rows)) - place[rows].searchsorted(place[rows])
        found = _LookAlikes(
            place, typed[place], meant, typo_score, typed_frequency[place], typed_fit, fit, near_odds, odds
        )
        return found.take(rows[rank < _MAX_CANDIDATES])

    def _scores(self, found: _LookAlikes, sizes: Array, near: Array, vectors: Array, counts: WordCounts) -> Scores:
        arrays = self._lexicon.arrays
        unigram = self._lexicon.ngrams.unigram
        model = self._model
        typed_fit = Fit(*found.typed_fit)
        fit = Fit(*found.fit)
        gain = Fit(*(found.fit - found.typed_fit))
        left_gain = gain.left + gain.far_left
        right_gain = gain.right + gain.far_right
        typed_context, context_fit = model.fit(vectors, np.array((found.typed, found.meant)))
        frequency = unigram[found.meant]
        neighbours = near[:, 1:3].T
        prior_odds = found.typo_score + frequency - found.typed_frequency
        context_odds = prior_odds + context_fit - typed_context
        behind_best, context_lead = leads(np.array((found.odds, context_odds)), sizes, _NO_RIVAL, _MAX_LEAD)
        class_fits = model.class_fits(vectors)
        typed_surplus, meant_surplus = counts.surplus().reshape(2, -1)
        return Scores(
            typed_frequency=found.typed_frequency,
            typed_zipf=arrays["zipf"][found.typed],
            typed_capitalized=arrays["capitalized"][found.typed],
            typed_left=typed_fit.left,
            typed_right=typed_fit.right,
            typed_far_left=typed_fit.far_left,
            typed_far_right=typed_fit.far_right,
            typed_context=typed_context,
            typed_known=model.knows[found.typed],
            typed_surplus=typed_surplus,
            place_unlisted=class_fits[:, UNLISTED],
            place_drug=class_fits[:, A_DRUG],
            left_unknown=neighbours[0] == UNKNOWN_ID,
            right_unknown=neighbours[1] == UNKNOWN_ID,
            left_frequency=unigram[neighbours[0]],
            right_frequency=unigram[neighbours[1]],
            typo_score=found.typo_score,
            frequency=frequency,
            zipf=arrays["zipf"][found.meant],
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            fit_far_right=fit.far_right,
            context_fit=context_fit,
            context_chance=frequency + context_fit,
            meant_surplus=meant_surplus,
            left_odds=prior_odds + left_gain,
            right_odds=prior_odds + right_gain,
            near_odds=found.near_odds,
            odds=found.odds,
            context_odds=context_odds,
            weaker_gain=np.minimum(left_gain, right_gain),
            behind_best=behind_best,
            context_lead=context_lead,
        )


def writing_of(doc: Doc, position: int) -> RealWordWriting:
    word = doc.words[position]
    written = doc.written(position)
    flags = doc.vocab.lexicon.flags_of(word)
    before = doc.token_before(position)
    after = doc.token_after(position)
    return RealWordWriting(
        length=min(len(word), 8),
        typed_english=bool(flags & ENGLISH),
        typed_name=bool(flags & PROPER),
        title_inside=written.istitle() and before != STOP and word != "i",
        acronym=written.isupper() and word != "i" and not doc.is_shouted(position),
        beside_capital=doc.is_beside_capital(position),
        beside_number=NUMBER in (before, after),
        joined=any(doc.joiners(position, position)),
        repeated=doc.repeats(word),
        left_edge=before in (STOP, PAUSE),
        right_edge=after in (STOP, PAUSE),
        typed_clinical=word in doc.vocab.lexicon.clinical_in_use,
        introduced=names.is_introduced(doc, position),
    )


def likeness_of(doc: Doc, position: int, meant: str) -> Likeness:
    typed = doc.words[position]
    return Likeness(
        often_confused=(typed, meant) in tables.confused_pairs(),
        same_sound=sound(typed) == sound(meant),
        same_letters=sorted(typed) == sorted(meant),
        same_first=meant[0] == typed[0],
        length_change=len(meant) - len(typed),
        clipped=meant.startswith(typed),
        extended=typed.startswith(meant),
        in_post=meant in doc.vocabulary,
        drug=doc.vocab.lexicon.is_drug_alone(meant),
        clinical=meant in doc.vocab.lexicon.clinical_in_use,
        interchangeable=typed in _PRONOUNS and meant in _PRONOUNS,
    )
