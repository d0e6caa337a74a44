"""The features of a word that no list vouches for: "hedache"."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import compress
from math import log
from typing import NamedTuple

import numpy as np

from lexnorm_core.methods.default.candidates import CandidateFinder, Option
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
from lexnorm_core.methods.default.features.static import Respelling, StaticFeatures, Typed
from lexnorm_core.methods.default.features.whole_post import POST_FEATURES, Posts
from lexnorm_core.methods.default.features.word_counts import log_posts, word_counts
from lexnorm_core.policy import proper_names as names
from lexnorm_core.resources import Resources
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.text.tokenizer import NUMBER, STOP
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place
from lexnorm_core.util.arrays import group_numbers
from lexnorm_core.util.storage import Array

# What is assumed for a word that has no context: the fields of `Fits`, but for the last.
_FITS_ALONE = np.array([[0.0, 0, 0, 0, 1, 1, 0, 0, 1]]).T
# Past this, how often a word is written says nothing more, and a busy stream would leave the fitted range.
_MAX_LOG_POSTS = log(2000)
_TRIGRAM_SHARE = 0.7
_NO_RIVAL = -25.0
_MAX_LEAD = 10.0
_DOSES = ("mg", "mcg", "ml")
_OPENERS = tuple("\"“'‘(")
_CLOSERS = tuple("\"”')")


class Writing(NamedTuple):
    """How the word is written in this place."""

    title_inside: Feature  # capitalized, inside a sentence or at its start
    title_start: Feature
    acronym: Feature
    shouted: Feature
    mixed_case: Feature
    beside_capital: Feature  # a neighbour is capitalized inside the sentence
    after_number: Feature
    before_number: Feature
    joined: Feature  # by punctuation, to a neighbour
    enclosed: Feature  # in quotation marks or brackets
    cut_off: Feature  # the post, or an ellipsis, ends right after it
    alone: Feature
    repeated: Feature
    unknown_neighbours: Feature
    unknown_share: Feature
    introduced: Feature  # it follows a title or a greeting, as a name does
    beside_name: Feature  # a neighbour is a listed name, or a drug
    beside_drug: Feature
    before_dose: Feature
    brand_case: Feature  # it has a capital inside, like "BetterHelp"
    before_ellipsis: Feature  # the post was cut short right after it


class Agreement(NamedTuple):
    """How the candidate agrees with the writing."""

    in_post: Feature
    name_case: Feature  # its usual case agrees with the case as typed
    split_at_capital: Feature


class Fits(NamedTuple):
    """What the language models say."""

    place_unlisted: Feature  # how well a rare word of each class would fit here
    place_drug: Feature
    place_term: Feature
    place_name: Feature
    fit_left: Feature  # how well the candidate fits, by the trigram model
    fit_right: Feature
    fit_far_left: Feature
    fit_far_right: Feature
    context_fit: Feature  # and by the context model
    context_known: Feature  # it is in that model's vocabulary


class Odds(NamedTuple):
    """What the counts say, and the odds that follow."""

    typed_posts: Feature  # the posts that hold the word as typed: in the background and the counts together
    typed_live: Feature  # in the counts alone, and in those of the writer's community
    typed_here: Feature
    posts: Feature  # the posts that hold the candidate
    posts_ratio: Feature
    meant_live: Feature  # the posts that hold the candidate in the counts alone
    meant_surplus: Feature  # how much more the community writes it than the background does
    odds: Feature  # against the word as typed, with each language model
    context_odds: Feature
    behind_best: Feature  # how far `odds`, and then `context_odds`, are ahead of the best rival's
    context_lead: Feature
    typo_lead: Feature  # its typo score, less that of its best rival


class NonwordExtractor:
    features = (*POST_FEATURES, *names_of(Typed, Writing, Respelling, Agreement, Fits, Odds))

    def __init__(self, resources: Resources) -> None:
        self._lexicon = resources.lexicon
        self._model = resources.context_model
        self._finder = resources.shared(CandidateFinder)
        self._static = StaticFeatures(resources.lexicon)

    def extract(self, posts: Posts, places: list[Place], meant: Sequence[str] = ()) -> CandidateSet | None:
        """`meant` may give a word for each place, which is then one of its candidates whatever the searches find."""
        spellings = [posts.docs[post].written(position) for post, position, _ in places]
        found = self._finder.find(
            [(one, posts.counts[place.post]) for one, place in zip(spellings, places, strict=True)]
        )
        if meant:
            found = list(map(self._finder.including, found, spellings, meant))
        if not any(found):
            return None
        places = list(compress(places, found))
        spellings = list(compress(spellings, found))
        found = list(filter(None, found))
        words = [posts.docs[post].words[position] for post, position, _ in places]
        sizes = np.array(list(map(len, found)))
        options = [option for of_place in found for option in of_place]

        typed, respellings = self._static.describe(words, found)
        of_places = []
        agreements = []
        for place, written, of_word, of_place in zip(places, spellings, typed, found, strict=True):
            doc = posts.docs[place.post]
            writing = _writing(doc, place.position, written, posts.unknown_positions(place.post))
            of_places.append(posts.features(place, is_unknown=True) + of_word + pack(writing))
            agreements += [pack(_agreement(doc, written, writing, option)) for option in of_place]

        fits = self._fits(posts, places, sizes, options)
        odds = self._odds(posts, places, words, sizes, options, fits)
        by_place = unpack(of_places).repeat(sizes, axis=1)
        features = rows_of(by_place, unpack(respellings), unpack(agreements), block(fits + odds))
        return CandidateSet(places, 1, sizes, [option.words for option in options], features, self.features)

    def _fits(self, posts: Posts, places: list[Place], sizes: Array, options: list[Option]) -> Fits:
        ngrams = self._lexicon.ngrams
        model = self._model
        place = group_numbers(sizes)
        ends = np.array([(option.first_id, option.last_id) for option in options]).T
        is_known = model.knows[ends[0]] & model.knows[ends[1]]
        alone = [len(posts.docs[one.post].words) == 1 for one in places]
        if all(alone):
            return Fits._make([*_FITS_ALONE.repeat(len(options), axis=1), is_known])
        contexts = posts.batch.contexts(np.array([one.token for one in places]))
        fit = np.array(ngrams.fit(ngrams.trigram_context(contexts)[place], *ngrams.known(ends)))
        vectors = model.encode(contexts)
        class_fits = model.class_fits(vectors)[place].T
        context_fit = model.fit(vectors[place], ends[0])
        if splits := [row for row, option in enumerate(options) if " " in option.words]:
            context_fit[splits] = np.minimum(*model.pair_fits(contexts[place[splits]], *ends[:, splits]))
        fits = np.concatenate((class_fits, fit, context_fit[None]))
        if any(alone):
            fits[:, np.repeat(alone, sizes)] = _FITS_ALONE
        return Fits._make([*fits, is_known])

    def _odds(
        self, posts: Posts, places: list[Place], words: list[str], sizes: Array, options: list[Option], fits: Fits
    ) -> Odds:
        place = group_numbers(sizes)
        views = [posts.counts[one.post] for one in places]
        typed = word_counts(self._lexicon, zip(views, words, strict=True))
        meant = word_counts(
            self._lexicon, [(views[at], one.words) for at, one in zip(place.tolist(), options, strict=True)]
        )
        typo_score, weight, is_word = np.array(
            [(one.typo_score, one.weight, " " not in one.words) for one in options]
        ).T

        typed_posts = np.log(typed.background + typed.weighted_posts + 0.5)[place]
        meant_posts = np.log(weight + meant.weighted_posts + 0.05)
        prior_odds = typo_score + meant_posts - typed_posts
        odds = prior_odds + _TRIGRAM_SHARE * (fits.fit_left + fits.fit_right + fits.fit_far_left + fits.fit_far_right)
        context_odds = prior_odds + fits.context_fit - fits.place_unlisted
        behind_best, context_lead, typo_lead = leads(
            np.array((odds, context_odds, typo_score)), sizes, _NO_RIVAL, _MAX_LEAD
        )
        return Odds(
            typed_posts=np.minimum(typed_posts, _MAX_LOG_POSTS / 2),
            typed_live=log_posts(typed.posts)[place],
            typed_here=log_posts(typed.local_posts)[place],
            posts=np.minimum(meant_posts, _MAX_LOG_POSTS),
            posts_ratio=meant_posts - typed_posts,
            meant_live=log_posts(meant.posts),
            meant_surplus=meant.surplus() * is_word,
            odds=odds,
            context_odds=context_odds,
            behind_best=behind_best,
            context_lead=context_lead,
            typo_lead=typo_lead,
        )


def _writing(doc: Doc, position: int, written: str, unknown: list[int]) -> Writing:
    """Describes how a word is written. `unknown` has the positions of the post's unknown words."""
    lexicon = doc.vocab.lexicon
    before = doc.token_before(position)
    after = doc.token_after(position)
    gap_before, gap_after = doc.gaps[position : position + 2]
    upper = written.isupper()
    title = written[0].isupper() and written[1:].islower()
    shouted = upper and doc.is_shouted(position)
    return Writing(
        title_inside=title and before != STOP,
        title_start=title and before == STOP,
        acronym=upper and not shouted,
        shouted=shouted,
        mixed_case=not (upper or title or written.islower()),
        beside_capital=doc.is_beside_capital(position),
        after_number=before == NUMBER,
        before_number=after == NUMBER,
        joined=any(doc.joiners(position, position)),
        enclosed=gap_before.endswith(_OPENERS) and gap_after.startswith(_CLOSERS),
        cut_off=gap_after.startswith(("…", "...")) or not gap_after,
        alone=len(doc.words) == 1,
        repeated=doc.repeats(doc.words[position]),
        unknown_neighbours=bisect_right(unknown, position + 1) - bisect_left(unknown, position - 1) - 1,
        unknown_share=(len(unknown) - 1) / (len(doc.words) + 5),
        introduced=names.is_introduced(doc, position),
        beside_name=names.is_name(lexicon, before) or names.is_name(lexicon, after),
        beside_drug=not lexicon.drugs_in_use.isdisjoint(doc.words[max(0, position - 2) : position + 3]),
        before_dose=after == NUMBER
        and any([unit in "".join(doc.words[position + 1 : position + 4]) for unit in _DOSES]),
        brand_case=written[0].isupper() and not title and inner_capital(written) > 0,
        before_ellipsis=gap_after.startswith("…") and position + 1 == len(doc.words),
    )


def _agreement(doc: Doc, written: str, writing: Writing, option: Option) -> Agreement:
    capitalized = doc.vocab.lexicon.capitalized[option.rarest_id]
    return Agreement(
        in_post=option.words in doc.vocabulary,
        name_case=(writing.title_inside - 0.5 * written.islower()) * (capitalized - 0.3),
        split_at_capital=" " in option.words and inner_capital(written) == option.words.index(" "),
    )
